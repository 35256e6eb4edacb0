/*
 * Finds how much of each pixel a polygon covers. Edges leave the signed area that they cut off in `areas`, and a bit in
 * `crossed` lets the sweep go from one such pixel to the next, so cost follows the outline.
 *
 * Signed areas go wrong where loops of opposite turn meet in a pixel, or loops overlap there. So a polygon that may have
 * such places also has its winding counted at 16 points in each pixel, in `windings`, and there those decide.
 */
import { inkOfWidth } from '../../../../paint/tone';
import { MASK, PAINT, VEIL, VISIT } from '../../kernel-modes';
import { askForShades, paintSpan } from './compositor';
import { addHit, mixHits, setPen, takePen } from './hits';
import {
  MARGIN,
  areas,
  bottom,
  crossed,
  greatest,
  isMasked,
  least,
  left,
  mask,
  nextMask,
  numbers,
  right,
  stride,
  top,
  windings,
} from './planes';

const SAMPLES = 16;
/** Less coverage than this is rounding. */
const NOISE: f32 = 2e-5;

let isSampled = false;
let firstRow = 0;
let endRow = 0;
let firstColumn = 0;
let lastColumn = 0;
/** What the coverage of a thin fill is multiplied by, for it to be as dark as a line of its width. */
let gain: f32 = 1;
let wholePixels = 0;

export function beginPolygon(samples: bool): void {
  isSampled = samples;
  firstRow = bottom;
  endRow = 0;
  firstColumn = right;
  lastColumn = left;
  gain = 1;
}

/** Says that the polygon is long, and of this mean width. */
export function boostThinFill(color: u32, width: f64, target: i32): void {
  gain = <f32>((target == VEIL ? 1 : inkOfWidth(width)) / width);
  if (target == VEIL) takePen(color, width);
  else setPen(color, 1, 0);
}

/** Adds the edges between so many points at the start of `numbers`. */
export function addEdges(count: i32): void {
  let at = numbers;
  for (const last = at + ((<usize>(count - 1)) << 4); at < last; at += 16) {
    const x0 = load<f64>(at) + MARGIN;
    const y0 = load<f64>(at, 8) + MARGIN;
    const x1 = load<f64>(at, 16) + MARGIN;
    const y1 = load<f64>(at, 24) + MARGIN;
    if (y0 < y1) addEdge(x0, y0, x1, y1, 1);
    else if (y0 > y1) addEdge(x1, y1, x0, y0, -1);
  }
}

// @inline
function cross(index: i32): void {
  const at = crossed + ((<usize>(index >> 5)) << 2);
  store<i32>(at, load<i32>(at) | (1 << index));
}

// @inline
function addArea(index: i32, area: f64): void {
  const at = areas + ((<usize>index) << 2);
  store<f32>(at, load<f32>(at) + <f32>area);
  cross(index);
}

/**
 * Rounding can put a point of a very long edge beyond its ends. The sweep would miss it there, and leave it for the next
 * polygon to find. NaN gives `low`.
 */
// @inline
function within(x: f64, low: f64, high: f64): f64 {
  return least(high, greatest(low, x));
}

function addEdge(x0: f64, y0: f64, x1: f64, y1: f64, sign: f64): void {
  const minX = <f64>left;
  const maxX = <f64>right;
  let y = greatest(y0, top);
  const endY = least(y1, bottom);
  const slope = (x1 - x0) / (y1 - y0);
  const lowX = least(x0, x1);
  const highX = greatest(x0, x1);
  if (!(y < endY && lowX < maxX && abs(slope) < Infinity)) return;
  let row = <i32>y;
  firstRow = min(firstRow, row);
  firstColumn = min(firstColumn, <i32>greatest(lowX, minX));
  lastColumn = max(lastColumn, <i32>least(highX, maxX));
  if (isSampled) sampleEdge(x0, y0, slope, y, endY, lowX, highX, <i32>sign);

  for (let x = within(x0 + (y - y0) * slope, lowX, highX); y < endY; row++) {
    const nextY = least(row + 1, endY);
    const nextX = within(x0 + (nextY - y0) * slope, lowX, highX);
    const rise = sign * (nextY - y);
    let from = least(x, nextX);
    let to = greatest(x, nextX);
    x = nextX;
    y = nextY;
    if (from >= maxX) continue;
    const rowStart = row * stride;
    if (to <= minX) {
      addArea(rowStart + left, rise);
      continue;
    }
    let column = floor(greatest(from, minX));
    let index = rowStart + <i32>column;
    if (from >= minX && to <= column + 1) {
      const after = rise * ((from + to) / 2 - column);
      addArea(index, rise - after);
      addArea(index + 1, after);
      continue;
    }
    const risePerColumn = rise / (to - from);
    let carried = from < minX ? risePerColumn * (minX - from) : 0;
    from = greatest(from, minX);
    to = least(to, maxX);
    for (; from < to; from = ++column) {
      const next = least(column + 1, to);
      const part = risePerColumn * (next - from);
      const after = part * ((from + next) / 2 - column);
      addArea(index++, carried + part - after);
      carried = after;
    }
    addArea(index, carried);
  }
  endRow = max(endRow, row);
}

