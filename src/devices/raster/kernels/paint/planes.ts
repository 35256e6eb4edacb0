/* A surface's memory: a plane for each thing that is known of a pixel. All but `pixels` and `coats` rest at zero. */
import { MARKS_CAPACITY } from '../../../../paint/marks';
import { APRON, MARGIN } from '../../kernel-modes';
import { axisOf, setAxis } from './axes';

export { MARGIN };

/** Marks, or the points of a polygon. */
export const numbers = memory.data(8 * MARKS_CAPACITY, 16);

export let width = 0;
export let height = 0;
/** A multiple of 32. */
export let stride = 0;
export let pixelCount = 0;

/** R, G, B and A, premultiplied: all that is painted, but for the fine ink. */
export let pixels: usize = 0;
/** See `compositor.ts`. */
export let coats: usize = 0;
/** Fine ink, which lies over the pixels: its red, green and blue and its amount, as four floats. */
export let inks: usize = 0;
/** The part of that amount that is true ink, and no boost. */
export let trueInks: usize = 0;
/** A byte for each four pixels, set where they may have fine ink. */
export let inked: usize = 0;
/** See `settle.ts`. */
export let inkedList: usize = 0;
/** See `scanner.ts`. */
export let areas: usize = 0;
export let windings: usize = 0;
export let crossed: usize = 0;
/** How much of each pixel the clip lets through, 0 to 255, and the same for a clip in the making. */
export let mask: usize = 0;
export let nextMask: usize = 0;
/** A row of colours from the caller's shader. */
export let shades: usize = 0;

/** What may be painted. Left and top are inside, right and bottom are not. */
export let left = 0;
export let top = 0;
export let right = 0;
export let bottom = 0;
export let isMasked = false;

let used: usize = 0;

/** Call once. */
export function allocate(pictureWidth: i32, pictureHeight: i32): void {
  width = pictureWidth;
  height = pictureHeight;
  stride = (width + 3 * MARGIN + 31) & ~31;
  pixelCount = stride * (height + 2 * MARGIN);
  used = (__heap_base + 63) & ~63;
  pixels = take(4 * pixelCount);
  coats = take(4 * pixelCount);
  inks = take(16 * pixelCount);
  trueInks = take(4 * pixelCount);
  inked = take(pixelCount >> 2);
  inkedList = take(pixelCount);
  areas = take(4 * pixelCount);
  windings = take(16 * pixelCount);
  crossed = take(pixelCount >> 3);
  mask = take(pixelCount);
  nextMask = take(pixelCount);
  shades = take(4 * stride);
  const missingPages = <i32>(used >> 16) + 1 - memory.size();
  if (missingPages > 0) memory.grow(missingPages);
}

function take(bytes: i32): usize {
  const at = used;
  used += (<usize>bytes + 127) & ~63;
  return at;
}

/** The sides are in the picture's own coordinates, and are cut to the apron. */
export function setScissor(minX: i32, minY: i32, maxX: i32, maxY: i32, masks: bool): void {
  left = max(minX, -APRON) + MARGIN;
  top = max(minY, -APRON) + MARGIN;
  right = min(maxX, width + APRON) + MARGIN;
  bottom = min(maxY, height + APRON) + MARGIN;
  isMasked = masks;
  setAxis(axisOf(false), left, right, top, bottom, 1, stride);
  setAxis(axisOf(true), top, bottom, left, right, stride, 1);
}

export function numbersAt(): usize {
  return numbers;
}

export function pixelsAt(): usize {
  return pixels;
}

export function shadesAt(): usize {
  return shades;
}

/** Where a row of the picture starts in the mask, margin and all. */
export function maskRowAt(row: i32): usize {
  return mask + <usize>((row + MARGIN) * stride);
}

// @inline
export function least(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

// @inline
export function greatest(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}
