import type { Box } from './box.js';
import { FULL_TURN } from './matrix.js';
import { Form, traceShape, type PathSink, type Shape } from './shape.js';

/** Bounds, and rough length and area, of one shape after another without garbage. A NaN in a shape spoils its length. */
export class ShapeMeter implements PathSink {
  minX = 0;
  minY = 0;
  maxX = 0;
  maxY = 0;
  length = 0;
  /** Signed. */
  area = 0;
  /** The current point. */
  x = 0;
  y = 0;
  private firstX = 0;
  private firstY = 0;
  /** Of the subpaths before the one in hand: their signed area, the sides that would close them, and their areas apart. */
  private earlierArea = 0;
  private closingLength = 0;
  private loopAreas = 0;

  measure(shape: Shape): this {
    this.reset();
    const { form, data, start, end } = shape;
    if (form === Form.Circle && end - start === 3) {
      const radius = Math.abs(data[start + 2]);
      this.include(data[start] - radius, data[start + 1] - radius);
      this.include(data[start] + radius, data[start + 1] + radius);
      this.length = FULL_TURN * radius;
      this.area = Math.PI * radius * radius;
    } else {
      traceShape(shape, this);
    }
    return this;
  }

  reset(): void {
    this.minX = this.minY = Infinity;
    this.maxX = this.maxY = -Infinity;
    this.length = this.area = this.earlierArea = this.closingLength = this.loopAreas = 0;
    this.x = this.y = this.firstX = this.firstY = 0;
  }

  box(): Box {
    return [this.minX, this.minY, this.maxX, this.maxY];
  }

  include(x: number, y: number): void {
    if (x < this.minX) this.minX = x;
    if (x > this.maxX) this.maxX = x;
    if (y < this.minY) this.minY = y;
    if (y > this.maxY) this.maxY = y;
    this.length += 0 * (x + y);
  }

  /** With every subpath closed. */
  outlineLength(): number {
    return this.length + this.closingLength + this.gap();
  }

  /** Loops that run opposite ways are taken for holes, unless they cancel wholly: those lie side by side. */
  filledArea(): number {
    const apart = this.loopAreas + Math.abs(this.area - this.earlierArea);
    return Math.abs(this.area) > 1e-6 * apart ? Math.abs(this.area) : apart;
  }

  private gap(): number {
    return Math.sqrt((this.x - this.firstX) ** 2 + (this.y - this.firstY) ** 2);
  }

  moveTo(x: number, y: number): void {
    this.closingLength += this.gap();
    this.loopAreas += Math.abs(this.area - this.earlierArea);
    this.earlierArea = this.area;
    this.include((this.x = this.firstX = x), (this.y = this.firstY = y));
  }

  lineTo(x: number, y: number): void {
    const dx = x - this.x,
      dy = y - this.y;
    this.length += Math.sqrt(dx * dx + dy * dy);
    this.area += ((this.x - this.firstX) * dy - (this.y - this.firstY) * dx) / 2;
    this.include((this.x = x), (this.y = y));
  }

  linesTo(data: ArrayLike<number>, from: number, to: number): void {
    const { firstX, firstY } = this;
    let { x, y, minX, minY, maxX, maxY, length, area } = this;
    for (let i = from | 0; i < to; i += 2) {
      const dx = data[i] - x,
        dy = data[i + 1] - y;
      area += ((x - firstX) * dy - (y - firstY) * dx) / 2;
      x = data[i];
      y = data[i + 1];
      length += Math.sqrt(dx * dx + dy * dy) + 0 * (x + y);
      if (x < minX) minX = x;
      if (x > maxX) maxX = x;
      if (y < minY) minY = y;
      if (y > maxY) maxY = y;
    }
    this.x = x;
    this.y = y;
    this.minX = minX;
    this.minY = minY;
    this.maxX = maxX;
    this.maxY = maxY;
    this.length = length;
    this.area = area;
  }

  quadTo(x1: number, y1: number, x: number, y: number): void {
    this.cubicTo((this.x + 2 * x1) / 3, (this.y + 2 * y1) / 3, (x + 2 * x1) / 3, (y + 2 * y1) / 3, x, y);
  }

  /** The control points of the curve's two halves hold it, far more closely than its own. */
  cubicTo(x1: number, y1: number, x2: number, y2: number, x: number, y: number): void {
    const { x: x0, y: y0, length: before } = this;
    this.lineTo((x0 + x1) / 2, (y0 + y1) / 2);
    this.lineTo((x0 + 2 * x1 + x2) / 4, (y0 + 2 * y1 + y2) / 4);
    this.lineTo((x1 + 2 * x2 + x) / 4, (y1 + 2 * y2 + y) / 4);
    this.lineTo((x2 + x) / 2, (y2 + y) / 2);
    this.lineTo(x, y);
    // Its length is very nearly halfway between that of those points and that of the halves' chords.
    const middleX = (x0 + 3 * (x1 + x2) + x) / 8,
      middleY = (y0 + 3 * (y1 + y2) + y) / 8;
    const chords =
      Math.sqrt((middleX - x0) ** 2 + (middleY - y0) ** 2) + Math.sqrt((x - middleX) ** 2 + (y - middleY) ** 2);
    this.length = (this.length + before + chords) / 2;
  }

  arcTo(x: number, y: number, ux: number, uy: number, vx: number, vy: number, start: number, sweep: number): void {
    const from = Math.min(start, start + sweep);
    const span = Math.abs(sweep);
    const rightmost = vx === 0 && ux > 0 ? 0 : Math.atan2(vx, ux);
    const topmost = uy === 0 && vy > 0 ? Math.PI / 2 : Math.atan2(vy, uy);
    const halfWidth = Math.sqrt(ux * ux + vx * vx),
      halfHeight = Math.sqrt(uy * uy + vy * vy);
    if (passes(from, span, rightmost)) this.include(x + halfWidth, this.y);
    if (passes(from, span, rightmost + Math.PI)) this.include(x - halfWidth, this.y);
    if (passes(from, span, topmost)) this.include(this.x, y + halfHeight);
    if (passes(from, span, topmost + Math.PI)) this.include(this.x, y - halfHeight);
    const cos = Math.cos(start + sweep),
      sin = Math.sin(start + sweep);
    const length = this.length + span * Math.sqrt((halfWidth * halfWidth + halfHeight * halfHeight) / 2);
    this.lineTo(x + ux * cos + vx * sin, y + uy * cos + vy * sin);
    this.length = length + 0 * this.length;
    this.area += ((ux * vy - uy * vx) * (sweep - Math.sin(sweep))) / 2;
  }

  close(): void {
    this.lineTo(this.firstX, this.firstY);
  }
}

function passes(from: number, span: number, angle: number): boolean {
  return angle - from - FULL_TURN * Math.floor((angle - from) / FULL_TURN) <= span;
}

const meter = new ShapeMeter();

export function shapeBounds(shape: Shape): Box {
  return meter.measure(shape).box();
}
