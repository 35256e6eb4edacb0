/* Slanting pieces of fine lines. Each gives its columns, four at a time, the pixels that its upright depth covers. */
import { LANE_ENDS, LANE_STARTS, axisOf, toInteger, toIntegers } from './axes';
import { endQueueAt, makeRoom, penPlace, queueFour, queued } from './hits';
import { MARGIN, greatest, least } from './planes';

/** A line of less slope than this is level or upright. */
export const STRAIGHT: f64 = 2e-4;
/** A diagonal is not steep, however it was rounded. */
const STEEP: f64 = 1 + 1e-6;
/** Rows beyond the scissor from which a line can still reach in. */
const REACH: f64 = 2;
/** In pixels. A longer segment fills the lanes better with its own columns. */
const LONGEST_SHORT = 9;

const ONE = LANE_ENDS;
const FACTS = memory.data<f32>([0.5, <f32>MARGIN, <f32>STEEP, <f32>STRAIGHT, <f32>LONGEST_SHORT]);

/** The coverage of four columns in each of the four rows that a fine line can reach. */
const covered = memory.data(64, 16);
const COLUMN_BYTES = 80;
const columns = memory.data(COLUMN_BYTES * (LONGEST_SHORT + 2), 16);

let thickness: f32 = 1;

// @inline
export function setThickness(pixels: f32): void {
  thickness = pixels;
}

/** From the point at an address to the next. */
export function inkSegment(point: usize): void {
  const step = f64x2.abs(f64x2.sub(v128.load(point, 16), v128.load(point)));
  const isSteep = f64x2.extract_lane(step, 1) > f64x2.extract_lane(step, 0) * STEEP;
  const axis = axisOf(isSteep);
  const turn = (<usize>isSteep) << 3;
  const u0 = load<f64>(point + turn) + MARGIN;
  const u1 = load<f64>(point + turn, 16) + MARGIN;
  const v0 = load<f64>(point + 8 - turn) + MARGIN;
  const v1 = load<f64>(point + 8 - turn, 16) + MARGIN;
  let u = greatest(least(u0, u1), axis.lowU);
  let end = least(greatest(u0, u1), axis.highU);
  if (!(u < end)) return;
  const slope = (v1 - v0) / (u1 - u0);
  if (!(least(v0, v1) > axis.lowV - REACH && greatest(v0, v1) < axis.highV + REACH)) {
    // A level line gives infinities here, and leaves nothing.
    const atLow = u0 + (axis.lowV - REACH - v0) / slope;
    const atHigh = u0 + (axis.highV + REACH - v0) / slope;
    u = max(u, floor(min(atLow, atHigh)));
    end = min(end, ceil(max(atLow, atHigh)));
    if (!(u < end && abs(slope) < 2)) return;
  }
  const depth = thickness * sqrt<f32>(<f32>(1 + slope * slope));
  let column = floor(u);
  let hits = queued;
  do {
    const from = f32x4.pmax(v128.load(LANE_STARTS), f32x4.splat(<f32>(u - column)));
    const to = f32x4.pmin(v128.load(LANE_ENDS), f32x4.splat(<f32>(end - column)));
    const rise = f32x4.mul(f32x4.splat(<f32>(slope / 2)), f32x4.add(from, to));
    const upper = f32x4.add(f32x4.splat(<f32>(v0 + slope * (column - u0)) - depth / 2), rise);
    const places = i32x4.add(i32x4.splat(penPlace + toInteger(column * axis.strideU)), axis.fourStepsU);
    const length = f32x4.sub(f32x4.pmax(from, to), from);
    const row = coverColumns(length, upper, f32x4.splat(depth), axis.firstRow, axis.endRow);
    let rowPlaces = i32x4.add(places, i32x4.mul(row, axis.stepV));
    hits = queueCovered(makeRoom(hits), rowPlaces, v128.load(covered));
    hits = queueCovered(hits, (rowPlaces = i32x4.add(rowPlaces, axis.stepV)), v128.load(covered, 16));
    hits = queueCovered(hits, (rowPlaces = i32x4.add(rowPlaces, axis.stepV)), v128.load(covered, 32));
    if (depth > 2) hits = queueCovered(hits, i32x4.add(rowPlaces, axis.stepV), v128.load(covered, 48));
  } while ((column += 4) < end);
  endQueueAt(hits);
}

