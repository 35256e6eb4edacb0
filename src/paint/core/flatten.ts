import type { Box } from '../../geometry/box.js';
import { FULL_TURN, IDENTITY, multiply, type Matrix } from '../../geometry/matrix.js';
import { BOUNDS_LENGTH, Form, Verb, traceShape, verbLength, type PathSink, type Shape } from '../../geometry/shape.js';
import { CLOSED, FlatPath } from './flat-path.js';
import type { WidePen } from './wide-pen.js';

/** How far, in pixels, a polyline may stray from its curve. */
const TOLERANCE = 0.08;
/** A curve that needs more steps is halved, so that the halves outside the window cost one step each. */
const MAX_STEPS = 24;
/** Part of a long polyline that is smaller than this, in pixels, becomes one step. */
const NEGLIGIBLE = 0.4;
/** Past this half-width in pixels, curves get no finer for the sake of a wide pen. */
const WIDEST_PEN = 20_000;

/**
 * Turns shapes into polylines in device pixels, in doubles. What lies outside the window is kept only roughly: enough
 * for winding and for distance along the path. Points do not depend on the window, so tiles agree at their edges.
 */
export class Flattener implements PathSink {
  readonly path: FlatPath = new FlatPath();
  /** Set for a pen that reaches the window from far outside it. */
  widePen: WidePen | undefined = undefined;
  private matrix: Matrix = IDENTITY;
  private left = 0;
  private top = 0;
  private right = 0;
  private bottom = 0;
  private halfWidth = 0;
  private metric: Matrix | undefined = undefined;
  /** From a shape's own lengths to those of the metric. */
  private lengthScale = 1;
  /** A `moveTo` counts only once something is drawn from it. */
  private pending = false;
  private x = 0;
  private y = 0;
  /** The curve in hand, in pixels: centre and two axes, or four polynomial coefficients for each of x and y. */
  private readonly curve = new Float64Array(8);
  private isArc = false;
  /** The most that the curve's second derivative can be. */
  private bend = 0;

  constructor(window: Box) {
    this.setWindow(window, 0);
  }

  setWindow(window: Box, margin: number): void {
    this.left = window[0] - margin;
    this.top = window[1] - margin;
    this.right = window[2] + margin;
    this.bottom = window[3] + margin;
  }

  /**
   * The result is this flattener's own path. `halfWidth` is that of the pen that will follow it, in pixels.
   * With a `metric`, from pixels to the unit wanted, the path's `distances` are filled in.
   */
  flatten(shape: Shape, matrix: Matrix, halfWidth: number = 0, metric?: Matrix): FlatPath {
    this.begin(matrix, halfWidth, metric);
    this.append(shape, matrix);
    return this.end();
  }

  /** Starts a path that is then given by `append` or through the `PathSink` methods. */
  begin(matrix: Matrix, halfWidth: number = 0, metric?: Matrix): void {
    this.matrix = matrix;
    this.halfWidth = Math.min(halfWidth, WIDEST_PEN);
    this.metric = metric;
    this.pending = false;
    this.path.reset();
  }

  append(shape: Shape, matrix: Matrix): void {
    this.matrix = matrix;
    if (this.metric) this.lengthScale = evenScaleOf(multiply(this.metric, matrix));
    if (shape.form === Form.Path) this.followVerbs(shape.data, shape.start, shape.end);
    else if (shape.form === Form.Circle || this.metric) traceShape(shape, this);
    else this.followPoints(shape);
  }

  end(): FlatPath {
    this.path.endSubpath();
    return this.path;
  }

  moveTo(x: number, y: number): void {
    const m = this.matrix;
    this.path.endSubpath();
    this.x = m[0] * x + m[2] * y + m[4];
    this.y = m[1] * x + m[3] * y + m[5];
    this.pending = true;
  }

  lineTo(x: number, y: number): void {
    const m = this.matrix;
    this.step(m[0] * x + m[2] * y + m[4], m[1] * x + m[3] * y + m[5]);
  }

