import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './server.js';

export const RED = [255, 0, 0, 255];
export const BLUE = [0, 0, 255, 255];

/**
 * A classic DWF whose view is 12000 × 9000: a frame, a title, a red square around (2000, 7000) on the layer "Red & Co",
 * and a blue one around (10000, 2000). `strokes` short lines, placed by `seed`, make it as large as a test needs.
 */
export function planDwf({ title = 'GROUND FLOOR', strokes = 0, seed = 1 } = {}) {
  const random = (range) => Math.floor(((seed = (seed * 1664525 + 1013904223) >>> 0) / 2 ** 32) * range);
  const stroke = () => {
    const [x, y] = [3500 + random(5000), 500 + random(6000)];
    return `L ${x},${y} ${x + random(200)},${y + random(200)}`;
  };
  const lines = [
    '(DWF V00.55)(Background 255,255,255,255)(View 0,0 12000,9000)',
    '(Layer 1 Walls)(Color 0,0,0,255) P 5 100,100 11900,100 11900,8900 100,8900 100,100',
    title && `(Font (Name Arial) (Height 500))(Text 4000,7500 '${title}')`,
    ...Array.from({ length: strokes }, stroke),
    "(Layer 2 'Red & Co')(Color 255,0,0,255) F P 4 1000,6000 3000,6000 3000,8000 1000,8000",
    '(Layer 3 Furniture)(Color 0,0,255,255) P 4 9000,1000 11000,1000 11000,3000 9000,3000',
    '(EndOfDWF)',
  ];
  return Buffer.from(lines.join('\n'));
}

/** The path of a `plan.dwf` that lasts as long as the test. */
export function planFile(t, options) {
  const path = join(scratchFolder(t), 'plan.dwf');
  writeFileSync(path, planDwf(options));
  return path;
}

/** The middle and the width of the pixels that have about this colour, or undefined if there are none. */
export function patchOf({ width, data }, color) {
  const [xs, ys] = [new Set(), new Set()];
  for (let at = 0; at < data.length; at += 4) {
    let near = 0;
    while (near < color.length && Math.abs(data[at + near] - color[near]) <= 24) near++;
    if (near < color.length) continue;
    xs.add((at / 4) % width);
    ys.add(Math.floor(at / 4 / width));
  }
  const middle = (values) => (Math.min(...values) + Math.max(...values) + 1) / 2;
  return xs.size > 0 ? { x: middle(xs), y: middle(ys), width: xs.size } : undefined;
}
