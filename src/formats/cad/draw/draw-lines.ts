import { FULL_TURN, isConformal, meanScale } from '../../../geometry/matrix.js';
import { Path } from '../../../geometry/path.js';
import type { Shape } from '../../../geometry/shape.js';
import { beziersOf, traceBeziers } from '../../../geometry/spline.js';
import type {
  Arc,
  Ellipse,
  EndlessLine,
  Entity,
  Line,
  Plane,
  Polyline,
  Solid,
  Spline,
  Vector,
  Wires,
} from '../model/entities.js';
import {
  UNMOVED,
  along,
  apply,
  compose,
  cross,
  isTilted,
  planeTransform,
  scaled,
  sweepBetween,
  turn,
  unit,
} from '../model/space.js';
import type { Traits } from '../model/traits.js';
import { segmentCount, traceSegments } from './curves.js';
import { placeSymbols } from './linetype-symbols.js';
import { samplesOf } from './samples.js';
import { hasSymbols, type BlockScope } from './scope.js';
import { edgesOf, outlinesOf, widthRunsOf } from './wide-polyline.js';

/** Strokes a shape that is in the list's coordinates, with all that its linetype asks for. */
export function stroke(shape: Shape, traits: Traits, scope: BlockScope, width: number = 0): void {
  const linetype = scope.usePen(traits, width);
  scope.recorder.stroke(shape);
  if (linetype && hasSymbols(linetype)) placeSymbols(shape, linetype, traits, scope);
}

/** Whether the entity's coordinates are the list's as they stand, which is the case that has to be fast. */
function isDirect({ extrusion }: Plane, scope: BlockScope): boolean {
  return scope.view === UNMOVED && planeTransform(extrusion) === UNMOVED;
}

/** Sets the pen, and says whether the recorder can take the entity's numbers with nothing more to do. */
function usePlainPen(traits: Traits, scope: BlockScope, width: number = 0): boolean {
  const linetype = scope.usePen(traits, width);
  return !linetype || !hasSymbols(linetype);
}

export function drawLine({ traits, start, end, rise }: Line, scope: BlockScope): void {
  const lean = rise && turn(scope.view, rise);
  if (rise && lean && (lean[0] || lean[1])) {
    return drawWires(
      { type: 'wires', traits, chains: [[start, end, along(end, rise), along(start, rise), start]] },
      scope,
    );
  }
  const from = apply(scope.view, start);
  const to = apply(scope.view, end);
  if (usePlainPen(traits, scope)) scope.recorder.line(from[0], from[1], to[0], to[1]);
  else stroke(new Path().moveTo(from[0], from[1]).lineTo(to[0], to[1]), traits, scope);
}

export function drawEndlessLine({ type, traits, start, direction }: EndlessLine, scope: BlockScope): void {
  const [x, y] = apply(scope.view, start);
  const [towardsX, towardsY] = turn(scope.view, direction);
  scope.usePen(traits);
  const { color, width, style } = scope.recorder;
  scope.output.endless.push({ line: [x, y, towardsX, towardsY], bothWays: type === 'xline', color, width, style });
}

export function drawWires({ traits: own, chains, colors, shortfall }: Wires, scope: BlockScope): void {
  if (shortfall) scope.output.warnings.add('unsupported', shortfall);
  for (const [i, chain] of chains.entries()) {
    const traits = colors && colors[i] !== own.color ? { ...own, color: colors[i] } : own;
    const points: number[] = [];
    for (const vertex of chain) {
      const point = apply(scope.view, vertex);
      points.push(point[0], point[1]);
    }
    if (usePlainPen(traits, scope)) scope.recorder.polyline(points);
    else stroke(new Path().addPolyline(points), traits, scope);
  }
}

export function drawArc(arc: Arc, scope: BlockScope): void {
  const { traits, center, angles } = arc;
  const radius = Math.abs(arc.radius);
  const start = angles ? angles[0] : 0;
  const sweep = angles ? sweepBetween(start, angles[1]) : FULL_TURN;
  if (isDirect(arc, scope) && usePlainPen(traits, scope))
    return scope.recorder.circle(center[0], center[1], radius, start, sweep);
  const path = new Path().arcTo(center[0], center[1], radius, 0, 0, radius, start, sweep);
  if (!angles) path.close();
  const corners = (arc.thickness ? [start, start + (angles ? sweep : Math.PI)] : []).flatMap((angle) => [
    center[0] + radius * Math.cos(angle),
    center[1] + radius * Math.sin(angle),
  ]);
  stroke(extruded(path, corners, arc, center[2], scope), traits, scope);
}

export function showsThickness({ extrusion, thickness }: Plane, scope: BlockScope): boolean {
  return Boolean(thickness) && isTilted(compose(scope.view, planeTransform(extrusion)));
}

/** Into the list's coordinates; and where its thickness shows, with its far copy and the edges from `corners` to it. */
function extruded(
  path: Path,
  corners: readonly number[],
  { extrusion, thickness }: Plane,
  elevation: number,
  scope: BlockScope,
): Path {
  const result = new Path().addShape(path, scope.plane(extrusion, elevation));
  if (!thickness) return result;
  const transform = compose(scope.view, planeTransform(extrusion));
  if (!isTilted(transform)) return result;
  result.addShape(path, scope.plane(extrusion, elevation + thickness));
  for (let i = 0; i < corners.length; i += 2) {
    const [near, far] = [0, thickness].map((rise) => apply(transform, [corners[i], corners[i + 1], elevation + rise]));
    result.moveTo(near[0], near[1]).lineTo(far[0], far[1]);
  }
  return result;
}

