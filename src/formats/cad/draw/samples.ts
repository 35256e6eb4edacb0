import { traceShape, type Shape } from '../../../geometry/shape.js';

const STEPS_TO_A_CURVE = 16;
const STEP_OF_AN_ARC = Math.PI / 48;

export interface Samples {
  /** x, y pairs. If it is closed, the last repeats the first. */
  readonly points: number[];
  closed: boolean;
}

/** Each subpath as points: near enough to measure along and to test points against, but not to draw. */
export function samplesOf(shape: Shape): Samples[] {
  const subpaths: Samples[] = [];
  let points: number[] = [];
  const cubicTo = (x1: number, y1: number, x2: number, y2: number, x: number, y: number): void => {
    const [x0, y0] = points.slice(-2);
    for (let step = 1; step <= STEPS_TO_A_CURVE; step++) {
      const t = step / STEPS_TO_A_CURVE;
      const a = (1 - t) ** 3,
        b = 3 * t * (1 - t) ** 2,
        c = 3 * t * t * (1 - t),
        d = t ** 3;
      points.push(a * x0 + b * x1 + c * x2 + d * x, a * y0 + b * y1 + c * y2 + d * y);
    }
  };
  traceShape(shape, {
    moveTo: (x, y) => subpaths.push({ points: (points = [x, y]), closed: false }),
    lineTo: (x, y) => points.push(x, y),
    quadTo: (controlX, controlY, x, y) => cubicTo(controlX, controlY, controlX, controlY, x, y),
    cubicTo,
    arcTo(x, y, ux, uy, vx, vy, start, sweep): void {
      const steps = Math.ceil(Math.abs(sweep) / STEP_OF_AN_ARC);
      for (let step = 1; step <= steps; step++) {
        const angle = start + (sweep * step) / steps;
        points.push(x + ux * Math.cos(angle) + vx * Math.sin(angle), y + uy * Math.cos(angle) + vy * Math.sin(angle));
      }
    },
    close(): void {
      points.push(points[0], points[1]);
      subpaths[subpaths.length - 1].closed = true;
    },
  });
  return subpaths;
}
