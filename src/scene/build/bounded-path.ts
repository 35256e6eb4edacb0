import { grown, nextCapacity } from '../../base/growth.js';
import { ShapeMeter } from '../../geometry/measure-shape.js';
import { Verb, traceShape, type PathSink, type Shape } from '../../geometry/shape.js';

/** Shapes of more numbers than this are worth the boxes. */
export const LONG_SHAPE = 256;
/** The numbers that fill one of the smallest boxes. */
const STRETCH_NUMBERS = 48;
/** Subpaths in the smallest box, and boxes in each larger one. */
const FAN_OUT = 12;

/** Some of a path's numbers, and what a box round them says. */
interface Part {
  readonly from: number;
  readonly to: number;
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;
  /** NaN where it is known only roughly. */
  readonly length: number;
  readonly endX: number;
  readonly endY: number;
}

/** A subpath's parts are its `Move`, the stretches that follow it, and perhaps a `Close`. */
interface Subpath extends Part {
  readonly stretches: readonly Part[];
}

const Scratch = { Cut: 0, Boxed: 1 } as const;
/** A line of some 50,000 points. Fresh memory for each would cost more than the work. */
const KEPT_NUMBERS = 2 ** 17;
const scratches: Float64Array[] = [];

function roomIn(scratch: number, numbers: number): Float64Array {
  return numbers > KEPT_NUMBERS ? new Float64Array(numbers) : (scratches[scratch] ??= new Float64Array(KEPT_NUMBERS));
}

/**
 * Rewrites a shape as a path with nested boxes round its parts, so that a picture pays only for the parts that it shows.
 * The numbers last until the next call.
 */
export function withBounds(shape: Shape): Float64Array {
  const cutter = new Cutter(shape.end - shape.start);
  traceShape(shape, cutter);
  cutter.endSubpath();
  const { numbers, subpaths } = cutter;
  const partCount = subpaths.reduce((sum, { stretches }) => sum + 1 + stretches.length, 0);
  // There are fewer than two boxes for each part.
  const out = roomIn(Scratch.Boxed, cutter.used + 2 * 9 * partCount);
  let used = 0;

  function copy(from: number, to: number): void {
    let at = used;
    while (from < to) out[at++] = numbers[from++];
    used = at;
  }

  function boxed(verb: number, part: Part, writeContent: () => void): void {
    const at = used;
    out[used++] = verb;
    out[used++] = part.minX;
    out[used++] = part.minY;
    out[used++] = part.maxX;
    out[used++] = part.maxY;
    used++;
    if (verb === Verb.Bounds) {
      out[used++] = part.endX;
      out[used++] = part.endY;
      out[used++] = part.length >= 0 ? part.length : -1;
    }
    const content = used;
    writeContent();
    out[at + 5] = used - content;
  }

  function nest<T extends Part>(verb: number, parts: readonly T[], write: (part: T) => void): void {
    if (parts.length <= FAN_OUT) return parts.forEach(write);
    let step = FAN_OUT;
    while (step * FAN_OUT < parts.length) step *= FAN_OUT;
    for (let first = 0; first < parts.length; first += step) {
      const group = parts.slice(first, first + step);
      boxed(verb, joined(group), () => nest(verb, group, write));
    }
  }

  nest(Verb.Subpaths, subpaths, ({ from, to, stretches }) => {
    if (stretches.length < 2) return copy(from, to);
    copy(from, stretches[0].from);
    nest(Verb.Bounds, stretches, (stretch) => boxed(Verb.Bounds, stretch, () => copy(stretch.from, stretch.to)));
    copy(stretches[stretches.length - 1].to, to);
  });
  return out.subarray(0, used);
}

function joined(parts: readonly Part[]): Part {
  let { minX, minY, maxX, maxY } = parts[0];
  let length = 0;
  for (const part of parts) {
    minX = Math.min(minX, part.minX);
    minY = Math.min(minY, part.minY);
    maxX = Math.max(maxX, part.maxX);
    maxY = Math.max(maxY, part.maxY);
    length += part.length;
  }
  const { to, endX, endY } = parts[parts.length - 1];
  return { from: parts[0].from, to, minX, minY, maxX, maxY, length, endX, endY };
}

