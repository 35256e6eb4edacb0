// The lines of constant parameter that show a curved face in a wireframe, cut to the face's boundary.
import { FULL_TURN, type Point } from '../../../geometry/matrix.js';
import type { Vector } from '../model/entities.js';
import { along, difference, scaled } from '../model/space.js';
import { confined, type Axis, type Surface } from './surfaces.js';
import { breaksBetween, fittedWire, type Wire } from './wires.js';

/** A line nearer than this share of its axis to the boundary lies on it, and is drawn already as an edge. */
const MARGIN = 2e-4;

/** Where the boundary crosses a line, and whether the face begins or ends there. */
interface Crossing {
  readonly at: number;
  readonly entering: boolean;
}

/**
 * `count` lines to a whole turn, or to a spline's whole range. Each of `borders` follows an edge with the face on its
 * left, seen from the side that the face looks to.
 */
export function isolinesOf(surface: Surface, borders: Vector[][], reversed: boolean, count: number): Wire[] {
  const boundary = new Boundary(surface, borders, surface.inverted !== reversed);
  if (borders.length > 0 && boundary.isEmpty) return [];
  const wires: Wire[] = [];
  for (let fixed = 0; fixed < 2; fixed++) {
    const axis = surface.axes[fixed];
    for (const level of levelsOf(axis, count)) {
      const pointAt = (t: number): Vector => (fixed ? surface.pointAt(t, level) : surface.pointAt(level, t));
      for (const span of boundary.spansAlong(fixed, level, MARGIN * (axis.end - axis.start)))
        wires.push(wireAlong(surface.axes[1 - fixed], pointAt, span[0], span[1]));
    }
  }
  return wires;
}

function levelsOf({ start, end, closed, form }: Axis, count: number): number[] {
  const levels: number[] = [];
  const step = (form === 'arc' ? FULL_TURN : end - start) / count;
  for (let i = 0; i < count && form !== 'line'; i++) {
    const level = form === 'arc' ? (i - Math.floor(count / 2)) * step : start + i * step;
    if (closed || (level > start + step / 100 && level < end - step / 100)) levels.push(level);
  }
  return levels;
}

function wireAlong({ start, end, closed, form }: Axis, pointAt: (t: number) => Vector, from: number, to: number): Wire {
  if (form === 'line') return { kind: 'line', points: [pointAt(from), pointAt(to)] };
  if (form !== 'arc') return fittedWire(pointAt, breaksBetween(from, to, form, closed ? end - start : undefined));
  const center = scaled(along(pointAt(0), pointAt(Math.PI)), 0.5);
  const [u, v] = [0, Math.PI / 2].map((angle) => difference(pointAt(angle), center));
  return { kind: 'arc', center, u, v, start: from, sweep: to - from };
}

/** A face's edges in the parameters of its surface. Loops need not close: they may wind round it, or stop at a pole. */
class Boundary {
  private readonly axes: Surface['axes'];
  /** Four numbers each: both parameters of its start, then of its end. */
  private readonly segments: number[] = [];
  /** By the axis that lines keep their level on: where the boundary crosses one line across them. */
  private readonly probes: (Crossing[] | undefined)[] = [undefined, undefined];

  constructor(surface: Surface, borders: Vector[][], faceOnRight: boolean) {
    const { axes } = surface;
    this.axes = axes;
    for (const border of borders) {
      let from: Point | undefined;
      for (const point of border) {
        const to = surface.parametersOf(point, from);
        if (from && to) this.add(faceOnRight ? to : from, faceOnRight ? from : to);
        from = to;
      }
    }
  }

  get isEmpty(): boolean {
    return this.segments.length === 0;
  }

