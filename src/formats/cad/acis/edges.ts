// From an edge, its two vertices and its curve to a wire.
import { FULL_TURN } from '../../../geometry/matrix.js';
import type { Vector } from '../model/entities.js';
import { along, cross, dot, lengthOf, scaled, unit } from '../model/space.js';
import { readSplineCurve, type BSpline, type Effort } from './b-splines.js';
import { ValueReader, isSet, subtypeOf, type AcisFile, type AcisRecord, type Value } from './records.js';
import { breaksBetween, distanceBetween, fittedWire, pointOnArc, type ArcWire, type Wire } from './wires.js';

const MAX_HELIX_TURNS = 10_000;

export interface Edge {
  readonly wire: Wire;
  /** The wire runs from the edge's end to its start. */
  readonly backwards: boolean;
  /** Its curve is of a kind that cannot be followed, and the wire is its chord. */
  readonly straightened?: boolean;
}

type Ends = readonly [Vector, Vector];
type Range = readonly [number, number];

/** Undefined for an edge that is only a point, such as a cone's tip. Throws a `RangeError` if it is damaged. */
export function readEdge({ links, values }: AcisRecord, file: AcisFile, effort: Effort): Edge | undefined {
  const curve = file.records[links[3]];
  if (links[3] === -1) return undefined;
  if (!curve) throw new RangeError('An edge has no curve');
  const start = pointOf(links[0], file);
  const end = pointOf(links[1], file);
  if (curve.type === 'straight-curve') return { wire: { kind: 'line', points: [start, end] }, backwards: false };

  // Before version 5 an edge has no parameters, only its sense.
  const [first, second] = values;
  const hasRange = typeof first === 'number' && typeof second === 'number';
  const isEllipse = curve.type === 'ellipse-curve';
  const backwards = isSet(values[hasRange ? 2 : 0]) !== (!isEllipse && isSet(curve.values[0]));
  const ends: Ends = backwards ? [end, start] : [start, end];
  const range: Range | undefined = hasRange ? (backwards ? [-second, -first] : [first, second]) : undefined;
  const wire = isEllipse ? arcOf(curve, ends, range) : freeCurveOf(subtypeOf(curve, file), ends, range, effort);
  return { wire: wire ?? { kind: 'line', points: ends }, backwards, straightened: !wire };
}

function pointOf(vertex: number, { records }: AcisFile): Vector {
  return new ValueReader(records[records[vertex]?.links[1] ?? -1]?.values ?? []).vector();
}

export interface Ellipse extends Pick<ArcWire, 'center' | 'u' | 'v'> {
  readonly normal: Vector;
}

export function readEllipse(reader: ValueReader): Ellipse {
  const [center, normal, u] = [reader.vector(), unit(reader.vector()), reader.vector()];
  return { center, normal, u, v: scaled(cross(normal, u), reader.number()) };
}

export function angleOn({ center, u, v }: Ellipse, point: Vector): number {
  const x = point[0] - center[0],
    y = point[1] - center[1],
    z = point[2] - center[2];
  return Math.atan2((x * v[0] + y * v[1] + z * v[2]) / dot(v, v), (x * u[0] + y * u[1] + z * u[2]) / dot(u, u)) || 0;
}

function arcOf(curve: AcisRecord, [from, to]: Ends, range: Range | undefined): Wire {
  const ellipse = readEllipse(new ValueReader(curve.values));
  const start = angleOn(ellipse, from);
  const measured = (angleOn(ellipse, to) - start + FULL_TURN) % FULL_TURN;
  // Ends that all but meet may be those of a whole turn or of a sliver.
  const nearlyMeet = Math.min(measured, FULL_TURN - measured) < 1e-6;
  const isSliver = range !== undefined && Math.abs(range[1] - range[0]) < 1e-3 && distanceBetween(from, to) > 0;
  return { kind: 'arc', ...ellipse, start, sweep: nearlyMeet ? (isSliver ? 0 : FULL_TURN) : measured };
}

function freeCurveOf(values: readonly Value[], ends: Ends, range: Range | undefined, effort: Effort): Wire | undefined {
  const spline = readSplineCurve(values, effort);
  if (spline) return splineBetween(spline, ends, range);
  return values[0] === 'helix_int_cur' && range ? helixBetween(values, ends, range, effort) : undefined;
}

function splineBetween(spline: BSpline, ends: Ends, range: Range | undefined): Wire {
  const { start, end, breaks } = spline.bases[0];
  const period = end - start;
  const size = distanceBetween(spline.pointAt(start), spline.pointAt(start + 0.4 * period));
  const isClosed = distanceBetween(spline.pointAt(start), spline.pointAt(end)) < 1e-5 * size;
  let [from, to] = range ?? ends.map((point) => nearestParameter(spline, point));
  if (!isClosed) {
    [from, to] = [from, to].map((t) => Math.max(start, Math.min(end, t)));
    return fittedWire((t) => spline.pointAt(t), breaksBetween(from, to, breaks));
  }
  const length = to - from > 1e-7 * period ? Math.min(period, to - from) : period + Math.min(0, to - from);
  const wrapped = (t: number): number => t - Math.floor((t - start) / period) * period;
  from = wrapped(from);
  return fittedWire((t) => spline.pointAt(wrapped(t)), breaksBetween(from, from + length, breaks, period));
}

function nearestParameter(spline: BSpline, point: Vector): number {
  const { start, end, breaks } = spline.bases[0];
  const NARROWINGS = 12;
  let [low, high, nearest] = [start, end, start];
  for (let round = 0, steps = 8 * breaks.length; round < NARROWINGS; round++, steps = 8) {
    const step = (high - low) / steps;
    for (let i = 0, least = Infinity; i <= steps; i++) {
      const distance = distanceBetween(spline.pointAt(low + i * step), point);
      if (distance < least) [least, nearest] = [distance, low + i * step];
    }
    [low, high] = [Math.max(start, nearest - step), Math.min(end, nearest + step)];
  }
  return nearest;
}

/** A helix is saved as its formula alone. Undefined unless that passes through the edge's ends. */
function helixBetween(values: readonly Value[], ends: Ends, [from, to]: Range, effort: Effort): Wire | undefined {
  const reader = new ValueReader(values, typeof values[1] === 'number' ? 2 : 1);
  const [first] = reader.interval();
  const [center, u, v, pitch] = [reader.vector(), reader.vector(), reader.vector(), reader.vector()];
  const taper = reader.number();
  const quarters = Math.ceil((4 * (to - from)) / FULL_TURN);
  if (!(quarters > 0 && quarters <= 4 * MAX_HELIX_TURNS)) return undefined;
  for (const origin of [0, first]) {
    const pointAt = (t: number): Vector => {
      effort.spend(50);
      const turns = (t - origin) / FULL_TURN;
      const spread = 1 + taper * turns;
      return pointOnArc({ center: along(center, pitch, turns), u: scaled(u, spread), v: scaled(v, spread) }, t);
    };
    if (![from, to].every((t, i) => distanceBetween(pointAt(t), ends[i]) < 1e-2 * lengthOf(u))) continue;
    const breaks = Array.from({ length: quarters + 1 }, (_, i) => from + ((to - from) * i) / quarters);
    return fittedWire(pointAt, breaks);
  }
  return undefined;
}
