import type { Box } from './box.js';
import { FULL_TURN, type Matrix } from './matrix.js';
import { Form, TransformingSink, Verb, traceShape, type PathSink, type Shape } from './shape.js';

/** Builds a shape. A segment with no current point starts a subpath; one after `close` starts where that one did. */
export class Path implements Shape, PathSink {
  readonly form: Form = Form.Path;
  readonly data: number[] = [];
  readonly start: number = 0;
  /** The current point. */
  x = 0;
  y = 0;
  private firstX = 0;
  private firstY = 0;
  private open = false;
  /** Where the count of the last verb is, if that verb is `Lines`. */
  private linesAt = -1;

  get end(): number {
    return this.data.length;
  }

  get isEmpty(): boolean {
    return this.data.length === 0;
  }

  reset(): this {
    this.data.length = 0;
    this.open = false;
    this.linesAt = -1;
    return this;
  }

  moveTo(x: number, y: number): this {
    this.data.push(Verb.Move, x, y);
    this.firstX = x;
    this.firstY = y;
    this.open = true;
    return this.arrive(x, y);
  }

  lineTo(x: number, y: number): this {
    const { data } = this;
    if (this.linesAt < 0) {
      if (this.isEmpty) return this.moveTo(x, y);
      this.reopen(x, y);
      this.linesAt = data.push(Verb.Lines, 0) - 1;
    }
    data[this.linesAt]++;
    data.push(x, y);
    this.x = x;
    this.y = y;
    return this;
  }

  quadTo(controlX: number, controlY: number, x: number, y: number): this {
    this.reopen(controlX, controlY);
    this.data.push(Verb.Quad, controlX, controlY, x, y);
    return this.arrive(x, y);
  }

  cubicTo(x1: number, y1: number, x2: number, y2: number, x: number, y: number): this {
    this.reopen(x1, y1);
    this.data.push(Verb.Cubic, x1, y1, x2, y2, x, y);
    return this.arrive(x, y);
  }

  /** As `PathSink.arcTo`, but an open subpath is first joined to the arc's start, and otherwise one starts there. */
  arcTo(x: number, y: number, ux: number, uy: number, vx: number, vy: number, start: number, sweep: number): this {
    const fromX = x + ux * Math.cos(start) + vx * Math.sin(start);
    const fromY = y + uy * Math.cos(start) + vy * Math.sin(start);
    const roundingError =
      1e-9 * (Math.abs(ux) + Math.abs(uy) + Math.abs(vx) + Math.abs(vy)) + 1e-14 * (Math.abs(x) + Math.abs(y));
    if (!this.open) this.moveTo(fromX, fromY);
    else if (Math.abs(fromX - this.x) + Math.abs(fromY - this.y) > roundingError) this.lineTo(fromX, fromY);
    const turn = Math.max(-FULL_TURN, Math.min(FULL_TURN, sweep));
    this.data.push(Verb.Arc, x, y, ux, uy, vx, vy, start, turn);
    const cos = Math.cos(start + turn);
    const sin = Math.sin(start + turn);
    return this.arrive(x + ux * cos + vx * sin, y + uy * cos + vy * sin);
  }

  close(): this {
    if (!this.open) return this;
    this.data.push(Verb.Close);
    this.open = false;
    return this.arrive(this.firstX, this.firstY);
  }

  /** Adds a subpath through the first `count` x, y pairs. */
  addPolyline(points: ArrayLike<number>, closed: boolean = false, count: number = points.length / 2): this {
    if (count < 1) return this;
    this.moveTo(points[0], points[1]);
    for (let i = 1; i < count; i++) this.lineTo(points[2 * i], points[2 * i + 1]);
    return closed ? this.close() : this;
  }

  addBox([minX, minY, maxX, maxY]: Box): this {
    return this.addPolyline([minX, minY, maxX, minY, maxX, maxY, minX, maxY], true);
  }

  /** Adds a whole ellipse as a subpath, its first axis turned by `tilt` radians. */
  addEllipse(x: number, y: number, radiusX: number, radiusY: number = radiusX, tilt: number = 0): this {
    const cos = Math.cos(tilt);
    const sin = Math.sin(tilt);
    this.open = false;
    return this.arcTo(x, y, radiusX * cos, radiusX * sin, -radiusY * sin, radiusY * cos, 0, FULL_TURN).close();
  }

  addShape(shape: Shape, matrix?: Matrix): this {
    traceShape(shape, matrix ? new TransformingSink(this, matrix) : this);
    return this;
  }

  private reopen(x: number, y: number): void {
    if (this.isEmpty) this.moveTo(x, y);
    else if (!this.open) this.moveTo(this.x, this.y);
  }

  private arrive(x: number, y: number): this {
    this.x = x;
    this.y = y;
    this.linesAt = -1;
    return this;
  }
}