  /** The parts of a line that have the face on both sides. `fixed` is the axis on which it keeps its level. */
  spansAlong(fixed: number, level: number, margin: number): Point[] {
    const axis = this.axes[1 - fixed];
    const below = this.sideOf(fixed, level - margin);
    const above = this.sideOf(fixed, level + margin);
    if (below?.length === 0 || above?.length === 0) return [];
    // A hair aside, since edges that meet exactly on the line may leave a gap there.
    const stops = this.crossings(fixed, level + margin / 100);
    const spans: Point[] = [];
    for (let i = 0; i <= stops.length; i++) {
      const from = i > 0 ? stops[i - 1].at : axis.start;
      const to = i < stops.length ? stops[i].at : axis.end;
      const middle = (from + to) / 2;
      if (!(to - from > 1e-7 * Math.abs(middle) && to - from < Infinity)) continue;
      if ((below && !isInside(below, middle, axis)) || (above && !isInside(above, middle, axis))) continue;
      const last = spans.at(-1);
      if (last?.[1] === from) spans[spans.length - 1] = [last[0], to];
      else spans.push([from, to]);
    }
    return spans;
  }

  /** The crossings of a line, or undefined if all of it is on the face. */
  private sideOf(fixed: number, level: number): Crossing[] | undefined {
    const crossings = this.crossings(fixed, level);
    return crossings.length === 0 && this.holdsLine(fixed, level) ? undefined : crossings;
  }

  /** Takes the short way round. A long way is a leap across a pole. */
  private add(from: Point, to: Point): void {
    const u = nearestTo(from[0], to[0], this.axes[0]);
    const v = nearestTo(from[1], to[1], this.axes[1]);
    if (Number.isFinite(u + v)) this.segments.push(from[0], from[1], u, v);
  }

  private crossings(fixed: number, wanted: number): Crossing[] {
    const { segments } = this;
    const { start, end, closed } = this.axes[fixed];
    const period = end - start;
    const free = 1 - fixed;
    const crossings: Crossing[] = [];
    for (let i = 0; i < segments.length; i += 4) {
      const from = segments[i + fixed];
      const to = segments[i + 2 + fixed];
      const level = closed ? wanted + Math.round((from - wanted) / period) * period : wanted;
      if (from < level === to < level) continue;
      const share = (level - from) / (to - from);
      const at = confined(segments[i + free] + share * (segments[i + 2 + free] - segments[i + free]), this.axes[free]);
      crossings.push({ at, entering: to > from === (fixed === 0) });
    }
    return crossings.length > 1 ? crossings.sort(byPlace) : crossings;
  }

  /** For a line that meets no edge: one across it, which does, tells whether it is on the face. */
  private holdsLine(fixed: number, level: number): boolean {
    const axis = this.axes[fixed];
    return (
      this.isEmpty ||
      isInside((this.probes[fixed] ??= this.crossingsAtSteepest(1 - fixed)), confined(level, axis), axis)
    );
  }

  private crossingsAtSteepest(fixed: number): Crossing[] {
    const { segments } = this;
    let steepest = fixed;
    for (let i = fixed; i < segments.length; i += 4)
      if (Math.abs(segments[i + 2] - segments[i]) > Math.abs(segments[steepest + 2] - segments[steepest])) steepest = i;
    return this.crossings(fixed, 0.4 * segments[steepest] + 0.6 * segments[steepest + 2]);
  }
}

const byPlace = (a: Crossing, b: Crossing): number => a.at - b.at;

/** `to`, moved by whole turns. NaN if it is about half a turn away. */
function nearestTo(from: number, to: number, { start, end, closed }: Axis): number {
  if (!closed) return to;
  const turns = (to - from) / (end - start);
  return Math.abs(turns - Math.round(turns)) > 0.4 ? NaN : to - Math.round(turns) * (end - start);
}

function isInside(crossings: readonly Crossing[], at: number, { closed }: Axis): boolean {
  const before = crossings.findLast((crossing) => crossing.at <= at) ?? (closed ? crossings.at(-1) : undefined);
  return before ? before.entering : crossings[0]?.entering === false;
}