  quadTo(controlX: number, controlY: number, x: number, y: number): void {
    const { matrix: m, curve } = this;
    for (let axis = 0; axis < 2; axis++) {
      const p0 = axis ? this.y : this.x;
      const p1 = m[axis] * controlX + m[2 + axis] * controlY + m[4 + axis];
      const p2 = m[axis] * x + m[2 + axis] * y + m[4 + axis];
      curve[axis] = p0;
      curve[2 + axis] = 2 * (p1 - p0);
      curve[4 + axis] = p0 - 2 * p1 + p2;
      curve[6 + axis] = 0;
    }
    this.followPolynomial();
  }

  cubicTo(x1: number, y1: number, x2: number, y2: number, x: number, y: number): void {
    const { matrix: m, curve } = this;
    for (let axis = 0; axis < 2; axis++) {
      const p0 = axis ? this.y : this.x;
      const p1 = m[axis] * x1 + m[2 + axis] * y1 + m[4 + axis];
      const p2 = m[axis] * x2 + m[2 + axis] * y2 + m[4 + axis];
      const p3 = m[axis] * x + m[2 + axis] * y + m[4 + axis];
      curve[axis] = p0;
      curve[2 + axis] = 3 * (p1 - p0);
      curve[4 + axis] = 3 * (p0 - 2 * p1 + p2);
      curve[6 + axis] = p3 - p0 + 3 * (p1 - p2);
    }
    this.followPolynomial();
  }

  arcTo(x: number, y: number, ux: number, uy: number, vx: number, vy: number, start: number, sweep: number): void {
    const { matrix: m, curve: c } = this;
    c[0] = m[0] * x + m[2] * y + m[4];
    c[1] = m[1] * x + m[3] * y + m[5];
    c[2] = m[0] * ux + m[2] * uy;
    c[3] = m[1] * ux + m[3] * uy;
    c[4] = m[0] * vx + m[2] * vy;
    c[5] = m[1] * vx + m[3] * vy;
    const longerAxis = Math.max(c[2] * c[2] + c[3] * c[3], c[4] * c[4] + c[5] * c[5]);
    const radius = Math.sqrt(longerAxis + Math.abs(c[2] * c[4] + c[3] * c[5]));
    this.isArc = true;
    // However small, a circle keeps five sides.
    this.bend = Math.max(radius + this.halfWidth, 5 * TOLERANCE);
    const from = start % FULL_TURN;
    this.followCurve(from, from + sweep);
  }

  close(): void {
    const { path } = this;
    if (this.pending) this.step(this.x, this.y);
    if (!path.isOpen) return;
    const first = 2 * path.starts[path.subpathCount];
    const x = path.points[first],
      y = path.points[first + 1];
    // A curve comes back to its start only within rounding, and a sliver of a side would get a join of its own.
    if (2 * path.pointCount > first + 2 && Math.abs(x - this.x) + Math.abs(y - this.y) < 1e-4) {
      path.points[2 * path.pointCount - 2] = this.x = x;
      path.points[2 * path.pointCount - 1] = this.y = y;
    } else {
      this.step(x, y);
    }
    path.endSubpath(CLOSED);
  }

  /** The commonest shape by far, so it has a loop of its own. */
  private followPoints({ form, data, start, end }: Shape): void {
    const { path, matrix: m } = this;
    const a = m[0],
      b = m[1],
      c = m[2],
      d = m[3],
      e = m[4],
      f = m[5];
    path.endSubpath();
    for (let i = start; i < end; i += 2) path.add(a * data[i] + c * data[i + 1] + e, b * data[i] + d * data[i + 1] + f);
    if (form === Form.Polygon)
      path.add(a * data[start] + c * data[start + 1] + e, b * data[start] + d * data[start + 1] + f);
    path.endSubpath(form === Form.Polygon ? CLOSED : 0);
    this.pending = false;
  }

