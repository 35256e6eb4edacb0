/*
 * A hit is some coverage of one pixel by one pen. Lines and specks queue theirs four at a time, and one long loop mixes
 * them into the fine ink. Mixing each at once would cost more in wrongly guessed branches than in work.
 */
import { boostOfWidth } from '../../../../paint/tone';
import { NORMAL } from '../../kernel-modes';
import { OPAQUE, between, composite, lastLane, mix, toFloats, toPixel } from './colors';
import { inked, inks, isMasked, least, mask, pixels, trueInks } from './planes';

@unmanaged
export class Pen {
  /** Red, green and blue. */
  color: v128;
  /** What a wholly covered pixel gets. */
  ink: f32;
  trueInk: f32;
  /** The ink of one line of this pen, and how much of a pixel's earlier ink it hides. */
  depth: f32;
  hides: f32;
}

/** Spares a test for dividing by zero. */
export const NEXT_TO_NONE: f32 = 1e-18;
const PEN_BYTES = 32;
const PEN_COUNT = 64;
/** A hit's place has its pixel's index in so many bits, and above them its pen's number. */
const INDEX_BITS = 26;
const QUEUE_BYTES = 4096;
/** What may be queued between two calls of `makeRoom`. */
const SPARE_BYTES = 256;

const pens = memory.data(PEN_BYTES * PEN_COUNT, 16);
const places = memory.data(QUEUE_BYTES + SPARE_BYTES, 16);
const coverages = memory.data(QUEUE_BYTES + SPARE_BYTES, 16);
/** For each choice among four lanes, the bytes that bring those lanes to the front. */
const packings = memory.data(16 * 16, 16);

/** Where the queue ends, in bytes. A loop keeps its own copy, and puts it back with `endQueueAt`. */
export let queued: usize = 0;
/** Add a pixel's index to this for the place of a hit by the pen in hand. */
export let penPlace: u32 = 0;
let hasTrueInk = false;
let penBlend = NORMAL;

for (let chosen = 0; chosen < 16; chosen++) {
  for (let lane = 0, at = packings + (chosen << 4); lane < 4; lane++) {
    store<u32>(at, 0x03020100 + 0x04040404 * lane);
    at += 4 * ((chosen >> lane) & 1);
  }
}

export function setPenBlend(blend: i32): void {
  penBlend = blend;
}

/** Whether ink has neither a mask nor a blend to mind. */
// @inline
export function isPlainPen(): bool {
  return !isMasked && penBlend == NORMAL;
}

// @inline
export function penOf(place: u32): Pen {
  return changetype<Pen>(pens + (place >> INDEX_BITS) * PEN_BYTES);
}

/** The colour is as in the scene: red in the highest byte, and alpha in the lowest. */
// @inline
export function setPen(color: u32, ink: f32, trueInk: f32): void {
  // Pens are reused in turn, so the queue is emptied once in each round.
  if ((penPlace += 1 << INDEX_BITS) == 0) mixHits();
  const pen = penOf(penPlace);
  const opacity = <f32>(color & 255) * <f32>(1 / 255.0);
  pen.color = toFloats(bswap(color));
  pen.ink = ink * opacity;
  pen.trueInk = trueInk * opacity;
  pen.depth = ink;
  pen.hides = 2 * ink;
  hasTrueInk = <bool>((<i32>hasTrueInk) | (<i32>(trueInk > 0)));
}

/** A pen wider than a pixel covers more pixels, and gives each no more ink. */
// @inline
export function takePen(color: u32, width: f64): void {
  const trueInk = least(1, width);
  setPen(color, <f32>(trueInk + boostOfWidth(trueInk)), <f32>trueInk);
}

/** Specks stand for many lines each, in no order, so they hide none and mix by their ink. */
// @inline
export function hideNothing(): void {
  penOf(penPlace).hides = 0;
}

