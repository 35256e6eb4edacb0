/*
 * Makes a PNG's deflate stream, a band of rows at a time. Line art is long runs and repeated rows, so repeats are
 * sought among whole unfiltered pixels, and each band gets Huffman codes of its own.
 */
import { adlerOf } from './adler';
import { deflate } from './deflate';
import { toRgbRows, toRgbaRows } from './rows';
import { setMasks, tokenize } from './tokens';

export { paletteAt, paletteSize } from './palette';

/** Vectors are read and written past the end of what matters. */
const SLACK: usize = 64;
/** More than a block's header can take. */
const HEADER_BYTES: usize = 1024;

let pixels: usize = 0;
let tokens: usize = 0;
let rows: usize = 0;
let output: usize = 0;
let outputEnd: usize = 0;
let checksum: u32 = 1;

/** Starts a stream whose bands have up to so many pixels and rows. Gives where a band's pixels go. */
export function begin(pixelCount: i32, rowCount: i32): usize {
  const rowBytes = 4 * <usize>pixelCount + <usize>rowCount;
  pixels = aligned(__heap_base);
  const masks = aligned(pixels + 4 * <usize>pixelCount);
  const moreMasks = aligned(masks + <usize>(pixelCount >> 3));
  setMasks(masks, moreMasks);
  tokens = aligned(moreMasks + <usize>(pixelCount >> 3));
  rows = aligned(tokens + 8 * <usize>(pixelCount + rowCount));
  output = aligned(rows + rowBytes);
  const pages = <i32>((output + 2 * rowBytes + HEADER_BYTES) >> 16) + 1;
  if (pages > memory.size()) memory.grow(pages - memory.size());
  checksum = 1;
  return pixels;
}

/** Gives the bytes a pixel that were used. For `channels` of 0 that is the fewest that hold this band: 1, 3 or 4. */
export function encodeBand(width: i32, height: i32, channels: i32, isLast: bool): i32 {
  let tokensEnd = channels == 0 ? tokenize(pixels, width, height, 1, rows, tokens) : 0;
  if (tokensEnd != 0) channels = 1;
  else if (channels != 4 && toRgbRows(pixels, width, height, rows)) channels = 3;
  else channels = toRgbaRows(pixels, width, height, rows);
  if (channels != 1) tokensEnd = tokenize(pixels, width, height, channels, rows, tokens);
  const length = <usize>((width * channels + 1) * height);
  checksum = adlerOf(rows, length, checksum);
  outputEnd = deflate(tokens, tokensEnd, channels == 4, isLast, output);
  return channels;
}

export function outputAt(): usize {
  return output;
}

export function outputLength(): usize {
  return outputEnd - output;
}

/** Adler-32 of the rows so far. */
export function adler(): u32 {
  return checksum;
}

function aligned(at: usize): usize {
  return (at + 2 * SLACK) & ~(SLACK - 1);
}