  private followVerbs(d: ArrayLike<number>, start: number, end: number): void {
    for (let i = start; i < end;) {
      if (d[i] === Verb.Bounds && !this.metric && (i = this.followStretches(d, i, end)) === end) break;
      const verb = d[i];
      let next = i + verbLength(d, i);
      if (verb === Verb.Lines) this.followLines(d, i + 2, next);
      else if (verb === Verb.Quad) this.quadTo(d[i + 1], d[i + 2], d[i + 3], d[i + 4]);
      else if (verb === Verb.Move) this.moveTo(d[i + 1], d[i + 2]);
      else if (verb === Verb.Close) this.close();
      else if (verb === Verb.Cubic) this.cubicTo(d[i + 1], d[i + 2], d[i + 3], d[i + 4], d[i + 5], d[i + 6]);
      else if (verb === Verb.Arc)
        this.arcTo(d[i + 1], d[i + 2], d[i + 3], d[i + 4], d[i + 5], d[i + 6], d[i + 7], d[i + 8]);
      else if (verb === Verb.Subpaths) next += this.canSkip(d, i + 1, 0) ? d[i + 5] : 0;
      else next = this.followStretch(d, i, next);
      i = next;
    }
  }

  private followLines(data: ArrayLike<number>, start: number, end: number): void {
    if (this.metric || this.pending) {
      for (let i = start; i < end; i += 2) this.lineTo(data[i], data[i + 1]);
    } else if (end > start) {
      const { path } = this;
      path.addTransformed(data, start, end, this.matrix);
      this.x = path.points[2 * path.pointCount - 2];
      this.y = path.points[2 * path.pointCount - 1];
    }
  }

  /**
   * Follows or skips the `Bounds` from one on, with their straight contents, and gives the first verb of another kind.
   * Those that lie beyond one side of the window become a single step. It is most of a contour map's tile.
   */
  private followStretches(d: ArrayLike<number>, at: number, end: number): number {
    const { path, matrix: m, left, top, right, bottom } = this;
    const xx = m[0] / 2,
      xy = m[1] / 2,
      yx = m[2] / 2,
      yy = m[3] / 2,
      e = m[4],
      f = m[5];
    if (this.pending) this.step(this.x, this.y);
    let sharedSides = 0;
    while (at < end) {
      if (d[at] === Verb.Lines) {
        const next = at + 2 + 2 * (d[at + 1] | 0);
        path.addTransformed(d, at + 2, next, m);
        sharedSides = 0;
        at = next;
        continue;
      }
      if (d[at] !== Verb.Bounds) break;
      const sumX = d[at + 3] + d[at + 1],
        sumY = d[at + 4] + d[at + 2];
      const width = d[at + 3] - d[at + 1],
        height = d[at + 4] - d[at + 2];
      const x = xx * sumX + yx * sumY + e,
        y = xy * sumX + yy * sumY + f;
      const halfX = Math.abs(xx) * width + Math.abs(yx) * height,
        halfY = Math.abs(xy) * width + Math.abs(yy) * height;
      const sides =
        +(x + halfX < left) | (+(x - halfX > right) << 1) | (+(y + halfY < top) << 2) | (+(y - halfY > bottom) << 3);
      if (sides !== 0 || (2 * halfX < NEGLIGIBLE && 2 * halfY < NEGLIGIBLE)) {
        // The step in hand goes on to this box's end if both lie beyond one side.
        if ((sharedSides &= sides) !== 0) path.pointCount--;
        const before = path.pointCount;
        path.add(m[0] * d[at + 6] + m[2] * d[at + 7] + e, m[1] * d[at + 6] + m[3] * d[at + 7] + f);
        sharedSides = path.pointCount > before ? sharedSides || sides : 0;
        at += d[at + 5] | 0;
      }
      at += BOUNDS_LENGTH;
    }
    this.x = path.points[2 * path.pointCount - 2];
    this.y = path.points[2 * path.pointCount - 1];
    return at;
  }