/** Queues the lanes that are `chosen`, and gives the queue's new end. */
// @inline
export function queueFour(end: usize, fourPlaces: v128, fourCoverages: v128, chosen: v128): usize {
  const lanes = i32x4.bitmask(chosen);
  const packing = v128.load(lanes << 4, packings);
  v128.store(end, i8x16.swizzle(fourPlaces, packing), places);
  v128.store(end, i8x16.swizzle(fourCoverages, packing), coverages);
  return end + (popcnt(lanes) << 2);
}

// @inline
export function endQueueAt(end: usize): void {
  queued = end;
}

/** Gives the queue's end, after emptying it if it is full. */
// @inline
export function makeRoom(end: usize): usize {
  if (end < <usize>QUEUE_BYTES) return end;
  queued = end;
  mixHits();
  return 0;
}

// @inline
export function addHit(index: i32, coverage: f32): void {
  const end = makeRoom(queued);
  store<u32>(end, penPlace + index, places);
  store<f32>(end, coverage, coverages);
  queued = end + 4;
}

/** Empties the queue. Call it before anything else touches the fine ink, or changes the mask or the blend. */
export function mixHits(): void {
  if (isMasked) dropMasked();
  if (hasTrueInk) addTrueInks();
  hasTrueInk = penOf(penPlace).trueInk > 0;
  if (penBlend == NORMAL) mixAll(false);
  else mixAll(true);
  queued = 0;
}

// @inline
function indexOf(place: u32): usize {
  return place & ((1 << INDEX_BITS) - 1);
}

/** A clip cuts fine lines at whole pixels, so one that runs along its edge keeps its ink. */
function dropMasked(): void {
  let kept: usize = 0;
  for (let at: usize = 0, end = queued, shown = mask; at < end; at += 4) {
    const place = load<u32>(at, places);
    store<u32>(kept, place, places);
    store<u32>(kept, load<u32>(at, coverages), coverages);
    kept += (<usize>(load<u8>(shown + indexOf(place)) != 0)) << 2;
  }
  queued = kept;
}

function addTrueInks(): void {
  for (let at: usize = 0, end = queued, plane = trueInks; at < end; at += 4) {
    const place = load<u32>(at, places);
    const pixelAt = plane + (indexOf(place) << 2);
    store<f32>(pixelAt, load<f32>(pixelAt) + load<f32>(at, coverages) * penOf(place).trueInk);
  }
}

/** The last of a few lines on a pixel gives it its colour, as paint would. A crowd of them gives their average. */
// @inline
function mixAll(blends: bool): void {
  const nextToNone = f32x4.splat(NEXT_TO_NONE);
  for (let at: usize = 0, end = queued, plane = inks, flags = inked; at < end; at += 4) {
    const place = load<u32>(at, places);
    const index = indexOf(place);
    const pen = (place >> INDEX_BITS) * PEN_BYTES;
    const cell = v128.load(plane + (index << 4));
    const ink = v128.load32_splat(pen, pens + offsetof<Pen>('ink'));
    const depth = v128.load32_splat(pen, pens + offsetof<Pen>('depth'));
    const hides = v128.load32_splat(pen, pens + offsetof<Pen>('hides'));
    const added = f32x4.add(f32x4.mul(v128.load32_splat(at, coverages), ink), nextToNone);
    const total = f32x4.add(lastLane(cell), added);
    const showing = f32x4.pmin(total, f32x4.pmax(f32x4.pmax(depth, added), f32x4.sub(total, hides)));
    const color = between(
      cell,
      blends ? blended(index, penOf(place)) : v128.load(pen, pens),
      f32x4.div(added, showing),
    );
    v128.store(plane + (index << 4), v128.shuffle<f32>(color, total, 0, 1, 2, 7));
    store<u8>(flags + (index >> 2), 1);
  }
}

function blended(index: usize, pen: Pen): v128 {
  const cell = v128.load(inks + (index << 4));
  const earlier = <u32>min<f32>(256, (256 * f32x4.extract_lane(cell, 3)) / pen.depth);
  const under = mix(load<u32>(pixels + (index << 2)), toPixel(cell) | OPAQUE, earlier);
  return toFloats(composite(under, toPixel(pen.color) | OPAQUE, penBlend));
}
