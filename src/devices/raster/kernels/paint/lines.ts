/* Fine lines: a pixel wide or a little more, inked a column (or a row) at a time. */
import { LANE_ENDS, LANE_STARTS, axisOf, toInteger } from './axes';
import { addHit, endQueueAt, makeRoom, penPlace, queueFour, queued } from './hits';
import { MARGIN, bottom, greatest, least, left, right, stride, top } from './planes';
import { STRAIGHT, inkFourShortSegments, inkSegment, setThickness } from './segments';

/** Puts a point that is on a pixel's border, give or take rounding, in the same pixel of every tile. */
const ON_THE_BORDER: f64 = 0.0037;
/** In pixels. A shorter level piece between slanting ones is part of a curve, and stays where it is. */
const SHORTEST_SNAPPED: f64 = 2;
/** How far, in pixels, a polyline may stray from its arc. */
const TOLERANCE: f64 = 0.08;

const SLANTING = 0;
const LEVEL = 1;
const UPRIGHT = 2;
/** Of what lies past the end of an open line. */
const NOTHING = 3;

/** The points of an arc. A small one, as all that are marks are, has fewer. */
const MOST_CHORDS = 255;
const chords = memory.data(16 * (MOST_CHORDS + 1), 16);

let snaps = true;
let lastColumn: f64 = NaN;
let lastRow: f64 = NaN;

// @inline
export function setLineWidth(width: f64): void {
  setThickness(<f32>greatest(1, width));
  snaps = width < 1 - STRAIGHT;
}

/** Where the view ends on the right and below. A line right on those edges belongs to the pixels inside them. */
export function setViewEdges(x: f64, y: f64): void {
  lastColumn = x + MARGIN;
  lastRow = y + MARGIN;
}

// @inline
function pixelOf(at: f64, edge: f64): f64 {
  return floor(abs(at - edge) < ON_THE_BORDER ? at - 2 * ON_THE_BORDER : at + ON_THE_BORDER);
}

export function inkPoint(x: f64, y: f64, coverage: f32): void {
  const column = pixelOf(x, lastColumn);
  const row = pixelOf(y, lastRow);
  if (column >= left && column < right && row >= top && row < bottom) addHit(<i32>row * stride + <i32>column, coverage);
}

// @inline
function directionAt(point: usize): i32 {
  const step = f64x2.abs(f64x2.sub(v128.load(point, 16), v128.load(point)));
  const still = i64x2.bitmask(f64x2.le(step, f64x2.mul(v128.shuffle<f64>(step, step, 1, 0), f64x2.splat(STRAIGHT))));
  return select(SLANTING, (still >> 1) | ((still & 1) << 1), still == 3);
}

/** Level and upright pieces of a line finer than a pixel land on whole pixels, and so do the corners between them. */
export function inkPolyline(points: usize, count: i32): void {
  if (count == 1) return inkPoint(load<f64>(points) + MARGIN, load<f64>(points, 8) + MARGIN, 1);
  const last = points + ((<usize>(count - 1)) << 4);
  const isClosed = i64x2.all_true(f64x2.eq(v128.load(points), v128.load(last)));
  if (isClosed && count == 2) return inkPolyline(points, 1);
  const firstDirection = directionAt(points);
  let before = isClosed ? directionAt(last - 16) : NOTHING;
  let direction = firstDirection;
  for (let at = points; at < last; at += 16) {
    const after = at + 16 < last ? directionAt(at + 16) : isClosed ? firstDirection : NOTHING;
    if (direction + after == SLANTING && at + 64 <= last && inkFourShortSegments(at)) {
      at += 48;
      before = SLANTING;
      direction = at + 16 < last ? directionAt(at + 16) : NOTHING;
      continue;
    }
    const x0 = load<f64>(at) + MARGIN;
    const y0 = load<f64>(at, 8) + MARGIN;
    const x1 = load<f64>(at, 16) + MARGIN;
    const y1 = load<f64>(at, 24) + MARGIN;
    const isInCurve = before == SLANTING || after == SLANTING;
    if (direction == SLANTING || !snaps || (isInCurve && abs(x1 - x0 + y1 - y0) < SHORTEST_SNAPPED)) {
      inkSegment(at);
    } else if (direction == LEVEL) {
      const isSide = abs(x1 - x0) >= 1;
      const from = isSide && before == UPRIGHT ? pixelOf(x0, lastColumn) + 0.5 : x0;
      const to = isSide && after == UPRIGHT ? pixelOf(x1, lastColumn) + 0.5 : x1;
      inkStraight(from, y0, to, y1, false);
    } else {
      const isSide = abs(y1 - y0) >= 1;
      const from = isSide && before == LEVEL ? pixelOf(y0, lastRow) + 0.5 : y0;
      const to = isSide && after == LEVEL ? pixelOf(y1, lastRow) + 0.5 : y1;
      inkStraight(from, x0, to, x1, true);
    }
    before = direction;
    direction = after;
  }
}

