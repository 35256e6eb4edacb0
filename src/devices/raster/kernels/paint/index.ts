/* The loops that paint a surface. One instance is one surface: see `../../paint-kernel.ts`. */
import { OPAQUE, lastLane, toFloats, toPixel } from './colors';
import { MARGIN, height, pixelCount, pixels, stride, width } from './planes';

export { inkCells, styleSlotsAt } from './cells';
export { forgetCoats, setPaint } from './compositor';
export { setPenBlend } from './hits';
export { setViewEdges } from './lines';
export { inkMarks } from './marks';
export { allocate, maskRowAt, numbersAt, pixelsAt, setScissor, shadesAt } from './planes';
export { addEdges, beginPolygon, boostThinFill, sweep } from './scanner';
export { settleInk } from './settle';

export function clear(background: u32): void {
  const four = i32x4.splat(background);
  for (let at = pixels, end = pixels + ((<usize>pixelCount) << 2); at < end; at += 32) {
    v128.store(at, four);
    v128.store(at, four, 16);
  }
}

/** Closes up the picture's rows at the start of `pixels`, with no margin, and no longer premultiplied. */
export function toPicture(isOpaque: bool): void {
  const rowBytes = width << 2;
  for (let row = 0; row < height; row++) memory.copy(pixels + row * rowBytes, rowAt(row), rowBytes);
  if (isOpaque) return;
  const one = i8x16.splat(1);
  for (let at = pixels, end = pixels + height * rowBytes; at < end; at += 16) {
    // Most pixels are clear or opaque, and then this leaves 0 of their alpha.
    const partly = i32x4.shr_u(i8x16.sub_sat_u(i8x16.add(v128.load(at), one), one), 24);
    if (v128.any_true(partly)) straighten(at, min(at + 16, end));
  }
}

// @inline
function straighten(from: usize, to: usize): void {
  for (let at = from; at < to; at += 4) {
    const pixel = load<u32>(at);
    if (pixel >= OPAQUE || pixel == 0) continue;
    const channels = toFloats(pixel);
    const straight = f32x4.div(f32x4.mul(channels, f32x4.splat(255)), f32x4.pmax(lastLane(channels), f32x4.splat(1)));
    store<u32>(at, (toPixel(f32x4.pmin(straight, f32x4.splat(255))) & ~OPAQUE) | (pixel & OPAQUE));
  }
}

/** The reverse, for a picture that the caller has put there. */
export function fromPicture(isOpaque: bool): void {
  const rowBytes = width << 2;
  for (let at = pixels, end = pixels + height * rowBytes; at < end && !isOpaque; at += 4) {
    const channels = toFloats(load<u32>(at));
    const premultiplied = f32x4.div(f32x4.mul(channels, lastLane(channels)), f32x4.splat(255));
    store<u32>(at, toPixel(v128.shuffle<f32>(premultiplied, channels, 0, 1, 2, 7)));
  }
  for (let row = height - 1; row >= 0; row--) memory.copy(rowAt(row), pixels + row * rowBytes, rowBytes);
}

function rowAt(row: i32): usize {
  return pixels + ((<usize>((row + MARGIN) * stride + MARGIN)) << 2);
}
