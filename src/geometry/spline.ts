import type { Path } from './path.js';
import { along, difference, lengthOf, scaled, unit, type Vector } from './vector.js';

export interface SplineCurve {
  readonly degree: number;
  readonly knots: readonly number[];
  /** Where there are none, the fit points count. */
  readonly controlPoints: readonly Vector[];
  /** Empty unless it is rational. */
  readonly weights: readonly number[];
  readonly fitPoints: readonly Vector[];
  readonly startTangent?: Vector;
  readonly endTangent?: Vector;
  readonly closed: boolean;
}

/** AutoCAD's own limit. */
const MAX_DEGREE = 25;
/** Of a span's size, for the curves that cubics cannot match exactly. */
const TOLERANCE = 1e-6;
const MAX_HALVINGS = 5;

interface Sample {
  readonly point: Vector;
  /** By the parameter. */
  readonly velocity: Vector;
}

/** A chain of cubic Bézier curves: its start, then two controls and an end for each. Empty if there is no curve. */
export function beziersOf(spline: SplineCurve): Vector[] {
  return spline.controlPoints.length > 1 ? fromControlPoints(unrolled(spline)) : throughFitPoints(spline);
}

/** A periodic spline may be saved with each control point once, and the knots of one round or none. */
function unrolled(spline: SplineCurve): SplineCurve {
  const { closed, degree, knots, controlPoints, weights } = spline;
  const count = controlPoints.length;
  if (!closed || knots.length > count + 1 || !(degree >= 1 && degree < Math.min(count, MAX_DEGREE))) return spline;
  const round = knots.length === count + 1 ? knots : [...Array(count + 1).keys()];
  const knotAt = (i: number): number => round[(i + count) % count] + Math.floor(i / count) * (round[count] - round[0]);
  return {
    ...spline,
    knots: Array.from({ length: count + 2 * degree + 1 }, (_, i) => knotAt(i - degree)),
    controlPoints: controlPoints.concat(controlPoints.slice(0, degree)),
    weights: weights.concat(weights.slice(0, degree)),
  };
}

export function traceBeziers(path: Path, chain: readonly Vector[]): Path {
  for (let i = 1; i + 2 < chain.length; i += 3) {
    path.cubicTo(chain[i][0], chain[i][1], chain[i + 1][0], chain[i + 1][1], chain[i + 2][0], chain[i + 2][1]);
  }
  return path;
}

function addCubic(chain: Vector[], from: Sample, to: Sample, interval: number): void {
  if (chain.length === 0) chain.push(from.point);
  chain.push(along(from.point, from.velocity, interval / 3), along(to.point, to.velocity, -interval / 3), to.point);
}

function fromControlPoints(spline: SplineCurve): Vector[] {
  const { controlPoints: points } = spline;
  const degree = Math.max(1, Math.min(Math.floor(spline.degree) || 3, MAX_DEGREE, points.length - 1));
  const knots = usableKnots(spline.knots, points.length, degree);
  const rational = spline.weights.length === points.length && spline.weights.every((weight) => weight > 0);
  return splineBeziers(points, knots, degree, rational ? spline.weights : undefined);
}

/**
 * The chain of a B-spline whose knots are sound: `degree + 1` more than its points, and ascending. Up to degree 3 and
 * with no weights it is exact, at one curve for each span.
 */
export function splineBeziers(
  points: readonly Vector[],
  knots: readonly number[],
  degree: number,
  weights?: readonly number[],
): Vector[] {
  const exact = degree <= 3 && (!weights || weights.every((weight) => weight === weights[0]));
  const chain: Vector[] = [];
  for (let span = degree; span < points.length; span++) {
    const start = knots[span];
    const end = knots[span + 1];
    if (!(end - start > 1e-12 * (knots[points.length] - knots[degree]))) continue;
    const sampleAt = (u: number): Sample => evaluate(points, weights, knots, degree, span, u);
    if (exact) {
      addCubic(chain, sampleAt(start), sampleAt(end), end - start);
      continue;
    }
    const size =
      lengthOf(difference(points[span], points[span - degree])) + lengthOf(difference(points[span], points[span - 1]));
    const fit = (a: number, from: Sample, b: number, to: Sample, halvings: number): void => {
      if (halvings === MAX_HALVINGS) return addCubic(chain, from, to, b - a);
      const middle = sampleAt((a + b) / 2);
      const guess = along(
        scaled(along(from.point, to.point), 0.5),
        difference(from.velocity, to.velocity),
        (b - a) / 8,
      );
      // The middle alone would pass an S-shaped span, so there is always one halving.
      if (halvings > 0 && !(lengthOf(difference(guess, middle.point)) > TOLERANCE * size))
        return addCubic(chain, from, to, b - a);
      fit(a, from, (a + b) / 2, middle, halvings + 1);
      fit((a + b) / 2, middle, b, to, halvings + 1);
    };
    fit(start, sampleAt(start), end, sampleAt(end), 0);
  }
  return chain;
}