export function ellipseSweep({ startParameter, endParameter }: Ellipse): number {
  // Writers round 2π in many ways.
  const whole = Math.abs(Math.sin((endParameter - startParameter) / 2)) < 1e-6;
  return whole ? FULL_TURN : sweepBetween(startParameter, endParameter);
}

function ellipsePath(ellipse: Ellipse, scope: BlockScope): Path {
  const { center, majorAxis, normal, ratio, startParameter } = ellipse;
  const [x, y] = apply(scope.view, center);
  const major = turn(scope.view, majorAxis);
  const minor = turn(scope.view, scaled(cross(unit(normal), majorAxis), ratio));
  const sweep = ellipseSweep(ellipse);
  const path = new Path().arcTo(x, y, major[0], major[1], minor[0], minor[1], startParameter, sweep);
  return sweep === FULL_TURN ? path.close() : path;
}

export function drawEllipse(ellipse: Ellipse, scope: BlockScope): void {
  stroke(ellipsePath(ellipse, scope), ellipse.traits, scope);
}

function splinePath(spline: Spline, scope: BlockScope): Path {
  const chain = beziersOf(spline).map((point) => apply(scope.view, point));
  return chain.length === 0 ? new Path() : traceBeziers(new Path().moveTo(chain[0][0], chain[0][1]), chain);
}

export function drawSpline(spline: Spline, scope: BlockScope): void {
  const path = splinePath(spline, scope);
  if (path.isEmpty) scope.output.warnings.add('damaged', 'Splines with too few points were left out');
  else stroke(path, spline.traits, scope);
}

export function drawSolid(solid: Solid, scope: BlockScope): void {
  const { traits, corners } = solid;
  if (showsThickness(solid, scope)) {
    const outline = [0, 1, 3, 2].flatMap((corner) => corners[corner].slice(0, 2));
    return stroke(extruded(new Path().addPolyline(outline, true), outline, solid, corners[0][2], scope), traits, scope);
  }
  const transform = compose(scope.view, planeTransform(solid.extrusion));
  const points: number[] = [];
  for (const corner of [0, 1, 3, 2]) {
    const point: Vector = apply(transform, corners[corner]);
    points.push(point[0], point[1]);
  }
  fillOrOutline(points, traits, scope);
}

/** With $FILLMODE off, solids and wide polylines show their edges alone. */
function fillOrOutline(points: readonly number[], traits: Traits, scope: BlockScope): void {
  if (!scope.tables.header.fill) return stroke(new Path().addPolyline(points, true), traits, scope);
  scope.useFill(traits);
  scope.recorder.polygon(points, points.length / 2, 'nonzero');
}

export function drawPolyline(polyline: Polyline, scope: BlockScope): void {
  const { traits, points, bulges, closed, width } = polyline;
  const { recorder, tables } = scope;
  if (points.length < 2) return;
  if (!bulges && typeof width === 'number' && isDirect(polyline, scope) && (tables.header.fill || !width)) {
    if (!scope.usePen(traits, width)) return recorder.polyline(points, points.length >> 1, closed);
  }
  const matrix = scope.plane(polyline.extrusion, polyline.elevation);
  const count = segmentCount(polyline, closed);
  if (count === 0)
    return stroke(new Path().addShape(new Path().addPolyline([...points, ...points]), matrix), traits, scope);
  const apart = !polyline.continuousPattern && scope.usePen(traits) !== undefined;
  for (const run of widthRunsOf(polyline)) {
    const { first, last, width: even } = run;
    // AutoCAD fills nothing that it sees from the side.
    if (even !== 0 && (!tables.header.fill || showsThickness(polyline, scope))) {
      const edges = edgesOf(polyline, run);
      const corners = samplesOf(edges).flatMap((ring) => (ring.points.length <= 10 ? ring.points : []));
      stroke(extruded(edges, corners, polyline, polyline.elevation, scope), traits, scope);
      continue;
    }
    if (even === undefined || (even > 0 && !isConformal(matrix))) {
      if (scope.usePen(traits))
        scope.output.warnings.add(
          'unsupported',
          'Tapering or stretched wide polylines were drawn without their dashes',
        );
      scope.useFill(traits);
      recorder.fill(new Path().addShape(outlinesOf(polyline, run), matrix), 'nonzero');
      // An outline thinner than a pixel would fade away, where a line does not.
      scope.useSolidPen({ ...traits, lineweight: 0 });
      recorder.stroke(new Path().addShape(traceSegments(new Path(), polyline, first, last), matrix));
      continue;
    }
    const path = traceSegments(new Path(), polyline, first, last, apart);
    if (closed && !apart && last - first === count) path.close();
    stroke(
      extruded(path, even ? [] : points.slice(2 * first, 2 * last + 2), polyline, polyline.elevation, scope),
      traits,
      scope,
      even * meanScale(matrix),
    );
  }
}

/** The line round a closed entity, in the list's coordinates. */
export function boundaryOf(entity: Entity, scope: BlockScope): Path | undefined {
  switch (entity.type) {
    case 'polyline': {
      const path = traceSegments(new Path(), entity, 0, segmentCount(entity, true)).close();
      return new Path().addShape(path, scope.plane(entity.extrusion, entity.elevation));
    }
    case 'arc': {
      const [x, y, z] = entity.center;
      return new Path().addShape(new Path().addEllipse(x, y, entity.radius), scope.plane(entity.extrusion, z));
    }
    case 'ellipse':
      return ellipsePath(entity, scope);
    case 'spline':
      return splinePath(entity, scope);
    default:
      return undefined;
  }
}
