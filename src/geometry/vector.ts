export type Vector = readonly [x: number, y: number, z: number];

export const ORIGIN: Vector = [0, 0, 0];
export const UP: Vector = [0, 0, 1];

export const scaled = (v: Vector, factor: number): Vector => [v[0] * factor, v[1] * factor, v[2] * factor];
export const difference = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const lengthOf = (v: Vector): number => Math.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);

export function along(from: Vector, direction: Vector, times: number = 1): Vector {
  return [from[0] + direction[0] * times, from[1] + direction[1] * times, from[2] + direction[2] * times];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function unit(v: Vector, fallback: Vector = UP): Vector {
  const length = lengthOf(v);
  return length > 0 ? [v[0] / length, v[1] / length, v[2] / length] : fallback;
}
