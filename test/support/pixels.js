// Pictures here are { width, height, data }, with R, G, B, A bytes.
import { createCanvas, loadImage } from '@napi-rs/canvas';

export async function decodePicture(bytes) {
  const image = await loadImage(bytes);
  const context = createCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  return { width: image.width, height: image.height, data: context.getImageData(0, 0, image.width, image.height).data };
}

export function pixelAt({ width, data }, x, y) {
  const at = 4 * (Math.floor(y) * width + Math.floor(x));
  return at >= 0 && at < data.length ? [data[at], data[at + 1], data[at + 2], data[at + 3]] : [];
}

/** Each pixel as one number, by which the loops below pass quickly over those that are alike. */
function wordsOf(data) {
  const bytes = data.byteOffset % 4 === 0 ? data : new Uint8Array(data);
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
}

/** The share of pixels in which some channel differs by more than `tolerance`. */
export function differingShare(a, b, tolerance = 24) {
  if (a.width !== b.width || a.height !== b.height) throw new Error('The pictures differ in size');
  let differing = 0;
  const [one, other] = [a.data, b.data];
  const [ones, others] = [wordsOf(one), wordsOf(other)];
  for (let i = 0; i < one.length; i += 4) {
    if (ones[i >> 2] === others[i >> 2]) continue;
    for (let c = i; c < i + 4; c++) {
      if (Math.abs(one[c] - other[c]) <= tolerance) continue;
      differing++;
      break;
    }
  }
  return differing / (a.width * a.height);
}

/** 1 for each pixel that differs visibly from the paper, which is the picture's commonest colour unless given. */
export function inkMask({ width, height, data }, paper = commonestColor(data), visible = 40) {
  const [red, green, blue] = paper;
  const mask = new Uint8Array(width * height);
  const words = wordsOf(data);
  const [plainPaper] = wordsOf(Uint8Array.of(red, green, blue, 255));
  for (let i = 0; i < mask.length; i++) {
    if (words[i] === plainPaper) continue;
    const at = 4 * i;
    const most = Math.max(Math.abs(data[at] - red), Math.abs(data[at + 1] - green), Math.abs(data[at + 2] - blue));
    if ((most * data[at + 3]) / 255 > visible) mask[i] = 1;
  }
  return mask;
}

function commonestColor(data) {
  const counts = new Map();
  const words = wordsOf(data);
  const STEP = 7;
  for (let i = 0, end = 0; i < words.length; i = end) {
    while (end < words.length && words[end] === words[i]) end += STEP;
    const at = 4 * i;
    const key = data[at + 3] ? (data[at] << 16) | (data[at + 1] << 8) | data[at + 2] : 0xffffff;
    counts.set(key, (counts.get(key) ?? 0) + (end - i) / STEP);
  }
  const [key] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
  return [key >> 16, (key >> 8) & 255, key & 255];
}

/** The smaller of the two shares: each picture's ink that lies within `reach` pixels of the other's. 0 with no ink. */
export function inkAgreement(a, b, reach = 2, paper = undefined, visible = undefined) {
  if (a.width !== b.width || a.height !== b.height) throw new Error('The pictures differ in size');
  const { width, height } = a;
  const isNear = (mask, x, y) => {
    for (let row = Math.max(0, y - reach); row <= Math.min(height - 1, y + reach); row++) {
      for (let column = Math.max(0, x - reach); column <= Math.min(width - 1, x + reach); column++) {
        if (mask[row * width + column]) return true;
      }
    }
    return false;
  };
  const share = (mask, other) => {
    let ink = 0;
    let near = 0;
    for (let i = mask.indexOf(1); i >= 0; i = mask.indexOf(1, i + 1)) {
      ink++;
      if (other[i] || isNear(other, i % width, Math.floor(i / width))) near++;
    }
    return ink ? near / ink : 0;
  };
  const masks = [inkMask(a, paper, visible), inkMask(b, paper, visible)];
  return Math.min(share(masks[0], masks[1]), share(masks[1], masks[0]));
}
