// Takes what is in dispute out of two pictures, so that the rest can be compared. Places are in pixels.
import { createCanvas } from '@napi-rs/canvas';
import { textsOf } from './cad.js';
import { inkMask } from './pixels.js';

const WHITE = [255, 255, 255];

/** Whitens boxes, and bands six pixels wide along lines. Both are [x0, y0, x1, y1]. */
export function paintOut(pictures, { boxes = [], lines = [] }) {
  const { width, height } = pictures[0];
  const context = createCanvas(width, height).getContext('2d');
  for (const [x0, y0, x1, y1] of boxes) context.fillRect(x0, y0, x1 - x0, y1 - y0);
  context.lineWidth = 6;
  context.lineCap = 'square';
  for (const [x0, y0, x1, y1] of lines) {
    context.moveTo(x0, y0);
    context.lineTo(x1, y1);
  }
  context.stroke();
  const covered = context.getImageData(0, 0, width, height).data;
  for (let at = 0; at < covered.length; at += 4) {
    if (covered[at + 3] > 127) for (const { data } of pictures) data.fill(255, at, at + 4);
  }
}

/** The box of each text that shows in a picture of `view`, grown by `margin` times its shorter side. */
export function letteringBoxes(scene, sheet, [left, bottom, right, top], { width, height }, margin) {
  const column = (x) => ((x - left) * width) / (right - left);
  const row = (y) => ((top - y) * height) / (top - bottom);
  return textsOf(scene, sheet)
    .filter(({ style }) => scene.layers[style.layer]?.visible ?? true)
    .map(({ box: [x0, y0, x1, y1] }) => {
      const grown = margin * Math.min(x1 - x0, y1 - y0);
      return [column(x0 - grown), row(y1 + grown), column(x1 + grown), row(y0 - grown)].map(Math.round);
    });
}

/** Gives a function that counts the pixels of ink in a box, or in the whole picture. */
export function inkCounter(picture) {
  const { width, height } = picture;
  const mask = inkMask(picture, WHITE);
  return ([x0, y0, x1, y1] = [0, 0, width, height]) => {
    let count = 0;
    for (let y = Math.max(0, y0); y < Math.min(height, y1); y++) {
      for (let x = Math.max(0, x0); x < Math.min(width, x1); x++) count += mask[y * width + x];
    }
    return count;
  };
}