/** Each of a pixel's samples has a row and a column to itself. They lie off round numbers, where edges like to be. */
function sampleEdge(x0: f64, y0: f64, slope: f64, fromY: f64, toY: f64, lowX: f64, highX: f64, sign: i32): void {
  const offset = 0.4871;
  for (let line = <i32>ceil(fromY * SAMPLES - offset), end = <i32>ceil(toY * SAMPLES - offset); line < end; line++) {
    const x = within(x0 + ((<f64>line + offset) * (1.0 / SAMPLES) - y0) * slope, lowX, highX);
    const column = greatest(ceil(x - (<f64>((line * 7) & (SAMPLES - 1)) + offset) * (1.0 / SAMPLES)), left);
    if (column >= right) continue;
    const index = (line >> 4) * stride + <i32>column;
    const at = windings + ((<usize>index) << 4) + <usize>(line & (SAMPLES - 1));
    store<i8>(at, load<i8>(at) + sign);
    cross(index);
  }
}

/** The coverage by the samples where they show that the signed area is wrong, and otherwise `byArea`. */
// @inline
function checked(byArea: f32, samples: v128, evenOdd: bool): f32 {
  const zero = i8x16.splat(0);
  const positive = i8x16.bitmask(i8x16.gt_s(samples, zero));
  const negative = i8x16.bitmask(samples);
  const deep = i8x16.bitmask(i8x16.gt_u(i8x16.abs(samples), i8x16.splat(1)));
  const isTangled = (positive != 0 && negative != 0) || (deep != 0 && (positive | negative) != 0xffff);
  if (!isTangled) return byArea;
  return <f32>popcnt(evenOdd ? i8x16.bitmask(i8x16.shl(samples, 7)) : positive | negative) / <f32>SAMPLES;
}

/** Hands the polygon's pixels to a target from `kernel-modes.ts`. For a mask, gives how many it covers wholly. */
export function sweep(evenOdd: bool, target: i32): i32 {
  wholePixels = 0;
  if (target == MASK)
    for (let row = top; row < bottom; row++) memory.fill(nextMask + row * stride + left, 0, right - left);
  // Columns to spare on each side, for an edge whose end was rounded across a pixel's border.
  const firstWord = (firstColumn - 1) >> 5;
  const lastWord = (lastColumn + 2) >> 5;
  for (let row = firstRow; row < endRow; row++) {
    const rowEnd = row * stride + right;
    let winding: f32 = 0;
    let samples = i8x16.splat(0);
    let coverage: f32 = 0;
    let from = 0;
    for (let word = ((row * stride) >> 5) + firstWord, last = word + lastWord - firstWord; word <= last; word++) {
      let bits = load<i32>(crossed + ((<usize>word) << 2));
      if (bits == 0) continue;
      store<i32>(crossed + ((<usize>word) << 2), 0);
      for (; bits != 0; bits &= bits - 1) {
        const index = (word << 5) + ctz(bits);
        winding += load<f32>(areas + ((<usize>index) << 2));
        store<f32>(areas + ((<usize>index) << 2), 0);
        if (index >= rowEnd) continue;
        if (coverage > NOISE) cover(from, index, coverage, target);
        from = index;
        coverage = abs(winding);
        if (evenOdd) coverage = abs(coverage - 2 * nearest(coverage * 0.5));
        else if (coverage > 1) coverage = 1;
        if (!isSampled) continue;
        samples = i8x16.add(samples, v128.load(windings + ((<usize>index) << 4)));
        v128.store(windings + ((<usize>index) << 4), i8x16.splat(0));
        coverage = checked(coverage, samples, evenOdd);
      }
    }
    if (coverage > NOISE) cover(from, rowEnd, coverage, target);
  }
  if (gain != 1) mixHits();
  if (target == MASK) memory.copy(mask + top * stride, nextMask + top * stride, (bottom - top) * stride);
  return wholePixels;
}

function cover(from: i32, to: i32, coverage: f32, target: i32): void {
  const steps = <i32>(coverage * 256 + 0.5);
  if (target == MASK) return addToMask(from, to, steps);
  if (target == VISIT) return askForShades(from, to - from);
  const isAllInk = gain != 1 && target == VEIL;
  if (steps > 0 && !isAllInk) paintSpan(from, to, steps, target == PAINT);
  if (gain == 1 || (steps == 256 && !isAllInk)) return;
  // A boost lies over what was just painted, and the two together must come to the whole.
  const ink = isAllInk ? coverage * gain : (min<f32>(1, coverage * gain) - coverage) / (1 - coverage);
  for (let index = from; index < to; index++) addHit(index, ink);
}

function addToMask(from: i32, to: i32, coverage: i32): void {
  if (coverage == 256) wholePixels += to - from;
  if (!isMasked && to - from > 16) return memory.fill(nextMask + from, <u8>((coverage * 255 + 128) >> 8), to - from);
  for (let index = from; index < to; index++)
    store<u8>(nextMask + index, (coverage * (isMasked ? <i32>load<u8>(mask + index) : 255) + 128) >> 8);
}