/** "u" is the axis along which a segment runs further, and "v" the other. */
// @inline
function inkStraight(u0: f64, v0: f64, u1: f64, v1: f64, isUpright: bool): void {
  const axis = axisOf(isUpright);
  let u = greatest(least(u0, u1), axis.lowU);
  const end = least(greatest(u0, u1), axis.highU);
  const edge = isUpright ? lastColumn : lastRow;
  const row = pixelOf(v0, edge);
  let column = floor(u);
  if (v0 != v1 && row != pixelOf(v1, edge)) {
    // A very long one may drift from one row into the next.
    for (; u < end; u = ++column) {
      const drifted = pixelOf(v0 + ((v1 - v0) * (column + 0.5 - u0)) / (u1 - u0), edge);
      if (drifted >= axis.lowV && drifted < axis.highV)
        addHit(<i32>(column * axis.strideU + drifted * axis.strideV), <f32>(least(column + 1, end) - u));
    }
  } else if (row >= axis.lowV && row < axis.highV && u < end) {
    let place = penPlace + toInteger(column * axis.strideU + row * axis.strideV);
    let hits = queued;
    do {
      const from = f32x4.pmax(v128.load(LANE_STARTS), f32x4.splat(<f32>(u - column)));
      const to = f32x4.pmin(v128.load(LANE_ENDS), f32x4.splat(<f32>(end - column)));
      const places = i32x4.add(i32x4.splat(place), axis.fourStepsU);
      hits = queueFour(makeRoom(hits), places, f32x4.sub(to, from), f32x4.lt(from, to));
      place += axis.wholeStrideU << 2;
    } while ((column += 4) < end);
    endQueueAt(hits);
  }
}

/** The numbers are those of an arc's mark. */
export function inkArc(at: usize): void {
  const centerX = load<f64>(at);
  const centerY = load<f64>(at, 8);
  const ux = load<f64>(at, 16);
  const uy = load<f64>(at, 24);
  const vx = load<f64>(at, 32);
  const vy = load<f64>(at, 40);
  const start = load<f64>(at, 48);
  const sweep = load<f64>(at, 56);
  const radius = sqrt(greatest(ux * ux + uy * uy, vx * vx + vy * vy) + abs(ux * vx + uy * vy));
  if (radius == 0 || sweep == 0)
    return inkPoint(
      centerX + ux * Math.cos(start) + vx * Math.sin(start) + MARGIN,
      centerY + uy * Math.cos(start) + vy * Math.sin(start) + MARGIN,
      1,
    );
  // However small, a circle keeps five sides.
  const steps = least(MOST_CHORDS, ceil(abs(sweep) * sqrt(greatest(radius, 5 * TOLERANCE) / (8 * TOLERANCE))));
  // No step turns by more than 1.3 radians, where these series are good to a millionth.
  const turn = sweep / steps;
  const square = turn * turn;
  const turnCos = 1 - square * (1 / 2.0 - square * (1 / 24.0 - square * (1 / 720.0 - square * (1 / 40320.0))));
  const turnSin =
    turn * (1 - square * (1 / 6.0 - square * (1 / 120.0 - square * (1 / 5040.0 - square * (1 / 362880.0)))));
  let cos = start == 0 ? 1.0 : Math.cos(start);
  let sin = start == 0 ? 0.0 : Math.sin(start);
  const last = chords + ((<usize>steps) << 4);
  for (let point = chords; point <= last; point += 16) {
    v128.store(point, f64x2(centerX + ux * cos + vx * sin, centerY + uy * cos + vy * sin));
    const nextCos = cos * turnCos - sin * turnSin;
    sin = sin * turnCos + cos * turnSin;
    cos = nextCos;
  }
  for (let point = chords; point < last; point += 16) {
    if (point + 64 <= last && inkFourShortSegments(point)) point += 48;
    else inkSegment(point);
  }
}
