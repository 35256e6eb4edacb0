/* Inks the merged specks of a level of detail: see `paint/cell-batch.ts`. */
import { CELLS_HEADER_LENGTH, SLOT_WORDS, STYLE_SLOTS } from '../../../../paint/marks';
import { HAIRLINE_INK } from '../../../../paint/tone';
import {
  SPECK_COLOR,
  SPECK_COLUMN,
  SPECK_INK,
  SPECK_ROW,
  SPECK_STYLE,
  SPECK_WIDTH,
  SPECK_WORDS,
} from '../../../../scene/speck-record';
import { between, lastLane } from './colors';
import { NEXT_TO_NONE, isPlainPen, mixHits, queued } from './hits';
import { MARGIN, bottom, inked, inks, left, numbers, right, stride, top, trueInks } from './planes';
import { SLIVER, THINNEST, inkSpeck } from './specks';

const RECORD_BYTES = 4 * SPECK_WORDS;
const records = numbers + 8 * CELLS_HEADER_LENGTH;
const styleSlots = memory.data(4 * SLOT_WORDS * STYLE_SLOTS, 16);

/**
 * Where the corner of cell 0,0 is in the scissor, and the scissor itself. As locals, V8 would work them out again for
 * each speck.
 */
let corner = f64x2.splat(0);
let firstColumn = 0;
let firstRow = 0;
let columns: u32 = 0;
let rows: u32 = 0;
let firstIndex = 0;

export function styleSlotsAt(): usize {
  return styleSlots;
}

// @inline
function slotOf(record: usize): usize {
  return styleSlots + 4 * SLOT_WORDS * (load<i32>(record, 4 * SPECK_STYLE) & (STYLE_SLOTS - 1));
}

/** The stamp is in the upper half. */
// @inline
function isKnown(record: usize, stamp: u64): bool {
  return load<u64>(slotOf(record)) == (stamp | (<u64>load<u32>(record, 4 * SPECK_STYLE)));
}

export function inkCells(from: i32, to: i32, stampNumber: i32): i32 {
  const stamp = (<u64>stampNumber) << 32;
  const scale = load<f64>(numbers);
  const side = load<f64>(numbers, 8);
  const perColumn = v128.load(numbers, 16);
  const perRow = v128.load(numbers, 32);
  const origin = f64x2.add(v128.load(numbers, 48), f64x2.splat(MARGIN));
  corner = f64x2.sub(origin, f64x2(<f64>left + side / 2, <f64>top + side / 2));
  const whole = f64x2.nearest(corner);
  const steps = f64x2.add(f64x2.abs(f64x2.sub(perColumn, f64x2(1, 0))), f64x2.abs(f64x2.sub(perRow, f64x2(0, -1))));
  const misfit = f64x2.add(f64x2.abs(f64x2.sub(corner, whole)), f64x2.mul(steps, f64x2.splat(1e6)));
  // In a tile each cell is just one pixel, which is by far the commonest case.
  const arePixels = i64x2.all_true(f64x2.lt(misfit, f64x2.splat(SLIVER)));
  firstColumn = <i32>f64x2.extract_lane(whole, 0);
  firstRow = <i32>f64x2.extract_lane(whole, 1);
  columns = max(0, right - left);
  rows = max(0, bottom - top);
  firstIndex = top * stride + left;
  const end = records + RECORD_BYTES * to;
  let at = records + RECORD_BYTES * from;
  for (; at < end; at += RECORD_BYTES) {
    if (isPlainPen())
      at = arePixels ? inkPixelCells(at, end, <f32>scale, stamp) : inkSmallCells(at, end, <f32>scale, stamp);
    if (at == end) break;
    if (!isKnown(at, stamp)) break;
    const pixelsPerWidth = <f64>load<f32>(slotOf(at), 8);
    if (pixelsPerWidth < 0) continue;
    const across = f64x2.mul(perColumn, f64x2.splat(load<i32>(at, 4 * SPECK_COLUMN)));
    const point = f64x2.add(f64x2.add(origin, across), f64x2.mul(perRow, f64x2.splat(load<i32>(at, 4 * SPECK_ROW))));
    const ink = <f64>load<f32>(at, 4 * SPECK_INK) * scale;
    const width = <f64>load<f32>(at, 4 * SPECK_WIDTH) * (ink < 0 ? scale : pixelsPerWidth);
    const x = f64x2.extract_lane(point, 0);
    const y = f64x2.extract_lane(point, 1);
    inkSpeck(load<u32>(at, 4 * SPECK_COLOR), width, x, y, side, ink < 0 ? ink * scale : ink);
  }
  if (queued != 0) mixHits();
  return <i32>(at - records) / RECORD_BYTES;
}

function inkPixelCells(at: usize, end: usize, scale: f32, stamp: u64): usize {
  return inkPlainCells(at, end, scale, stamp, true);
}