/** Knots that are missing or out of order are replaced by even ones. */
function usableKnots(knots: readonly number[], count: number, degree: number): readonly number[] {
  const slack = 1e-9 * Math.abs(knots[knots.length - 1] - knots[0]);
  const ascending = knots.every((knot, i) => i === 0 || knot >= knots[i - 1] - slack);
  if (knots.length === count + degree + 1 && ascending && knots[count] > knots[degree]) return knots;
  return pinnedKnots(count, degree);
}

/** Even knots that pin the curve to the first and last of `count` points. */
export function pinnedKnots(count: number, degree: number): number[] {
  return Array.from({ length: count + degree + 1 }, (_, i) => Math.max(0, Math.min(count - degree, i - degree)));
}

/** For each control point of a span, its x, y and z times its weight, and that; and the last step between two. */
const moments = new Float64Array(4 * (MAX_DEGREE + 1));
const steps = new Float64Array(4);

/** De Boor's algorithm, within one span, so that a corner at its end is seen from this side. */
function evaluate(
  points: readonly Vector[],
  weights: readonly number[] | undefined,
  knots: readonly number[],
  degree: number,
  span: number,
  u: number,
): Sample {
  const first = span - degree;
  // Measured from a point nearby, so that weights do not eat the digits of large coordinates.
  const origin = points[first];
  for (let j = 0; j <= degree; j++) {
    const point = points[first + j];
    const mass = (moments[4 * j + 3] = weights ? weights[first + j] : 1);
    for (let axis = 0; axis < 3; axis++) moments[4 * j + axis] = (point[axis] - origin[axis]) * mass;
  }
  for (let level = 1; level <= degree; level++) {
    for (let j = degree; j >= level; j--) {
      const share = (u - knots[first + j]) / (knots[span + 1 + j - level] - knots[first + j]);
      for (let axis = 0, at = 4 * j; axis < 4; axis++, at++) {
        const step = (steps[axis] = moments[at] - moments[at - 4]);
        moments[at] = moments[at - 4] + step * share;
      }
    }
  }
  const mass = moments[4 * degree + 3];
  const x = moments[4 * degree] * (1 / mass),
    y = moments[4 * degree + 1] * (1 / mass),
    z = moments[4 * degree + 2] * (1 / mass);
  const rate = degree / (knots[span + 1] - knots[span]) / mass;
  return {
    point: [origin[0] + x, origin[1] + y, origin[2] + z],
    velocity: [(steps[0] - x * steps[3]) * rate, (steps[1] - y * steps[3]) * rate, (steps[2] - z * steps[3]) * rate],
  };
}

/** The cubic spline that AutoCAD fits: its parameter follows the chords, and an end with no tangent is straight. */
function throughFitPoints({ fitPoints, startTangent, endTangent, closed }: SplineCurve): Vector[] {
  const all = closed ? fitPoints.concat(fitPoints.slice(0, 1)) : fitPoints;
  const points = all.filter((point, i) => i === 0 || lengthOf(difference(point, all[i - 1])) > 0);
  const last = points.length - 1;
  if (last < 1) return [];
  const chords = points.slice(1).map((point, i) => lengthOf(difference(point, points[i])));
  const slopes = chords.map((chord, i) => scaled(difference(points[i + 1], points[i]), 1 / chord));
  const velocities = points.map((_, i) => slopes[Math.min(i, last - 1)]);
  const given = (tangent: Vector | undefined): Vector | undefined =>
    tangent && lengthOf(tangent) > 0 ? unit(tangent) : undefined;
  const between = (before: number, after: number): Vector => {
    const fromBefore = along(scaled(slopes[before], 3), velocities[before], -1);
    const fromAfter = along(scaled(slopes[after], 3), velocities[after + 1], -1);
    return scaled(
      along(scaled(fromBefore, chords[after]), fromAfter, chords[before]),
      0.5 / (chords[before] + chords[after]),
    );
  };
  const straight = (slope: Vector, neighbor: Vector): Vector => along(scaled(slope, 1.5), neighbor, -0.5);
  // Each sweep at least halves the error.
  const SWEEPS = 32;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    velocities[0] = given(startTangent) ?? (closed ? between(last - 1, 0) : straight(slopes[0], velocities[1]));
    for (let i = 1; i < last; i++) velocities[i] = between(i - 1, i);
    velocities[last] = given(endTangent) ?? (closed ? velocities[0] : straight(slopes[last - 1], velocities[last - 1]));
  }
  const chain: Vector[] = [];
  const sample = (i: number): Sample => ({ point: points[i], velocity: velocities[i] });
  chords.forEach((chord, i) => addCubic(chain, sample(i), sample(i + 1), chord));
  return chain;
}