const meter = new ShapeMeter();

/** Writes a path's verbs, cut into measured stretches. */
class Cutter implements PathSink {
  numbers: Float64Array;
  used = 0;
  readonly subpaths: Subpath[] = [];
  private stretches: Part[] = [];
  private subpathStart = 0;
  private stretchStart = 0;
  /** Where the count of the `Lines` in hand is, or -1. */
  private countAt = -1;

  constructor(expected: number) {
    this.numbers = roomIn(Scratch.Cut, Math.ceil(1.1 * expected) + STRETCH_NUMBERS);
  }

  moveTo(x: number, y: number): void {
    this.endSubpath();
    this.put(Verb.Move, x, y);
    this.startStretch(x, y);
  }

  lineTo(x: number, y: number): void {
    this.linesTo([x, y], 0, 2);
  }

  linesTo(data: ArrayLike<number>, from: number, to: number): void {
    for (let at = from | 0; at < to;) {
      if (this.countAt < 0) this.startLines();
      const { numbers, used } = this;
      const pairs = Math.max(1, (this.stretchStart + STRETCH_NUMBERS - used + 1) >> 1);
      const end = used + 2 * Math.min(pairs, (to - at + 1) >> 1);
      for (let i = used; i < end; i++) numbers[i] = data[at++];
      numbers[this.countAt] += (end - used) >> 1;
      meter.linesTo(numbers, used, (this.used = end));
      this.cutIfFull();
    }
  }

  quadTo(...operands: Parameters<PathSink['quadTo']>): void {
    this.put(Verb.Quad, ...operands);
    meter.quadTo(...operands);
    this.cutIfFull();
  }

  cubicTo(...operands: Parameters<PathSink['cubicTo']>): void {
    this.put(Verb.Cubic, ...operands);
    meter.cubicTo(...operands);
    this.cutIfFull();
  }

  arcTo(...operands: Parameters<PathSink['arcTo']>): void {
    const [, , ux, uy, vx, vy] = operands;
    const square = ux * ux + uy * uy;
    this.put(Verb.Arc, ...operands);
    meter.arcTo(...operands);
    if (Math.abs(vx * vx + vy * vy - square) + Math.abs(ux * vx + uy * vy) > 1e-6 * square) meter.length = NaN;
    this.cutIfFull();
  }

  close(): void {
    this.endStretch();
    this.put(Verb.Close);
    this.startStretch(this.numbers[this.subpathStart + 1], this.numbers[this.subpathStart + 2]);
  }

  endSubpath(): void {
    if (this.used === this.subpathStart) return;
    this.endStretch();
    const { stretches } = this;
    const whole = stretches.length > 0 ? joined(stretches) : this.measured();
    this.subpaths.push({ ...whole, from: this.subpathStart, to: this.used, stretches });
    this.stretches = [];
    this.subpathStart = this.used;
  }

  /** Leaves room for the rest of a stretch. */
  private put(...numbers: number[]): void {
    if (this.used + 2 * STRETCH_NUMBERS > this.numbers.length)
      this.numbers = grown(this.numbers, new Float64Array(nextCapacity(this.used) + 2 * STRETCH_NUMBERS));
    for (const number of numbers) this.numbers[this.used++] = number;
    this.countAt = -1;
  }

  private startLines(): void {
    this.put(Verb.Lines, 0);
    this.countAt = this.used - 1;
  }

  private cutIfFull(): void {
    if (this.used - this.stretchStart < STRETCH_NUMBERS) return;
    this.endStretch();
    this.startStretch(meter.x, meter.y);
  }

  private startStretch(x: number, y: number): void {
    this.stretchStart = this.used;
    this.countAt = -1;
    meter.reset();
    meter.moveTo(x, y);
  }

  private endStretch(): void {
    if (this.used > this.stretchStart) this.stretches.push(this.measured());
  }

  private measured(): Part {
    const { minX, minY, maxX, maxY, length, x, y } = meter;
    return { from: this.stretchStart, to: this.used, minX, minY, maxX, maxY, length, endX: x, endY: y };
  }
}
