import { FULL_TURN, type Matrix } from '../../../geometry/matrix.js';
import { scaled, ORIGIN, UP, cross, unit } from '../../../geometry/vector.js';
import type { Vector } from './entities.js';

export { ORIGIN, UP, along, cross, difference, dot, lengthOf, scaled, unit } from '../../../geometry/vector.js';

export const RADIANS = Math.PI / 180;
export const RIGHT: Vector = [1, 0, 0];

/** Where the three axes and the origin go. */
export type Transform = readonly [x: Vector, y: Vector, z: Vector, origin: Vector];
export const UNMOVED: Transform = [RIGHT, [0, 1, 0], UP, ORIGIN];

/** Transforms a direction, which the origin does not move. */
export function turn(transform: Transform, v: Vector): Vector {
  // Taking an array apart by a pattern is slow until the code is optimized, and most drawings are read before that.
  const { 0: x, 1: y, 2: z } = transform;
  return [
    x[0] * v[0] + y[0] * v[1] + z[0] * v[2],
    x[1] * v[0] + y[1] * v[1] + z[1] * v[2],
    x[2] * v[0] + y[2] * v[1] + z[2] * v[2],
  ];
}

export function apply(transform: Transform, point: Vector): Vector {
  if (transform === UNMOVED) return point;
  const { 0: x, 1: y, 2: z, 3: origin } = transform;
  const { 0: a, 1: b, 2: c } = point;
  return [
    x[0] * a + y[0] * b + z[0] * c + origin[0],
    x[1] * a + y[1] * b + z[1] * c + origin[1],
    x[2] * a + y[2] * b + z[2] * c + origin[2],
  ];
}

/** The transform that applies `inner` first. */
export function compose(outer: Transform, inner: Transform): Transform {
  if (outer === UNMOVED || inner === UNMOVED) return outer === UNMOVED ? inner : outer;
  return [turn(outer, inner[0]), turn(outer, inner[1]), turn(outer, inner[2]), apply(outer, inner[3])];
}

export function movedBy(offset: Vector): Transform {
  return [UNMOVED[0], UNMOVED[1], UNMOVED[2], offset];
}

/** The inverse of a rotation. */
export function transposed([x, y, z]: Transform): Transform {
  return [[x[0], y[0], z[0]], [x[1], y[1], z[1]], [x[2], y[2], z[2]], ORIGIN];
}

/** From the object coordinate system of an extrusion to the world, by AutoCAD's arbitrary axis algorithm. */
export function planeTransform(extrusion: Vector | undefined): Transform {
  if (!extrusion || (extrusion[0] === 0 && extrusion[1] === 0 && extrusion[2] >= 0)) return UNMOVED;
  const z = unit(extrusion);
  const x = unit(cross(Math.abs(z[0]) < 1 / 64 && Math.abs(z[1]) < 1 / 64 ? [0, 1, 0] : UP, z));
  return [x, cross(z, x), z, ORIGIN];
}

/** The world direction at an angle in the plane of an extrusion. */
export function planeDirection(extrusion: Vector, angle: number): Vector {
  return turn(planeTransform(extrusion), [Math.cos(angle), Math.sin(angle), 0]);
}

/** A frame at a point, with its x axis along a direction. */
export function frameAt(position: Vector, direction: Vector, normal: Vector): Transform {
  const [x, z] = [unit(direction, RIGHT), unit(normal)];
  return [x, unit(cross(z, x), [0, 1, 0]), z, position];
}

/** What a transform does to the plane at an elevation, seen from above. */
export function flattened({ 0: x, 1: y, 2: z, 3: origin }: Transform, elevation: number = 0): Matrix {
  return [x[0], x[1], y[0], y[1], origin[0] + (z[0] && z[0] * elevation), origin[1] + (z[1] && z[1] * elevation)];
}

/** Whether height shows from above. */
export function isTilted({ 0: x, 1: y, 2: z }: Transform): boolean {
  return Math.abs(z[0]) + Math.abs(z[1]) > 1e-10 * (Math.abs(x[0]) + Math.abs(x[1]) + Math.abs(y[0]) + Math.abs(y[1]));
}

/** The counter-clockwise turn from one angle to another. Angles a whole turn apart give a whole turn. */
export function sweepBetween(start: number, end: number): number {
  const sweep = (((end - start) % FULL_TURN) + FULL_TURN) % FULL_TURN;
  return sweep < 1e-9 && Math.abs(end - start) > 1 ? FULL_TURN : sweep;
}

/** The offset that a thickness makes, if there is one. */
export function riseOf(thickness: number, normal: Vector = UP): Vector | undefined {
  return thickness ? scaled(unit(normal), thickness) : undefined;
}
