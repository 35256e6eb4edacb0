// The lines of a wireframe, in space.
import type { Vector } from '../model/entities.js';
import { along, difference, lengthOf } from '../model/space.js';

export interface ArcWire {
  readonly kind: 'arc';
  /** Its point at an angle is center + u·cos + v·sin. */
  readonly center: Vector;
  readonly u: Vector;
  readonly v: Vector;
  readonly start: number;
  readonly sweep: number;
}

export type Wire =
  | { readonly kind: 'line'; readonly points: readonly [Vector, Vector] }
  /** Its start, then two controls and an end for each cubic. */
  | { readonly kind: 'cubics'; readonly points: readonly Vector[] }
  | ArcWire;

/** Of a span's length. */
const TOLERANCE = 2e-5;
const MAX_HALVINGS = 4;

// These run before V8 has optimized them, so they make no vector on the way.
export function distanceBetween(a: Vector, b: Vector): number {
  const x = a[0] - b[0],
    y = a[1] - b[1],
    z = a[2] - b[2];
  return Math.sqrt(x * x + y * y + z * z);
}

export function pointOnArc({ center, u, v }: Pick<ArcWire, 'center' | 'u' | 'v'>, angle: number): Vector {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return [
    center[0] + u[0] * cos + v[0] * sin,
    center[1] + u[1] * cos + v[1] * sin,
    center[2] + u[2] * cos + v[2] * sin,
  ];
}

/** Three vectors, each times its factor. */
function mixed(a: Vector, ofA: number, b: Vector, ofB: number, c: Vector, ofC: number): Vector {
  return [
    a[0] * ofA + b[0] * ofB + c[0] * ofC,
    a[1] * ofA + b[1] * ofB + c[1] * ofC,
    a[2] * ofA + b[2] * ofB + c[2] * ofC,
  ];
}

/** Follows a curve that is smooth between the given parameters. Spans that are cubics already come out exact. */
export function fittedWire(pointAt: (t: number) => Vector, breaks: readonly number[]): Wire {
  const points = [pointAt(breaks[0])];
  const fit = (from: number, to: number, halvings: number): void => {
    const start = points[points.length - 1];
    const first = difference(pointAt(from + (to - from) * (1 / 3)), start);
    const second = difference(pointAt(from + (to - from) * (2 / 3)), start);
    const end = difference(pointAt(from + (to - from)), start);
    const leaving = mixed(first, 3, second, -1.5, end, 1 / 3);
    const arriving = mixed(second, 3, first, -1.5, end, -5 / 6);
    // Tried off the middle, where the error of an S-shaped span would vanish.
    const guess = mixed(leaving, 75 / 216, arriving, 15 / 216, end, 1 / 216);
    const allowed = TOLERANCE * 2 ** halvings * (lengthOf(first) + distanceBetween(first, end));
    if (
      halvings < MAX_HALVINGS &&
      distanceBetween(guess, difference(pointAt(from + (to - from) * (1 / 6)), start)) > allowed
    ) {
      fit(from, (from + to) / 2, halvings + 1);
      fit((from + to) / 2, to, halvings + 1);
    } else points.push(along(start, leaving), along(start, arriving), along(start, end));
  };
  for (let i = 1; i < breaks.length; i++) fit(breaks[i - 1], breaks[i], 0);
  return { kind: 'cubics', points };
}

/** The ends of a range and the knots inside it. With a period, the knots repeat for a round on either side. */
export function breaksBetween(from: number, to: number, knots: readonly number[], period?: number): number[] {
  const slack = 1e-9 * (to - from);
  const all = period ? [-period, 0, period].flatMap((shift) => knots.slice(1).map((knot) => knot + shift)) : knots;
  return [from, ...all.filter((knot) => knot > from + slack && knot < to - slack), to];
}

/** Points along a wire, close enough together to tell where it runs on a face. */
export function samplesOfWire(wire: Wire): Vector[] {
  const STEPS_IN_A_RADIAN = 8;
  const LEAST_STEPS = 6;
  const samples: Vector[] = [];
  if (wire.kind === 'arc') {
    const steps = Math.max(LEAST_STEPS, Math.ceil(Math.abs(wire.sweep) * STEPS_IN_A_RADIAN));
    for (let i = 0; i <= steps; i++) samples.push(pointOnArc(wire, wire.start + (i / steps) * wire.sweep));
    return samples;
  }
  const { points } = wire;
  if (wire.kind === 'line') {
    const direction = difference(points[1], points[0]);
    for (let i = 0; i <= LEAST_STEPS; i++) samples.push(along(points[0], direction, i / LEAST_STEPS));
    return samples;
  }
  const cubics = (points.length - 1) / 3;
  for (let i = 0, steps = Math.max(2 * LEAST_STEPS, 2 * cubics); i <= steps; i++) {
    const index = Math.min(cubics - 1, Math.floor((i / steps) * cubics));
    const at = 3 * index;
    const t = (i / steps) * cubics - index;
    const s = 1 - t;
    const start = mixed(points[at], s * s * s, points[at + 1], 3 * s * s * t, points[at + 2], 3 * s * t * t);
    samples.push(along(start, points[at + 3], t * t * t));
  }
  return samples;
}
