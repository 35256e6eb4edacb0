import { BLACK, WHITE } from '../../../base/color.js';
import { cached } from '../../../base/memo.js';
import { shapeBounds } from '../../../geometry/measure-shape.js';
import { Path } from '../../../geometry/path.js';
import { traceBeziers } from '../../../geometry/spline.js';
import { wireframeOf, type Wireframe } from '../acis/wireframe.js';
import type { Wire } from '../acis/wires.js';
import type { SolidModel } from '../model/entities.js';
import { apply, compose, turn, type Transform } from '../model/space.js';
import { stroke } from './draw-lines.js';
import type { BlockScope } from './scope.js';

/** A block is drawn again for its second insert, and for each new look. */
const traced = new WeakMap<Uint8Array, Wireframe>();

export function drawModel({ traits: own, name, data }: SolidModel, scope: BlockScope): void {
  // White was chosen for a shaded view, and a wireframe is no mask.
  const traits = own.color === WHITE ? { ...own, color: BLACK } : own;
  const { warnings } = scope.output;
  const { bodies, damaged, straightened } = cached(traced, data, () =>
    wireframeOf(data, scope.tables.header.isolines, scope.drawing.splineEffort),
  );
  if (damaged) warnings.add('damaged', `${name} entities that are damaged or past a limit were drawn in part`);
  if (straightened)
    warnings.add('unsupported', `Edges of ${name} entities on curves of an unknown kind were drawn straight`);
  for (const { transform, wires } of bodies) {
    const view = compose(scope.view, transform);
    for (const wire of wires) {
      const path = pathOf(wire, view);
      if (path) stroke(path, traits, scope);
    }
  }
}

/** Undefined for a line that is seen end on. */
function pathOf(wire: Wire, view: Transform): Path | undefined {
  if (wire.kind === 'arc') {
    const { 0: x, 1: y } = apply(view, wire.center);
    const { 0: ux, 1: uy } = turn(view, wire.u);
    const { 0: vx, 1: vy } = turn(view, wire.v);
    const path = new Path().arcTo(x, y, ux, uy, vx, vy, wire.start, wire.sweep);
    if (Math.abs(ux * vy - uy * vx) > 1e-9 * (ux * ux + uy * uy + vx * vx + vy * vy)) return path;
    // Seen edge on it is a line, which would otherwise be drawn there and back.
    const [minX, minY, maxX, maxY] = shapeBounds(path);
    return new Path().addPolyline(ux * uy + vx * vy < 0 ? [minX, maxY, maxX, minY] : [minX, minY, maxX, maxY]);
  }
  const points = wire.points.map((point) => apply(view, point));
  const { 0: x, 1: y, 2: z } = points[0];
  const path = new Path().moveTo(x, y);
  if (wire.kind === 'line') {
    const { 0: toX, 1: toY, 2: toZ } = points[1];
    return Math.hypot(toX - x, toY - y) <= 1e-9 * Math.abs(toZ - z) ? undefined : path.lineTo(toX, toY);
  }
  return traceBeziers(path, points);
}
