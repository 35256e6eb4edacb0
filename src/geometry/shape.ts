import { FULL_TURN, type Matrix } from './matrix.js';

/**
 * How the numbers of a shape read.
 * - `Polyline`, `Polygon`: x, y pairs. A polygon is closed. A polyline of one point is a dot.
 * - `Circle`: x, y, radius; then start and sweep if it is an arc.
 * - `Path`: verbs, each followed by its operands.
 */
export const Form = { Polyline: 0, Polygon: 1, Circle: 2, Path: 3 } as const;
export type Form = (typeof Form)[keyof typeof Form];

/**
 * Operands: `Move` x y. `Lines` a count, then that many x y. `Quad` and `Cubic` their control and end points.
 * `Arc` as in `PathSink.arcTo`. `Subpaths` a box and the count of numbers that follow: whole subpaths inside it, which
 * a reader may leave out. `Bounds` the same for a stretch of one subpath from the current point on, then the x and y of
 * its end, where such a reader may go straight, and its length, or -1 if that is not known.
 */
export const Verb = { Move: 0, Lines: 1, Quad: 2, Cubic: 3, Arc: 4, Close: 5, Bounds: 6, Subpaths: 7 } as const;

/** Geometry as a range of doubles. Shapes handed out by a scene or a replay are reused: read them, do not keep them. */
export interface Shape {
  readonly form: Form;
  readonly data: ArrayLike<number>;
  readonly start: number;
  readonly end: number;
}

export interface PathSink {
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  /** `lineTo` for each x, y pair of a range, in a sink that has a quicker way. */
  linesTo?(data: ArrayLike<number>, from: number, to: number): void;
  quadTo(controlX: number, controlY: number, x: number, y: number): void;
  cubicTo(x1: number, y1: number, x2: number, y2: number, x: number, y: number): void;
  /**
   * The points centre + u·cos t + v·sin t, for t from `start` through `sweep` radians (either sign, at most a turn).
   * The current point is already the first of them. The axes need not be square, so any transform keeps the form.
   */
  arcTo(x: number, y: number, ux: number, uy: number, vx: number, vy: number, start: number, sweep: number): void;
  close(): void;
}

/** Spells a shape out, whatever its form. Every subpath starts with `moveTo`. */
export function traceShape(shape: Shape, sink: PathSink): void {
  const { form, data: d, start, end } = shape;
  if (form === Form.Path) {
    tracePath(d, start, end, sink);
  } else if (form === Form.Circle) {
    const whole = end - start === 3;
    const radius = d[start + 2];
    const from = whole ? 0 : d[start + 3];
    sink.moveTo(d[start] + radius * Math.cos(from), d[start + 1] + radius * Math.sin(from));
    sink.arcTo(d[start], d[start + 1], radius, 0, 0, radius, from, whole ? FULL_TURN : d[start + 4]);
    if (whole) sink.close();
  } else if (end > start) {
    sink.moveTo(d[start], d[start + 1]);
    if (end - start === 2) sink.lineTo(d[start], d[start + 1]);
    traceLines(d, start + 2, end, sink);
    if (form === Form.Polygon) sink.close();
  }
}

function traceLines(d: ArrayLike<number>, from: number, to: number, sink: PathSink): void {
  if (sink.linesTo) sink.linesTo(d, from, to);
  else for (let i = from; i < to; i += 2) sink.lineTo(d[i], d[i + 1]);
}

function tracePath(d: ArrayLike<number>, start: number, end: number, sink: PathSink): void {
  for (let i = start; i < end; i += verbLength(d, i)) {
    switch (d[i]) {
      case Verb.Move:
        sink.moveTo(d[i + 1], d[i + 2]);
        break;
      case Verb.Lines:
        traceLines(d, i + 2, i + 2 + 2 * d[i + 1], sink);
        break;
      case Verb.Quad:
        sink.quadTo(d[i + 1], d[i + 2], d[i + 3], d[i + 4]);
        break;
      case Verb.Cubic:
        sink.cubicTo(d[i + 1], d[i + 2], d[i + 3], d[i + 4], d[i + 5], d[i + 6]);
        break;
      case Verb.Arc:
        sink.arcTo(d[i + 1], d[i + 2], d[i + 3], d[i + 4], d[i + 5], d[i + 6], d[i + 7], d[i + 8]);
        break;
      case Verb.Close:
        sink.close();
    }
  }
}

export const BOUNDS_LENGTH = 9;
const FIXED_VERB_LENGTHS: readonly number[] = [3, 0, 5, 7, 9, 1, BOUNDS_LENGTH, 6];

/** The count of numbers in the verb at `index`, itself included. */
export function verbLength(data: ArrayLike<number>, index: number): number {
  return data[index] === Verb.Lines ? 2 + 2 * data[index + 1] : FIXED_VERB_LENGTHS[data[index]];
}

/** Passes a path on to another sink, transformed. */
export class TransformingSink implements PathSink {
  matrix: Matrix;
  private readonly sink: PathSink;

  constructor(sink: PathSink, matrix: Matrix) {
    this.sink = sink;
    this.matrix = matrix;
  }

  moveTo(x: number, y: number): void {
    this.sink.moveTo(this.x(x, y), this.y(x, y));
  }

  lineTo(x: number, y: number): void {
    this.sink.lineTo(this.x(x, y), this.y(x, y));
  }

  quadTo(x1: number, y1: number, x: number, y: number): void {
    this.sink.quadTo(this.x(x1, y1), this.y(x1, y1), this.x(x, y), this.y(x, y));
  }

  cubicTo(x1: number, y1: number, x2: number, y2: number, x: number, y: number): void {
    this.sink.cubicTo(this.x(x1, y1), this.y(x1, y1), this.x(x2, y2), this.y(x2, y2), this.x(x, y), this.y(x, y));
  }

  arcTo(x: number, y: number, ux: number, uy: number, vx: number, vy: number, start: number, sweep: number): void {
    const { 0: a, 1: b, 2: c, 3: d } = this.matrix;
    this.sink.arcTo(
      this.x(x, y),
      this.y(x, y),
      a * ux + c * uy,
      b * ux + d * uy,
      a * vx + c * vy,
      b * vx + d * vy,
      start,
      sweep,
    );
  }

  close(): void {
    this.sink.close();
  }

  private x(x: number, y: number): number {
    return this.matrix[0] * x + this.matrix[2] * y + this.matrix[4];
  }

  private y(x: number, y: number): number {
    return this.matrix[1] * x + this.matrix[3] * y + this.matrix[5];
  }
}
