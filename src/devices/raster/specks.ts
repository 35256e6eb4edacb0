import type { SpeckBatch } from '../../paint/speck-batch.js';
import { FAINTEST_SPECK, SPECK_STRENGTH, coverageOf } from '../../paint/tone.js';
import type { Compositor } from './compositor.js';
import { packOpaque } from './packed-color.js';
import type { Scissor } from './scanner.js';
import { ON_THE_BORDER } from './thin-lines.js';

const STEPS_PER_PIXEL_OF_INK = 128;
const MOST_STEPS = 5 * STEPS_PER_PIXEL_OF_INK;
/** Coverage, of 256, for each step of ink, up to where it is as good as full. */
const COVERAGE = Int32Array.from({ length: MOST_STEPS + 1 }, (_, step) =>
  Math.round(256 * coverageOf(step / STEPS_PER_PIXEL_OF_INK)),
);
const LINE_STRENGTH = Math.floor(256 * SPECK_STRENGTH);

/** A speck's ink is shared between the pixels that its square overlaps. On the grid of its own zoom, that is one. */
export function paintSpecks({ count, numbers, colors }: SpeckBatch, scissor: Scissor, target: Compositor): void {
  const { left, top, right, bottom } = scissor;
  const { width } = target;
  for (let i = 0; i < count; i++) {
    const size = numbers[4 * i + 2],
      ink = numbers[4 * i + 3];
    const steps = ink === 0 ? MOST_STEPS : Math.abs(ink) * STEPS_PER_PIXEL_OF_INK;
    const x = numbers[4 * i] - size / 2 + ON_THE_BORDER,
      y = numbers[4 * i + 1] - size / 2 + ON_THE_BORDER;
    if (!(x > left - 1 && x < right && y > top - 1 && y < bottom)) continue;
    const firstColumn = ((x + 1) | 0) - 1,
      firstRow = ((y + 1) | 0) - 1;
    const pastColumn = x + size - firstColumn - 1,
      pastRow = y + size - firstRow - 1;
    const toRight = pastColumn > 0.001 ? pastColumn / size : 0,
      below = pastRow > 0.001 ? pastRow / size : 0;
    const color = packOpaque(colors[i]),
      alpha = (colors[i] & 255) + ((colors[i] >> 7) & 1);
    const strength = ink > 0 ? LINE_STRENGTH : 256;
    const faintest = (ink > 0 ? FAINTEST_SPECK / SPECK_STRENGTH : FAINTEST_SPECK) * alpha;
    for (let row = firstRow, lastRow = below > 0 ? row + 1 : row; row <= lastRow; row++) {
      for (let column = firstColumn, lastColumn = toRight > 0 ? column + 1 : column; column <= lastColumn; column++) {
        if (column < left || column >= right || row < top || row >= bottom) continue;
        const part = (row === firstRow ? 1 - below : below) * (column === firstColumn ? 1 - toRight : toRight);
        const step = steps * part + 0.5;
        const share = (COVERAGE[step < MOST_STEPS ? step | 0 : MOST_STEPS] * alpha) >> 8;
        target.speck(row * width + column, color, share, (faintest * part) | 0, strength);
      }
    }
  }
}