/** The same for the four from a point on, one in each lane. False, with nothing done, unless all are short and slanting. */
export function inkFourShortSegments(points: usize): bool {
  const earlySteps = stepsFrom(points);
  const lateSteps = stepsFrom(points + 32);
  const dx = v128.shuffle<f32>(earlySteps, lateSteps, 0, 2, 4, 6);
  const dy = v128.shuffle<f32>(earlySteps, lateSteps, 1, 3, 5, 7);
  const along = f32x4.pmax(f32x4.abs(dx), f32x4.abs(dy));
  const across = f32x4.pmin(f32x4.abs(dx), f32x4.abs(dy));
  const isSlanting = f32x4.gt(across, f32x4.mul(along, v128.load32_splat(FACTS, 12)));
  if (i32x4.bitmask(v128.and(isSlanting, f32x4.lt(along, v128.load32_splat(FACTS, 16)))) != 15) return false;
  const early = f32x4.add(toSingles(v128.load(points), v128.load(points, 16)), v128.load32_splat(FACTS, 4));
  const late = f32x4.add(toSingles(v128.load(points, 32), v128.load(points, 48)), v128.load32_splat(FACTS, 4));
  const x = v128.shuffle<f32>(early, late, 0, 2, 4, 6);
  const y = v128.shuffle<f32>(early, late, 1, 3, 5, 7);
  const isSteep = f32x4.gt(f32x4.abs(dy), f32x4.mul(f32x4.abs(dx), v128.load32_splat(FACTS, 8)));
  const steep = axisOf(true);
  const flat = axisOf(false);
  const u0 = v128.bitselect(y, x, isSteep);
  const du = v128.bitselect(dy, dx, isSteep);
  const u1 = f32x4.add(u0, du);
  const slope = f32x4.div(v128.bitselect(dx, dy, isSteep), du);
  const depth = f32x4.mul(
    f32x4.splat(thickness),
    f32x4.sqrt(f32x4.add(v128.load32_splat(ONE), f32x4.mul(slope, slope))),
  );
  const upper0 = f32x4.sub(v128.bitselect(x, y, isSteep), f32x4.mul(depth, v128.load32_splat(FACTS)));
  // One axis's rows are the other's columns.
  const firstRow = v128.bitselect(steep.firstRow, flat.firstRow, isSteep);
  const endRow = v128.bitselect(steep.endRow, flat.endRow, isSteep);
  const stepU = v128.bitselect(flat.stepV, steep.stepV, isSteep);
  const stepV = v128.bitselect(steep.stepV, flat.stepV, isSteep);
  const end = f32x4.pmin(f32x4.pmax(u0, u1), v128.bitselect(flat.endRow, steep.endRow, isSteep));
  let from = f32x4.pmax(f32x4.pmin(u0, u1), v128.bitselect(flat.firstRow, steep.firstRow, isSteep));
  let next = f32x4.floor(from);
  let places = i32x4.add(i32x4.splat(penPlace), i32x4.mul(toIntegers(next), stepU));
  let column = columns;
  do {
    next = f32x4.add(next, v128.load32_splat(ONE));
    const length = f32x4.sub(f32x4.pmax(from, f32x4.pmin(next, end)), from);
    const middle = f32x4.add(f32x4.sub(from, u0), f32x4.mul(length, v128.load32_splat(FACTS)));
    const row = coverColumns(length, f32x4.add(upper0, f32x4.mul(slope, middle)), depth, firstRow, endRow);
    storeByLane(column, i32x4.add(places, i32x4.mul(row, stepV)));
    column += COLUMN_BYTES;
    places = i32x4.add(places, stepU);
    from = next;
  } while (v128.any_true(f32x4.lt(from, end)));
  // Hits keep the order of their segments, which decides a pixel's colour and must not depend on where a tile starts.
  let hits = queued;
  for (let lane: usize = 0, steepLanes = i32x4.bitmask(isSteep); lane < 16; lane += 4, steepLanes >>= 1) {
    const fourRows = axisOf(!(steepLanes & 1)).fourStepsU;
    hits = makeRoom(hits);
    for (let at = columns; at < column; at += COLUMN_BYTES)
      hits = queueCovered(hits, i32x4.add(v128.load32_splat(at + lane, 64), fourRows), v128.load(at + 4 * lane));
  }
  endQueueAt(hits);
  return true;
}

/** Each lane's four rows of what was just covered, and then the places of their first rows. */
// @inline
function storeByLane(column: usize, places: v128): void {
  const earlyUpper = v128.shuffle<f32>(v128.load(covered), v128.load(covered, 16), 0, 4, 1, 5);
  const earlyLower = v128.shuffle<f32>(v128.load(covered, 32), v128.load(covered, 48), 0, 4, 1, 5);
  const lateUpper = v128.shuffle<f32>(v128.load(covered), v128.load(covered, 16), 2, 6, 3, 7);
  const lateLower = v128.shuffle<f32>(v128.load(covered, 32), v128.load(covered, 48), 2, 6, 3, 7);
  v128.store(column, v128.shuffle<f64>(earlyUpper, earlyLower, 0, 2));
  v128.store(column, v128.shuffle<f64>(earlyUpper, earlyLower, 1, 3), 16);
  v128.store(column, v128.shuffle<f64>(lateUpper, lateLower, 0, 2), 32);
  v128.store(column, v128.shuffle<f64>(lateUpper, lateLower, 1, 3), 48);
  v128.store(column, places, 64);
}

// @inline
function toSingles(one: v128, other: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(one), f32x4.demote_f64x2_zero(other), 0, 2);
}

/** Two of them. They are taken in doubles, so that every tile finds the same ones steep. */
// @inline
function stepsFrom(point: usize): v128 {
  const middle = v128.load(point, 16);
  return toSingles(f64x2.sub(middle, v128.load(point)), f64x2.sub(v128.load(point, 32), middle));
}

/** In each lane a column: how much of it the line passes, and where its upper edge is. Fills `covered`, and gives the first rows. */
// @inline
function coverColumns(length: v128, upper: v128, depth: v128, firstRow: v128, endRow: v128): v128 {
  const one = v128.load32_splat(ONE);
  const lower = f32x4.pmin(f32x4.add(upper, depth), endRow);
  // What lies outside the scissor is cut off the line's depth.
  const from = f32x4.pmin(f32x4.pmax(upper, firstRow), endRow);
  const row = f32x4.floor(from);
  const second = f32x4.add(row, one);
  const rest = f32x4.sub(lower, second);
  const third = f32x4.sub(rest, one);
  const first = f32x4.sub(f32x4.pmin(second, lower), from);
  v128.store(covered, f32x4.mul(first, length));
  v128.store(covered, f32x4.mul(f32x4.pmin(rest, one), length), 16);
  v128.store(covered, f32x4.mul(f32x4.pmin(third, one), length), 32);
  v128.store(covered, f32x4.mul(f32x4.sub(third, one), length), 48);
  return toIntegers(row);
}

// @inline
function queueCovered(hits: usize, places: v128, coverages: v128): usize {
  return queueFour(hits, places, coverages, f32x4.gt(coverages, f32x4.splat(0)));
}
