// A land survey: few shapes, each long. Contours wind across the whole sheet, so their boxes all overlap.
import { seededRandom } from '#support/scenes.js';
import { startDrawing } from './writers.js';

const LAYERS = {
  FRAME: { rgb: [0, 0, 0], aci: 7, weight: 0 },
  MINOR: { rgb: [128, 128, 128], aci: 8, weight: 0 },
  MAJOR: { rgb: [255, 0, 0], aci: 1, weight: 0 },
  ROADS: { rgb: [0, 0, 255], aci: 5, weight: 1500 },
  HOUSES: { rgb: [192, 192, 192], aci: 9, weight: 0 },
  SPOTS: { rgb: [0, 0, 0], aci: 7, weight: 0 },
};
const CELL = 2000;
const LONGEST_LINE = 20000;
const NO_EDGE = -1;

/** Value noise: hills at every scale from a third of the sheet down to a few cells. */
function makeHeights(side, random) {
  const heights = new Float32Array(side * side);
  for (let period = side / 3; period > 3; period /= 2) {
    const knots = Math.ceil(side / period) + 2;
    const noise = Float32Array.from({ length: knots * knots }, () => random() * period ** 1.2);
    const ease = (t) => t * t * (3 - 2 * t);
    const knotOf = Int32Array.from({ length: side }, (_, i) => Math.floor(i / period));
    const shareOf = Float64Array.from({ length: side }, (_, i) => ease((i / period) % 1));
    for (let y = 0; y < side; y++) {
      for (let x = 0; x < side; x++) {
        const at = knotOf[y] * knots + knotOf[x];
        const u = shareOf[x],
          v = shareOf[y];
        heights[y * side + x] +=
          (noise[at] * (1 - u) + noise[at + 1] * u) * (1 - v) +
          (noise[at + knots] * (1 - u) + noise[at + knots + 1] * u) * v;
      }
    }
  }
  return heights;
}

/** For each step from `first` on, the cells whose corners lie on both sides of its level, in rows. */
function cellsByStep(heights, side, interval, first, steps) {
  const eachCrossing = (visit) => {
    for (let y = 0; y < side - 1; y++) {
      for (let at = y * side, end = at + side - 1; at < end; at++) {
        const low = Math.min(heights[at], heights[at + 1], heights[at + side], heights[at + side + 1]);
        const high = Math.max(heights[at], heights[at + 1], heights[at + side], heights[at + side + 1]);
        for (let step = Math.max(first, Math.floor(low / interval)); step * interval < high; step++)
          if (step * interval >= low) visit(step - first, at);
      }
    }
  };
  const counts = new Int32Array(steps);
  eachCrossing((index) => counts[index]++);
  const cells = Array.from(counts, (count) => new Int32Array(count));
  counts.fill(0);
  eachCrossing((index, at) => (cells[index][counts[index]++] = at));
  return cells;
}

/**
 * Marching squares. An edge is twice its first corner's index, plus one if it runs up. `next` has for each edge the one
 * that its contour goes on to, or NO_EDGE, and `entered` whether one comes to it. Both are left as they were found.
 */
function* contoursAt(heights, side, level, cells, { next, entered }) {
  const starts = [];
  const corners = [0, 1, side + 1, side];
  const edges = [0, 3, 2 * side, 1];
  for (const at of cells) {
    let high = 0;
    for (let i = 0; i < 4; i++) if (heights[at + corners[i]] > level) high |= 1 << i;
    for (let from = 0; from < 4; from++) {
      let to = (from + 1) % 4;
      if (high & (1 << from) || !(high & (1 << to))) continue;
      while (high & (1 << ((to + 1) % 4))) to = (to + 1) % 4;
      starts.push(2 * at + edges[from]);
      next[2 * at + edges[from]] = 2 * at + edges[to];
      entered[2 * at + edges[to]] = 1;
    }
  }
  const pointOn = (edge) => {
    const at = edge >> 1,
      up = edge & 1;
    const part = (level - heights[at]) / (heights[at + (up ? side : 1)] - heights[at]);
    return [
      Math.round(((at % side) + (up ? 0 : part)) * CELL),
      Math.round((Math.floor(at / side) + (up ? part : 0)) * CELL),
    ];
  };
  const openStarts = starts.filter((start) => !entered[start]);
  for (const start of starts) entered[next[start]] = 0;
  for (let edge of openStarts.concat(starts)) {
    if (next[edge] === NO_EDGE) continue;
    const points = [pointOn(edge)];
    for (let to; points.length < LONGEST_LINE && (to = next[edge]) !== NO_EDGE; edge = to) {
      next[edge] = NO_EDGE;
      points.push(pointOn(to));
    }
    yield points;
  }
}

/** Writes terrain.dwf and the other `formats`. */
export function writeTerrain(folder, { vertices = 4_000_000, seed = 1, formats } = {}) {
  const random = seededRandom(seed);
  const side = Math.round(Math.sqrt(vertices / 2));
  const size = (side - 1) * CELL;
  const { draw, finish } = startDrawing(folder, { name: 'terrain', size, layers: LAYERS, labelHeight: 1200 }, formats);
  const heights = makeHeights(side, random);
  let relief = 0,
    lowest = Infinity,
    highest = -Infinity;
  for (let at = 0; at < heights.length; at++) {
    const height = heights[at];
    if (at % side && at >= side) relief += Math.abs(height - heights[at - 1]) + Math.abs(height - heights[at - side]);
    lowest = Math.min(lowest, height);
    highest = Math.max(highest, height);
  }
  const interval = relief / vertices;
  const anywhere = () => [0, 0].map(() => Math.round(20000 + random() * (size - 40000)));

  draw('line', 'FRAME', [
    [0, 0],
    [size, 0],
    [size, size],
    [0, size],
    [0, 0],
  ]);
  for (let i = 0; i < side * 2; i++) {
    const [x, y] = anywhere();
    draw('fill', 'HOUSES', [
      [x, y],
      [x + 12000, y],
      [x + 12000, y + 8000],
      [x, y + 8000],
    ]);
  }
  const first = Math.ceil(lowest / interval);
  const links = { next: new Int32Array(2 * side * side).fill(NO_EDGE), entered: new Uint8Array(2 * side * side) };
  cellsByStep(heights, side, interval, first, Math.ceil(highest / interval) + 1 - first).forEach((cells, index) => {
    const step = first + index;
    for (const points of contoursAt(heights, side, step * interval, cells, links))
      draw('line', step % 5 ? 'MINOR' : 'MAJOR', points);
  });
  for (let i = 0; i < side / 20; i++) draw('line', 'ROADS', [anywhere(), anywhere()]);
  for (let i = 0; i < side * 10; i++) {
    const [x, y] = anywhere();
    draw('arc', 'SPOTS', x, y, 300, 0, 360);
    draw('label', 'SPOTS', x + 500, y, heights[Math.round(y / CELL) * side + Math.round(x / CELL)].toFixed(2));
  }
  return finish();
}