  /** The same for one `Bounds` of a path that is measured. Gives where it ends. Either way it adds its stored length. */
  private followStretch(d: ArrayLike<number>, at: number, content: number): number {
    const { path } = this;
    const end = content + d[at + 5];
    const length = d[at + 8] * this.lengthScale;
    if (!(length >= 0)) return content;
    if (this.pending) this.step(this.x, this.y);
    const first = path.pointCount - 1;
    const before = path.distances[first];
    if (this.canSkip(d, at + 1, NEGLIGIBLE)) this.lineTo(d[at + 6], d[at + 7]);
    else if (d[content] === Verb.Bounds) return content;
    else this.followVerbs(d, content, end);
    const { distances } = path;
    const stretch = length / (distances[path.pointCount - 1] - before);
    for (let i = first + 1; i < path.pointCount - 1; i++) distances[i] = before + (distances[i] - before) * stretch;
    distances[path.pointCount - 1] = before + length;
    return end;
  }

  /** Whether the box at `at` is outside the window, or smaller than `negligible` pixels. */
  private canSkip(d: ArrayLike<number>, at: number, negligible: number): boolean {
    const m = this.matrix;
    const localX = (d[at] + d[at + 2]) / 2,
      localY = (d[at + 1] + d[at + 3]) / 2;
    const x = m[0] * localX + m[2] * localY + m[4],
      y = m[1] * localX + m[3] * localY + m[5];
    const halfX = Math.abs(m[0]) * (localX - d[at]) + Math.abs(m[2]) * (localY - d[at + 1]);
    const halfY = Math.abs(m[1]) * (localX - d[at]) + Math.abs(m[3]) * (localY - d[at + 1]);
    return 2 * Math.max(halfX, halfY) < negligible || this.misses(x - halfX, y - halfY, x + halfX, y + halfY);
  }

  private misses(minX: number, minY: number, maxX: number, maxY: number): boolean {
    return !(maxX >= this.left && minX <= this.right && maxY >= this.top && minY <= this.bottom);
  }

  private step(x: number, y: number): void {
    const { path, metric } = this;
    if (this.pending) {
      path.add(this.x, this.y);
      path.distances[path.pointCount - 1] = 0;
      this.pending = false;
    }
    if (metric) {
      const distance = path.distances[path.pointCount - 1] + lengthIn(metric, x - this.x, y - this.y);
      path.add(x, y);
      path.distances[path.pointCount - 1] = distance;
    } else {
      path.add(x, y);
    }
    this.x = x;
    this.y = y;
  }

  private followPolynomial(): void {
    const c = this.curve;
    const endX = c[4] + 3 * c[6],
      endY = c[5] + 3 * c[7];
    this.isArc = false;
    this.bend = 2 * Math.sqrt(Math.max(c[4] * c[4] + c[5] * c[5], endX * endX + endY * endY)) + 4 * this.halfWidth;
    this.followCurve(0, 1);
  }

  private followCurve(from: number, to: number): void {
    if (this.pending) this.step(this.x, this.y);
    const steps = this.stepsFor(from, to);
    const first = this.path.pointCount;
    if (steps <= MAX_STEPS) this.followEvenly(from, to, steps, true, true);
    else this.followHalves(from, to, this.metric ? this.lengthOf(from, to, 64) : 0, true, true, 0);
    if (this.halfWidth > 1) this.path.markSmooth(first, this.path.pointCount - 1);
  }

  private stepsFor(from: number, to: number): number {
    return Math.ceil(Math.abs(to - from) * Math.sqrt(this.bend / (8 * TOLERANCE))) || 1;
  }

