// The fast path against the plain one, which has no level of detail and no specks.
import { renderPixels } from '#src/devices/raster/picture.js';

const BLOCK = 8;

/** The mean of each channel over each block of pixels: the tones that the eye sees. */
export function tonesOf({ width, height, data }) {
  const columns = Math.ceil(width / BLOCK);
  const tones = new Float64Array(3 * columns * Math.ceil(height / BLOCK));
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const block = 3 * (Math.floor(y / BLOCK) * columns + Math.floor(x / BLOCK));
      for (let c = 0; c < 3; c++) tones[block + c] += data[4 * (y * width + x) + c] / BLOCK ** 2;
    }
  }
  return tones;
}

/** Of the plain picture's clearly inked pixels, on light paper, how many have no ink beside them in the fast one. */
function vanishedPixels(fast, { width, height, data }) {
  const darkest = (pixels, x, y) => {
    const at = 4 * (y * width + x);
    return Math.min(pixels[at], pixels[at + 1], pixels[at + 2]);
  };
  let vanished = 0;
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1; x < width - 1; x++) {
      if (data[4 * (y * width + x) + 1] > 200 || darkest(fast.data, x, y) < 250) continue;
      if ([-1, 0, 1].every((dy) => [-1, 0, 1].every((dx) => darkest(fast.data, x + dx, y + dy) >= 250))) vanished++;
    }
  }
  return vanished;
}

/** Differences of tone are in levels of 255. */
export function againstPlain(scene, sheet, options, frame) {
  const [fast, plain] = [false, true].map((plain) => renderPixels(scene, sheet, options, frame, { plain }));
  const wanted = tonesOf(plain);
  const differences = tonesOf(fast).map((tone, i) => Math.abs(tone - wanted[i]));
  return {
    mean: differences.reduce((sum, difference) => sum + difference) / differences.length,
    worst: differences.reduce((most, difference) => Math.max(most, difference)),
    vanished: vanishedPixels(fast, plain),
  };
}
