// The B-splines that ACIS stores for a free-form curve or surface, whether exact or as a close fit.
import type { Vector } from '../model/entities.js';
import { ValueReader, type Value } from './records.js';

const MAX_DEGREE = 25;
/** Terms summed for one model: several seconds, and a hundred times what the largest seen need. */
export const MAX_SPLINE_WORK = 300_000_000;
/** Thirty times what those seen need. */
const WORK_PER_BYTE = 500;

/** A small model can ask for one large spline again and again, and a drawing can hold many such models. */
export class Effort {
  private spent = 0;

  get isSpent(): boolean {
    return this.spent > MAX_SPLINE_WORK;
  }

  /** Before each model of a drawing. What earlier ones spent is made up only as far as its size warrants. */
  renewFor(bytes: number): void {
    this.spent = Math.max(0, Math.min(this.spent, MAX_SPLINE_WORK) - bytes * WORK_PER_BYTE);
  }

  spend(terms: number): void {
    this.spent += terms;
    if (this.isSpent) throw new RangeError('The model is too intricate');
  }
}

/** The knots of one direction. */
export class Basis {
  readonly degree: number;
  /** Of control points. */
  readonly count: number;
  /** The distinct knots, from the start of the range to its end. */
  readonly breaks: number[] = [];
  /** After `locate`, what each control point of the span contributes. */
  readonly shares: Float64Array;
  private readonly knots: number[] = [];
  /** What `locate` was last asked and gave. Along a line on a surface, one parameter stays the same. */
  private located = NaN;
  private first = 0;

  constructor(reader: ValueReader, degree: number, distinctKnots: number) {
    if (!(Number.isInteger(degree) && degree >= 1 && degree <= MAX_DEGREE)) throw damaged();
    const { knots, breaks } = this;
    for (let i = 0; i < distinctKnots; i++) {
      const knot = reader.number();
      const repeats = reader.number();
      if ((i > 0 && knot < breaks[i - 1]) || repeats > degree + 1) throw damaged();
      breaks.push(knot);
      // ACIS leaves the outermost knot off each end.
      const isEnd = i === 0 || i === distinctKnots - 1;
      for (let n = isEnd ? degree + 1 : repeats; n > 0; n--) knots.push(knot);
    }
    this.degree = degree;
    this.count = knots.length - degree - 1;
    this.shares = new Float64Array(degree + 1);
    if (!(this.end > this.start)) throw damaged();
  }

  get start(): number {
    return this.breaks[0];
  }

  get end(): number {
    return this.breaks[this.breaks.length - 1];
  }

  /** Sets `shares` for a parameter, and gives the first control point that they apply to. */
  locate(t: number): number {
    if (t === this.located) return this.first;
    const { knots, degree, shares } = this;
    let span = degree;
    for (let last = this.count - 1; span < last;) {
      const middle = (span + last + 1) >> 1;
      if (knots[middle] <= t) span = middle;
      else last = middle - 1;
    }
    shares[0] = 1;
    for (let level = 1; level <= degree; level++) {
      let carried = 0;
      for (let i = 0; i < level; i++) {
        const low = knots[span + i + 1 - level];
        const high = knots[span + i + 1];
        const part = shares[i] / (high - low || 1);
        shares[i] = carried + (high - t) * part;
        carried = (t - low) * part;
      }
      shares[level] = carried;
    }
    this.located = t;
    return (this.first = span - degree);
  }
}

/** The shares of a curve's one row of control points. */
const ONE_ROW = Float64Array.of(1);

export class BSpline {
  private readonly across: Basis;
  private readonly up: Basis | undefined;

  /** One basis for a curve, two for a surface. Each control point is x, y, z and a weight. */
  constructor(
    readonly bases: readonly Basis[],
    private readonly points: Float64Array,
    private readonly effort: Effort,
  ) {
    this.across = bases[0];
    this.up = bases.at(1);
  }

  pointAt(u: number, v: number = 0): Vector {
    const { across, up, points } = this;
    const { degree, count, shares } = across;
    const rowShares = up ? up.shares : ONE_ROW;
    this.effort.spend((degree + 1) * (rowShares.length + degree));
    const first = across.locate(u) + (up ? up.locate(v) * count : 0);
    let x = 0;
    let y = 0;
    let z = 0;
    let mass = 0;
    for (let row = 0; row < rowShares.length; row++) {
      const rowShare = rowShares[row];
      for (let i = 0, at = 4 * (first + row * count); i <= degree; i++, at += 4) {
        const share = shares[i] * rowShare * points[at + 3];
        x += share * points[at];
        y += share * points[at + 1];
        z += share * points[at + 2];
        mass += share;
      }
    }
    return [x / mass, y / mass, z / mass];
  }
}

const isSplineStart = (value: Value): boolean => value === 'nubs' || value === 'nurbs';

/** Undefined for a curve that was saved without one. Any that come later in its values lie in a surface's parameters. */
export function readSplineCurve(values: readonly Value[], effort: Effort): BSpline | undefined {
  const LATEST_START = 4;
  const start = values.slice(0, LATEST_START).findIndex(isSplineStart);
  if (start < 0) return undefined;
  const reader = new ValueReader(values, start + 1);
  const degree = reader.number();
  reader.next();
  return readControlPoints(reader, [new Basis(reader, degree, reader.number())], values[start] === 'nurbs', effort);
}

/** A surface's has two degrees, which tells it from those of the curves that the surface was made from. */
export function readSplineSurface(values: readonly Value[], effort: Effort): BSpline | undefined {
  const start = values.findIndex((value, i) => isSplineStart(value) && typeof values[i + 2] === 'number');
  if (start < 0) return undefined;
  const reader = new ValueReader(values, start + 1);
  const degrees = [reader.number(), reader.number()];
  reader.skipKeywords();
  const bases = [reader.number(), reader.number()].map((count, axis) => new Basis(reader, degrees[axis], count));
  return readControlPoints(reader, bases, values[start] === 'nurbs', effort);
}

function readControlPoints(reader: ValueReader, bases: Basis[], rational: boolean, effort: Effort): BSpline {
  const count = bases[0].count * (bases.at(1)?.count ?? 1);
  if (3 * count > reader.remaining) throw damaged();
  effort.spend(4 * count);
  const points = new Float64Array(4 * count);
  for (let i = 0; i < 4 * count; i++) points[i] = i % 4 < 3 || rational ? reader.number() : 1;
  return new BSpline(bases, points, effort);
}

function damaged(): RangeError {
  return new RangeError('A spline is damaged');
}
