// The curved surfaces that faces lie on, each as a map from two parameters to space and back.
import type { Point } from '../../../geometry/matrix.js';
import type { Vector } from '../model/entities.js';
import { along, cross, difference, dot, lengthOf, scaled, unit } from '../model/space.js';
import { readSplineSurface, type BSpline, type Effort } from './b-splines.js';
import { angleOn, readEllipse, type Ellipse } from './edges.js';
import { ValueReader, isSet, subtypeOf, type AcisFile, type AcisRecord } from './records.js';
import { distanceBetween, pointOnArc } from './wires.js';

/** One of a surface's two parameters. */
export interface Axis {
  readonly start: number;
  readonly end: number;
  /** Its end is its start. */
  readonly closed: boolean;
  /** What a line along it is: straight, an ellipse of which it is the angle, or a spline with these knots. */
  readonly form: 'line' | 'arc' | readonly number[];
}

export interface Surface {
  readonly axes: readonly [Axis, Axis];
  /** It faces away from the side on which the second parameter runs to the left of the first. */
  readonly inverted: boolean;
  pointAt(u: number, v: number): Vector;
  /** Undefined at a pole or a tip, where they are not settled. `near` are those of a point close by. */
  parametersOf(point: Vector, near?: Point): Point | undefined;
}

const AROUND: Axis = { start: -Math.PI, end: Math.PI, closed: true, form: 'arc' };
/** Of the surface's size. */
const NEAR_POLE = 1e-6;

/** Undefined for a plane, and for a surface that was saved without a spline. */
export function readSurface(record: AcisRecord, file: AcisFile, effort: Effort): Surface | undefined {
  const reader = new ValueReader(record.values);
  if (record.type === 'cone-surface') return readCone(reader);
  if (record.type === 'sphere-surface') {
    const [center, radius, towards, pole] = [reader.vector(), reader.number(), reader.vector(), reader.vector()];
    return revolvedCircle(circleAt(center, pole, towards), 0, radius);
  }
  if (record.type === 'torus-surface') {
    const [center, normal, major, minor] = [reader.vector(), reader.vector(), reader.number(), reader.number()];
    return revolvedCircle(circleAt(center, normal, reader.vector()), major, minor);
  }
  const spline = record.type === 'spline-surface' ? readSplineSurface(subtypeOf(record, file), effort) : undefined;
  return spline && freeSurface(spline, isSet(record.values[0]));
}

function circleAt(center: Vector, pole: Vector, towards: Vector): Ellipse {
  const [normal, u] = [unit(pole), unit(towards)];
  return { center, normal, u, v: cross(normal, u) };
}

/** A cylinder too. Its second parameter is the height above its base. */
function readCone(reader: ValueReader): Surface {
  const base = readEllipse(reader);
  reader.interval();
  const [sine, cosine] = [reader.number(), reader.number()];
  const { center, normal } = base;
  const growth = sine / cosine / lengthOf(base.u);
  const [start, end] = [growth > 0 ? -1 / growth : -Infinity, growth < 0 ? -1 / growth : Infinity];
  return {
    axes: [AROUND, { start, end, closed: false, form: 'line' }],
    inverted: cosine < 0,
    pointAt: (angle, height) =>
      along(along(center, normal, height), difference(pointOnArc(base, angle), center), 1 + growth * height),
    parametersOf(point): Point | undefined {
      const height =
        (point[0] - center[0]) * normal[0] + (point[1] - center[1]) * normal[1] + (point[2] - center[2]) * normal[2];
      return 1 + growth * height > NEAR_POLE ? [angleOn(base, point), height] : undefined;
    },
  };
}

/** A torus, or with no major radius a sphere. A negative minor radius turns it inside out. */
function revolvedCircle(equator: Ellipse, major: number, signedMinor: number): Surface {
  const { center, normal, u, v } = equator;
  const minor = Math.abs(signedMinor);
  // A circle that crosses the axis, or touches it, ends there.
  const reach = Math.acos(Math.max(-1, -major / minor));
  return {
    axes: [
      AROUND,
      major > minor * (1 + NEAR_POLE) ? AROUND : { start: -reach, end: reach, closed: false, form: 'arc' },
    ],
    inverted: signedMinor < 0,
    pointAt(longitude, latitude): Vector {
      const radius = major + minor * Math.cos(latitude);
      const level = along(center, normal, minor * Math.sin(latitude));
      return pointOnArc({ center: level, u: scaled(u, radius), v: scaled(v, radius) }, longitude);
    },
    parametersOf(point): Point | undefined {
      const offset = difference(point, center);
      const radius = Math.hypot(dot(offset, u), dot(offset, v));
      if (radius < NEAR_POLE * minor) return undefined;
      return [angleOn(equator, point), Math.atan2(dot(offset, normal), radius - major)];
    },
  };
}