function inkSmallCells(at: usize, end: usize, scale: f32, stamp: u64): usize {
  return inkPlainCells(at, end, scale, stamp, false);
}

/** What `inkSpeck` would do, with no pen and no queue. Gives the first record that it cannot take. */
// @inline
function inkPlainCells(at: usize, end: usize, scale: f32, stamp: u64, arePixels: bool): usize {
  for (; at < end; at += RECORD_BYTES) {
    if (!isKnown(at, stamp)) break;
    const pixelsPerWidth = load<f32>(slotOf(at), 8);
    if (load<i32>(slotOf(at), 8) < 0) continue;
    let length = load<f32>(at, 4 * SPECK_INK) * scale;
    let width = load<f32>(at, 4 * SPECK_WIDTH) * pixelsPerWidth;
    // Floats are compared by their bits, which is quicker.
    if (load<i32>(at, 4 * SPECK_INK) <= 0) {
      if (load<i32>(at, 4 * SPECK_INK) == 0) break;
      width = load<f32>(at, 4 * SPECK_WIDTH) * scale;
      if (!(width > <f32>THINNEST && width < 1)) width = 1;
      length *= -scale / width;
    }
    if (reinterpret<u32>(width) > reinterpret<u32>(<f32>1)) break;
    const alpha = <i32>load<u8>(at, 4 * SPECK_COLOR);
    if (alpha != 255) length *= <f32>alpha * <f32>(1 / 255.0);
    const trueInk = length * width;
    let ink = length * <f32>HAIRLINE_INK;
    if (reinterpret<u32>(width) != 0) ink = ink * sqrt<f32>(1 - width * width) + trueInk;
    const backwards = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(at, 4 * SPECK_COLOR)));
    const color = v128.shuffle<f32>(backwards, backwards, 3, 2, 1, 0);
    if (!arePixels) spread(at, color, ink, trueInk);
    else
      mixIn(
        firstColumn + load<i32>(at, 4 * SPECK_COLUMN),
        firstRow - load<i32>(at, 4 * SPECK_ROW),
        color,
        ink,
        trueInk,
      );
  }
  return at;
}

/** Shares a cell's ink between the four pixels, at most, that it overlaps. */
// @inline
function spread(record: usize, color: v128, ink: f32, trueInk: f32): void {
  const cell = f64x2.convert_low_i32x4_s(v128.load64_zero(record, 4 * SPECK_COLUMN));
  const across = f64x2.mul(v128.load(numbers, 16), v128.shuffle<f64>(cell, cell, 0, 0));
  const from = f64x2.add(
    f64x2.add(corner, across),
    f64x2.mul(v128.load(numbers, 32), v128.shuffle<f64>(cell, cell, 1, 1)),
  );
  const side = v128.load64_splat(numbers, 8);
  const first = f64x2.floor(f64x2.add(from, f64x2.splat(SLIVER)));
  const over = f64x2.sub(f64x2.add(f64x2.sub(from, first), side), f64x2.splat(1));
  const overlaps = f64x2.gt(over, f64x2.splat(SLIVER));
  const shares = f32x4.demote_f64x2_zero(v128.and(f64x2.div(over, side), overlaps));
  const pixel = i32x4.trunc_sat_f64x2_s_zero(first);
  const column = i32x4.extract_lane(pixel, 0);
  const row = i32x4.extract_lane(pixel, 1);
  const late = f32x4.extract_lane(shares, 0);
  const low = f32x4.extract_lane(shares, 1);
  mixIn(column, row, color, ink * ((1 - late) * (1 - low)), trueInk * ((1 - late) * (1 - low)));
  if (late > 0) mixIn(column + 1, row, color, ink * (late * (1 - low)), trueInk * (late * (1 - low)));
  if (low > 0) {
    mixIn(column, row + 1, color, ink * ((1 - late) * low), trueInk * ((1 - late) * low));
    if (late > 0) mixIn(column + 1, row + 1, color, ink * (late * low), trueInk * (late * low));
  }
}

// @inline
function mixIn(column: i32, row: i32, color: v128, ink: f32, trueInk: f32): void {
  if (<u32>column >= columns) return;
  if (<u32>row >= rows) return;
  const index = <usize>(firstIndex + row * stride + column);
  if (reinterpret<u32>(trueInk) != 0) store<f32>(trueInks + (index << 2), load<f32>(trueInks + (index << 2)) + trueInk);
  const added = f32x4.splat(ink + NEXT_TO_NONE);
  const cell = v128.load(inks + (index << 4));
  const total = f32x4.add(lastLane(cell), added);
  v128.store(inks + (index << 4), v128.shuffle<f32>(between(cell, color, f32x4.div(added, total)), total, 0, 1, 2, 7));
  store<u8>(inked + (index >> 2), 1);
}
