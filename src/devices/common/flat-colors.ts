import { gradientColor, mixColors } from '../../paint/mix-colors.js';
import { alphaOf, type Color } from '../../scene/color.js';
import {
  FULL_TURN,
  growBox,
  invert,
  largestScale,
  transformBox,
  transformPoint,
  type Box,
  type Matrix,
} from '../../scene/geometry.js';
import type { GradientBrush } from '../../scene/style.js';
import { boundsOfRings, boxRing, type Ring } from './clip-rings.js';

/** An area of one colour, by the even-odd rule. */
export interface Patch {
  readonly rings: readonly Ring[];
  readonly color: Color;
}

const BANDS_PER_REPEAT = 48;
const MAX_BANDS = 400;
const CIRCLE_SIDES = 96;
/** A shaded triangle is divided until neighbouring facets differ by this much in a channel, or there are too many. */
const FACET_CONTRAST = 12;
const MAX_FACETS_ALONG = 20;

const channelsOf = (color: Color): number[] => [24, 16, 8, 0].map((shift) => (color >>> shift) & 255);

/** A gradient as bands that cover the box, in paint order, none much thinner than `finest`. */
export function gradientBands(brush: GradientBrush, matrix: Matrix, box: Box, finest: number): Patch[] {
  const inverse = invert(matrix);
  if (!inverse) return [];
  const around = growBox(transformBox(inverse, box), 1e-3);
  const [left, bottom, right, top] = around;
  const [focusX, focusY] = brush.focus ?? [0, 0];
  const farthest = Math.hypot(Math.max(focusX - left, right - focusX), Math.max(focusY - bottom, top - focusY));
  const linear = brush.kind === 'linear';
  let [first, last] = linear ? [left, right] : [0, farthest / Math.max(0.05, 1 - Math.hypot(focusX, focusY))];
  if ((brush.spread ?? 'pad') === 'pad') [first, last] = [first, last].map((t) => Math.max(-0.01, Math.min(1.01, t)));
  const perRepeat = Math.min(BANDS_PER_REPEAT, largestScale(matrix) / finest);
  const count = Math.max(1, Math.min(MAX_BANDS, Math.ceil((last - first) * perRepeat)));
  const positionOf = (edge: number): number => first + ((last - first) * edge) / count;

  /** All that comes before the edge. */
  const before = (edge: number): Ring[] => {
    const t = positionOf(edge);
    if (edge === 0) return [];
    if (edge >= count) return [boxRing(around)];
    if (linear) return [boxRing([left, bottom, t, top])];
    const angles = Array.from({ length: CIRCLE_SIDES }, (_, i) => (i * FULL_TURN) / CIRCLE_SIDES);
    return [angles.flatMap((a) => [focusX * (1 - t) + t * Math.cos(a), focusY * (1 - t) + t * Math.sin(a)])];
  };
  const colors = Array.from({ length: count }, (_, band) => gradientColor(brush, positionOf(band + 0.5)));
  const edges = [...colors.keys()].filter((band) => colors[band] !== colors[band - 1]);
  // An opaque band reaches under the next, so that no paper shows between them.
  const reach = colors.every((color) => alphaOf(color) === 255) ? 2 : 1;
  return edges.map((edge, i) => ({
    rings: [...before(edge), ...before(edges[i + reach] ?? count)].map((ring) => transformRing(matrix, ring)),
    color: colors[edge],
  }));
}

/** Smoothly shaded triangles as small flat ones, none much smaller than `finest`. */
export function* meshFacets(corners: ArrayLike<number>, matrix: Matrix, finest: number): Generator<Patch> {
  for (let at = 0; at + 9 <= corners.length; at += 9) {
    const points = [0, 1, 3, 4, 6, 7].map((i) => corners[at + i]);
    const triangle = transformRing(matrix, points);
    const [x0, y0, x1, y1, x2, y2] = triangle;
    const colors = [2, 5, 8].map((i) => corners[at + i]);
    const [a, b, c] = colors.map(channelsOf);
    const contrast = Math.max(...a.map((value, i) => Math.max(value, b[i], c[i]) - Math.min(value, b[i], c[i])));
    const [minX, minY, maxX, maxY] = boundsOfRings([triangle]);
    const size = Math.max(maxX - minX, maxY - minY);
    const n = Math.max(1, Math.ceil(Math.min(MAX_FACETS_ALONG, contrast / FACET_CONTRAST, size / finest)));
    const grid: Matrix = [(x1 - x0) / n, (y1 - y0) / n, (x2 - x0) / n, (y2 - y0) / n, x0, y0];
    const facet = (ring: Ring, u: number, v: number): Patch => ({
      rings: [transformRing(grid, ring)],
      color: mixColors(colors, [1 - (u + v) / n, u / n, v / n]),
    });
    for (let u = 0; u < n; u++) {
      for (let v = 0; u + v < n; v++) {
        yield facet([u, v, u + 1, v, u, v + 1], u + 1 / 3, v + 1 / 3);
        if (u + v + 1 < n) yield facet([u + 1, v, u + 1, v + 1, u, v + 1], u + 2 / 3, v + 2 / 3);
      }
    }
  }
}

function transformRing(matrix: Matrix, ring: Ring): Ring {
  const moved: number[] = [];
  for (let i = 0; i < ring.length; i += 2) moved.push(...transformPoint(matrix, ring[i], ring[i + 1]));
  return moved;
}