/** Into the axis's range: round it if it is closed, and otherwise to the nearer end. */
export function confined(t: number, { start, end, closed }: Axis): number {
  return closed ? t - Math.floor((t - start) / (end - start)) * (end - start) : Math.max(start, Math.min(end, t));
}

function freeSurface(spline: BSpline, inverted: boolean): Surface {
  const MOST_STEPS = 24;
  const { bases } = spline;
  const [us, vs] = bases.map(({ start, end, breaks }) => {
    const steps = Math.min(MOST_STEPS, 2 + 2 * breaks.length);
    return Array.from({ length: steps }, (_, i) => start + ((end - start) * (i + 0.5)) / steps);
  });
  const grid: Vector[] = [];
  let size = 0;
  for (const u of us) {
    for (const v of vs) size = Math.max(size, distanceBetween(grid[grid.push(spline.pointAt(u, v)) - 1], grid[0]));
  }
  const meets = (a: Vector, b: Vector): boolean => distanceBetween(a, b) < NEAR_POLE * size;
  const [across, up] = bases;
  const closed = [
    vs.every((v) => meets(spline.pointAt(across.start, v), spline.pointAt(across.end, v))),
    us.every((u) => meets(spline.pointAt(u, up.start), spline.pointAt(u, up.end))),
  ];
  const [first, second] = bases.map(({ start, end, breaks }, i) => ({ start, end, closed: closed[i], form: breaks }));
  const nearestOfGrid = (point: Vector): Point => {
    let nearest = 0;
    for (let i = 0, least = Infinity; i < grid.length; i++) {
      const distance = distanceBetween(grid[i], point);
      if (!(distance < least)) continue;
      least = distance;
      nearest = i;
    }
    return [us[Math.floor(nearest / vs.length)], vs[nearest % vs.length]];
  };
  const patch = { spline, first, second, size };
  return {
    axes: [first, second],
    inverted,
    pointAt: (u, v) => spline.pointAt(confined(u, first), confined(v, second)),
    parametersOf: (point, near) => (near && descend(patch, point, near)) ?? descend(patch, point, nearestOfGrid(point)),
  };
}

interface Patch {
  readonly spline: BSpline;
  readonly first: Axis;
  readonly second: Axis;
  readonly size: number;
}

const [ROUNDS, PROBE, LONGEST_STEP] = [12, 1e-5, 0.2];
const bounded = (step: number): number => Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, step || 0));

/** Newton's method. */
function descend({ spline, first, second, size }: Patch, point: Vector, start: Point): Point | undefined {
  const width = first.end - first.start;
  const height = second.end - second.start;
  let u = start[0];
  let v = start[1];
  for (let round = 0; round < ROUNDS; round++) {
    // In this order each has a parameter in common with the last.
    const beside = spline.pointAt(u + PROBE * width, v);
    const here = spline.pointAt(u, v);
    const above = spline.pointAt(u, v + PROBE * height);
    let aa = 0,
      ab = 0,
      bb = 0,
      missAlongA = 0,
      missAlongB = 0;
    for (let i = 0; i < 3; i++) {
      const a = (beside[i] - here[i]) * (1 / PROBE);
      const b = (above[i] - here[i]) * (1 / PROBE);
      aa += a * a;
      ab += a * b;
      bb += b * b;
      missAlongA += a * (point[i] - here[i]);
      missAlongB += b * (point[i] - here[i]);
    }
    if (Math.sqrt(Math.min(aa, bb)) < 10 * NEAR_POLE * size) return undefined;
    const stepU = bounded((bb * missAlongA - ab * missAlongB) / (aa * bb - ab * ab));
    const stepV = bounded((aa * missAlongB - ab * missAlongA) / (aa * bb - ab * ab));
    u = confined(u + stepU * width, first);
    v = confined(v + stepV * height, second);
    if (Math.abs(stepU) + Math.abs(stepV) < 1e-6) break;
  }
  return distanceBetween(spline.pointAt(u, v), point) < size / 100 ? [u, v] : undefined;
}
