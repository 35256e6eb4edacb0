import type { FlatPath } from '../../paint/flat-path.js';
import type { Compositor } from './compositor.js';
import type { Scissor } from './scanner.js';

/** Paints polylines of about a pixel's thickness by exact coverage, a column (or row) at a time. A dot is one pixel. */
export function paintThinLines(
  { points, starts, subpathCount }: FlatPath,
  thickness: number,
  scissor: Scissor,
  target: Compositor,
): void {
  const { left, top, right, bottom } = scissor;
  const { width } = target;
  for (let subpath = 0; subpath < subpathCount; subpath++) {
    const first = 2 * starts[subpath],
      last = 2 * starts[subpath + 1] - 2;
    if (first === last) {
      const x = points[first] + ON_THE_BORDER,
        y = points[first + 1] + ON_THE_BORDER;
      if (x >= left && x < right && y >= top && y < bottom) target.pixel((y | 0) * width + (x | 0), 256);
    }
    for (let at = first; at < last; at += 2) {
      // "u" is the axis along which the segment runs further, and "v" the other.
      const steep =
        Math.abs(points[at + 3] - points[at + 1]) > Math.abs(points[at + 2] - points[at]) * (1 + 1e-6) ? 1 : 0;
      const from = points[at + steep] < points[at + 2 + steep] ? at : at + 2,
        to = 2 * at + 2 - from;
      const u0 = points[from + steep],
        v0 = points[from + 1 - steep],
        u1 = points[to + steep],
        v1 = points[to + 1 - steep];
      const lowV = steep ? left : top,
        highV = steep ? right : bottom;
      let u = Math.max(u0, steep ? top : left),
        end = Math.min(u1, steep ? bottom : right);
      if (!(u < end) || (v0 < lowV - 2 && v1 < lowV - 2) || (v0 > highV + 2 && v1 > highV + 2)) continue;
      const slope = (v1 - v0) / (u1 - u0);
      if (end - u > 8 && slope !== 0) {
        const atLow = u0 + (lowV - 2 - v0) / slope,
          atHigh = u0 + (highV + 2 - v0) / slope;
        u = Math.max(u, Math.floor(Math.min(atLow, atHigh)));
        end = Math.min(end, Math.ceil(Math.max(atLow, atHigh)));
      }
      const depth = slope === 0 ? thickness : thickness * Math.sqrt(1 + slope * slope);
      const strideU = steep ? width : 1,
        strideV = steep ? 1 : width;
      for (let column = u | 0; u < end; u = ++column) {
        const next = column + 1 < end ? column + 1 : end;
        const weight = (next - u) * 256;
        let v = v0 + slope * ((u + next) / 2 - u0) - depth / 2;
        const endV = v + depth < highV ? v + depth : highV;
        if (v < lowV) v = lowV;
        for (let row = v | 0; v < endV; v = ++row) {
          const coverage = (((row + 1 < endV ? row + 1 : endV) - v) * weight + 0.5) | 0;
          if (coverage > 0) target.pixel(column * strideU + row * strideV, coverage);
        }
      }
    }
  }
}

/** Puts a point that is on a pixel's border, give or take rounding, in the same pixel of every tile. */
export const ON_THE_BORDER = 1e-5;
