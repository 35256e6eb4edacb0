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
import { NEXT_TO_NONE, isPlainPen, mixHits } from './hits';
import { MARGIN, bottom, inked, inks, left, numbers, right, stride, top, trueInks } from './planes';
import { SLIVER, THINNEST, inkSpeck } from './specks';

const RECORD_BYTES = 4 * SPECK_WORDS;
const records = numbers + 8 * CELLS_HEADER_LENGTH;
const styleSlots = memory.data(4 * SLOT_WORDS * STYLE_SLOTS, 16);

/** Where cell 0,0 is in the scissor, and the scissor itself. As locals, V8 would work them out again for each speck. */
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

/** In a tile each cell is just one pixel, which is by far the commonest case. */
export function inkCells(from: i32, to: i32, stampNumber: i32): i32 {
  const stamp = (<u64>stampNumber) << 32;
  const scale = load<f64>(numbers);
  const side = load<f64>(numbers, 8);
  const perColumn = v128.load(numbers, 16);
  const perRow = v128.load(numbers, 32);
  const origin = f64x2.add(v128.load(numbers, 48), f64x2.splat(MARGIN));
  const corner = f64x2.sub(origin, f64x2.splat(0.5));
  const steps = f64x2.add(f64x2.abs(f64x2.sub(perColumn, f64x2(1, 0))), f64x2.abs(f64x2.sub(perRow, f64x2(0, -1))));
  const misfit = f64x2.add(f64x2.abs(f64x2.sub(corner, f64x2.nearest(corner))), f64x2.mul(steps, f64x2.splat(1e6)));
  const arePixels = isPlainPen() && i64x2.all_true(f64x2.lt(misfit, f64x2.splat(SLIVER)));
  if (arePixels) {
    firstColumn = <i32>nearest(f64x2.extract_lane(corner, 0)) - left;
    firstRow = <i32>nearest(f64x2.extract_lane(corner, 1)) - top;
    columns = max(0, right - left);
    rows = max(0, bottom - top);
    firstIndex = top * stride + left;
  }
  const end = records + RECORD_BYTES * to;
  let at = records + RECORD_BYTES * from;
  for (; at < end; at += RECORD_BYTES) {
    if (arePixels && (at = inkPixelCells(at, end, <f32>scale, stamp)) == end) break;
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
  mixHits();
  return <i32>(at - records) / RECORD_BYTES;
}

/** What `inkSpeck` would do, with no pen and no queue. Gives the first record that it cannot take. */
function inkPixelCells(at: usize, end: usize, scale: f32, stamp: u64): usize {
  for (; at < end; at += RECORD_BYTES) {
    const column = firstColumn + load<i32>(at, 4 * SPECK_COLUMN);
    const row = firstRow - load<i32>(at, 4 * SPECK_ROW);
    if (!isKnown(at, stamp)) break;
    const pixelsPerWidth = load<f32>(slotOf(at), 8);
    if (load<i32>(slotOf(at), 8) < 0) continue;
    let length = load<f32>(at, 4 * SPECK_INK) * scale;
    let width = load<f32>(at, 4 * SPECK_WIDTH) * pixelsPerWidth;
    if (load<i32>(at, 4 * SPECK_INK) <= 0) {
      if (load<i32>(at, 4 * SPECK_INK) == 0) break;
      width = load<f32>(at, 4 * SPECK_WIDTH) * scale;
      if (!(width > <f32>THINNEST && width < 1)) width = 1;
      length *= -scale / width;
    }
    // Positive floats are in the order of their bits.
    if (reinterpret<u32>(width) > reinterpret<u32>(<f32>1)) break;
    if (<u32>column >= columns || <u32>row >= rows) continue;
    const index = <usize>(firstIndex + row * stride + column);
    const alpha = <i32>load<u8>(at, 4 * SPECK_COLOR);
    if (alpha != 255) length *= <f32>alpha * <f32>(1 / 255.0);
    let ink = length * <f32>HAIRLINE_INK;
    if (reinterpret<u32>(width) != 0) {
      ink = ink * sqrt<f32>(1 - width * width) + length * width;
      store<f32>(trueInks + (index << 2), load<f32>(trueInks + (index << 2)) + length * width);
    }
    const backwards = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(at, 4 * SPECK_COLOR)));
    const added = f32x4.splat(ink + NEXT_TO_NONE);
    const cell = v128.load(inks + (index << 4));
    const total = f32x4.add(lastLane(cell), added);
    const mixed = between(cell, v128.shuffle<f32>(backwards, backwards, 3, 2, 1, 0), f32x4.div(added, total));
    v128.store(inks + (index << 4), v128.shuffle<f32>(mixed, total, 0, 1, 2, 7));
    store<u8>(inked + (index >> 2), 1);
  }
  return at;
}
