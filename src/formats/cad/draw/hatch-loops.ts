import { lazy } from '../../../base/memo.js';
import type { Box } from '../../../geometry/box.js';
import { FULL_TURN, type Point } from '../../../geometry/matrix.js';
import { shapeBounds } from '../../../geometry/measure-shape.js';
import { Path } from '../../../geometry/path.js';
import { ringContains } from '../../../geometry/polygon.js';
import { beziersOf, traceBeziers } from '../../../geometry/spline.js';
import type { Hatch, HatchEdge, HatchLoop } from '../model/entities.js';
import { sweepBetween } from '../model/space.js';
import { segmentCount, traceSegments } from './curves.js';
import { samplesOf } from './samples.js';

const EXTERNAL = 1;
const TEXT_BOX = 8;
const OUTERMOST = 16;
/** Finding which loop lies in which takes the square of their number. Past this, the file's flags are believed. */
const MAX_LOOPS_TO_NEST = 2000;

/** An edge that can be drawn from either end, from a current point that is at that end. */
interface Piece {
  readonly ends: readonly [Point, Point];
  readonly trace: (path: Path, backwards: boolean) => void;
}

/** The loops that count under the hatch's island style, to be filled by the even-odd rule. */
export function hatchOutline(hatch: Hatch): Path {
  const { islands } = hatch;
  const loops = withoutStaleBoxes(hatch.loops);
  const paths = loops.map(loopPath);
  const outline = new Path();
  const deepest = islands === 'outer' ? 1 : 0;
  const depths = islands === 'normal' || loops.length <= deepest + 1 ? undefined : depthsOf(loops, paths);
  paths.forEach((path, i) => (!depths || depths[i] <= deepest) && outline.addShape(path));
  return outline;
}

/** The loop round a text is only ever a hole. It stays in the hatch after the text has been moved out. */
function withoutStaleBoxes(loops: readonly HatchLoop[]): readonly HatchLoop[] {
  const isBox = ({ flags }: HatchLoop): boolean => (flags & TEXT_BOX) !== 0;
  if (!loops.some(isBox) || loops.every(isBox) || loops.length > MAX_LOOPS_TO_NEST) return loops;
  const rings = loops.filter((loop) => !isBox(loop)).map((loop) => pointsOf(loopPath(loop)));
  return loops.filter((loop) => {
    if (!isBox(loop)) return true;
    const [minX, minY, maxX, maxY] = shapeBounds(loopPath(loop));
    return rings.some((ring) => ringContains(ring, (minX + maxX) / 2, (minY + maxY) / 2));
  });
}

function pointsOf(loop: Path): number[] {
  const subpaths = samplesOf(loop);
  return subpaths.length === 1 ? subpaths[0].points : subpaths.flatMap(({ points }) => points);
}

function loopPath({ edges }: HatchLoop): Path {
  const path = new Path();
  const [first] = edges;
  if (first?.type === 'polyline') return traceSegments(path, first, 0, segmentCount(first, true)).close();
  const pieces = edges.map((edge) => pieceOf(edge, edges.length === 1)).filter((piece) => piece !== undefined);
  for (let i = 0; i < pieces.length; i++) {
    const { 0: start, 1: end } = pieces[i].ends;
    // Edges should run head to tail, but some programs leave them as they were drawn.
    const forwardGap = i === 0 ? gapToEither(end, pieces.at(1)) : gap(start, path.x, path.y);
    const backwardGap = i === 0 ? gapToEither(start, pieces.at(1)) : gap(end, path.x, path.y);
    const backwards = backwardGap < forwardGap - 1e-3 * gap(start, end[0], end[1]) - 1e-9;
    const { 0: x, 1: y } = backwards ? end : start;
    if (i === 0 || x !== path.x || y !== path.y) path.lineTo(x, y);
    pieces[i].trace(path, backwards);
  }
  return path.close();
}

const gap = (from: Point, x: number, y: number): number => Math.hypot(from[0] - x, from[1] - y);

function gapToEither(from: Point, piece: Piece | undefined): number {
  return piece ? Math.min(gap(from, ...piece.ends[0]), gap(from, ...piece.ends[1])) : 0;
}

function pieceOf(edge: HatchEdge, alone: boolean): Piece | undefined {
  if (edge.type === 'line') {
    const ends = [edge.start, edge.end] as const;
    return { ends, trace: (path, backwards) => path.lineTo(ends[backwards ? 0 : 1][0], ends[backwards ? 0 : 1][1]) };
  }
  if (edge.type === 'spline') {
    const chain = beziersOf(edge);
    if (chain.length === 0) return undefined;
    const [[x0, y0], [x1, y1]] = [chain[0], chain[chain.length - 1]];
    return {
      ends: [
        [x0, y0],
        [x1, y1],
      ],
      trace: (path, backwards) => traceBeziers(path, backwards ? chain.toReversed() : chain),
    };
  }
  if (edge.type === 'polyline') return undefined;
  const {
    center: [x, y],
    majorAxis: [ux, uy],
    ratio,
    startAngle,
    endAngle,
  } = edge;
  const [vx, vy] = edge.counterClockwise ? [-uy * ratio, ux * ratio] : [uy * ratio, -ux * ratio];
  const parameterOf = (angle: number): number => Math.atan2(Math.sin(angle), Math.cos(angle) * ratio);
  const start = parameterOf(startAngle);
  const whole = sweepBetween(startAngle, endAngle) > FULL_TURN - 1e-9 || (alone && startAngle === endAngle);
  const sweep = whole ? FULL_TURN : sweepBetween(start, parameterOf(endAngle));
  const at = (t: number): Point => [x + ux * Math.cos(t) + vx * Math.sin(t), y + uy * Math.cos(t) + vy * Math.sin(t)];
  return {
    ends: [at(start), at(start + sweep)],
    trace: (path, backwards) =>
      path.arcTo(x, y, ux, uy, vx, vy, backwards ? start + sweep : start, backwards ? -sweep : sweep),
  };
}

/** How many loops lie round each. */
function depthsOf(loops: readonly HatchLoop[], paths: readonly Path[]): number[] {
  if (loops.length > MAX_LOOPS_TO_NEST)
    return loops.map(({ flags }) => (flags & EXTERNAL ? 0 : flags & OUTERMOST ? 1 : 2));
  const rings = paths.map((path) => ({
    box: shapeBounds(path),
    points: lazy(() => pointsOf(path)),
  }));
  const holds = (a: Box, b: Box): boolean => a[0] <= b[0] && a[1] <= b[1] && a[2] >= b[2] && a[3] >= b[3];
  return rings.map((inner) => {
    return rings.filter(({ box, points }) => {
      if (!holds(box, inner.box) || holds(inner.box, box)) return false;
      // A loop may touch the one round it, so three of its points vote.
      const own = inner.points();
      const voters = [0, 1, 2].map((third) => 2 * Math.floor((third * own.length) / 6));
      return voters.filter((at) => ringContains(points(), own[at], own[at + 1])).length >= 2;
    }).length;
  });
}