  /** `length` is shared out between the halves, so a point's distance is the same whichever parts were skipped. */
  private followHalves(
    from: number,
    to: number,
    length: number,
    isFirst: boolean,
    isLast: boolean,
    depth: number,
  ): void {
    const { path, x: x0, y: y0 } = this;
    const x1 = this.at(to, 0),
      y1 = this.at(to, 1);
    const stray = (this.bend * (to - from) ** 2) / 8;
    const outside = this.misses(
      Math.min(x0, x1) - stray,
      Math.min(y0, y1) - stray,
      Math.max(x0, x1) + stray,
      Math.max(y0, y1) + stray,
    );
    const isRough =
      outside || depth > 40 || this.widePen?.takesChord(x0, y0, x1, y1, stray, this.isArc ? this.curve : undefined);
    const steps = isRough ? 1 : this.stepsFor(from, to);
    if (steps > MAX_STEPS) {
      const middle = (from + to) / 2;
      let firstLength = 0;
      if (this.metric) {
        const estimate = this.lengthOf(from, middle, 4);
        firstLength = (length * estimate) / (estimate + this.lengthOf(middle, to, 4)) || 0;
      }
      this.followHalves(from, middle, firstLength, isFirst, false, depth + 1);
      this.followHalves(middle, to, length - firstLength, false, isLast, depth + 1);
      return;
    }
    const first = path.pointCount - 1;
    this.followEvenly(from, to, steps, isFirst && !outside, isLast && !outside);
    if (!this.metric) return;
    const { distances } = path;
    const stretch = length / (distances[path.pointCount - 1] - distances[first]);
    if (!Number.isFinite(stretch)) return;
    for (let i = first + 1; i < path.pointCount; i++)
      distances[i] = distances[first] + (distances[i] - distances[first]) * stretch;
  }

  private followEvenly(from: number, to: number, steps: number, isFirst: boolean, isLast: boolean): void {
    const c = this.curve;
    const delta = (to - from) / steps;
    // Ever shorter steps towards a curve's ends set a wide pen square to them.
    const halvings = this.halfWidth > 1 ? Math.log2((this.halfWidth * Math.abs(delta)) / TOLERANCE) | 0 : 0;
    if (isFirst) for (let k = halvings; k > 0; k--) this.stepTo(from + delta / 2 ** k);
    if (this.isArc) {
      const turnCos = Math.cos(delta),
        turnSin = Math.sin(delta);
      let cos = from === 0 ? 1 : Math.cos(from),
        sin = from === 0 ? 0 : Math.sin(from);
      for (let i = 1; i <= steps; i++) {
        const next = cos * turnCos - sin * turnSin;
        sin = sin * turnCos + cos * turnSin;
        cos = next;
        if (i === steps && isLast) for (let k = 1; k <= halvings; k++) this.stepTo(to - delta / 2 ** k);
        this.step(c[0] + c[2] * cos + c[4] * sin, c[1] + c[3] * cos + c[5] * sin);
      }
      return;
    }
    for (let i = 1; i <= steps; i++) {
      const t = from + i * delta;
      if (i === steps && isLast) for (let k = 1; k <= halvings; k++) this.stepTo(to - delta / 2 ** k);
      this.step(c[0] + t * (c[2] + t * (c[4] + t * c[6])), c[1] + t * (c[3] + t * (c[5] + t * c[7])));
    }
  }

  private stepTo(t: number): void {
    this.step(this.at(t, 0), this.at(t, 1));
  }

  private at(t: number, axis: 0 | 1): number {
    const c = this.curve;
    if (this.isArc) return c[axis] + c[2 + axis] * Math.cos(t) + c[4 + axis] * Math.sin(t);
    return c[axis] + t * (c[2 + axis] + t * (c[4 + axis] + t * c[6 + axis]));
  }

  private lengthOf(from: number, to: number, chords: number): number {
    let length = 0,
      x = this.at(from, 0),
      y = this.at(from, 1);
    for (let i = 1; i <= chords; i++) {
      const t = from + ((to - from) * i) / chords;
      const nextX = this.at(t, 0),
        nextY = this.at(t, 1);
      length += lengthIn(this.metric ?? IDENTITY, nextX - x, nextY - y);
      x = nextX;
      y = nextY;
    }
    return length;
  }
}

function lengthIn(metric: Matrix, dx: number, dy: number): number {
  const x = metric[0] * dx + metric[2] * dy,
    y = metric[1] * dx + metric[3] * dy;
  return Math.sqrt(x * x + y * y);
}

/** NaN if it depends on the direction. */
function evenScaleOf(m: Matrix): number {
  const across = m[0] * m[0] + m[1] * m[1];
  const unevenness = Math.abs(m[2] * m[2] + m[3] * m[3] - across) + Math.abs(m[0] * m[2] + m[1] * m[3]);
  return unevenness < 1e-9 * across ? Math.sqrt(across) : NaN;
}
