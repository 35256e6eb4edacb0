/* A pixel is 32 bits whose bytes in memory are R, G, B and A, premultiplied. */
import { DARKEN, DIFFERENCE, LIGHTEN, MULTIPLY, NORMAL, SCREEN } from '../../kernel-modes';

export const OPAQUE: u32 = 0xff000000;
const LANES: u32 = 0x00ff00ff;
const HALF: u32 = 0x00800080;

/** `share` of 256 of the way from one pixel to another. */
// @inline
export function mix(from: u32, to: u32, share: u32): u32 {
  const rest = 256 - share;
  const even = ((from & LANES) * rest + (to & LANES) * share + HALF) >> 8;
  const odd = ((from >> 8) & LANES) * rest + ((to >> 8) & LANES) * share + HALF;
  return (even & LANES) | (odd & ~LANES);
}

// @inline
export function toFloats(pixel: u32): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(pixel))));
}

/** Each lane, from 0 to 255, rounded into its lowest byte. The other bytes are not zero. */
// @inline
function rounded(floats: v128): v128 {
  return f32x4.add(floats, f32x4.splat(8388608));
}

// @inline
export function toPixel(floats: v128): u32 {
  const bytes = rounded(floats);
  return i32x4.extract_lane(i8x16.shuffle(bytes, bytes, 0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0), 0);
}

// @inline
export function lastLane(floats: v128): v128 {
  return v128.shuffle<f32>(floats, floats, 3, 3, 3, 3);
}

// @inline
export function between(from: v128, to: v128, share: v128): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.sub(to, from), share));
}

/** Paints one pixel over another, by the W3C compositing formulas. */
export function composite(under: u32, over: u32, blend: i32): u32 {
  if (blend == NORMAL && over >= OPAQUE) return over;
  const overs = toFloats(over);
  const unders = toFloats(under);
  const source = f32x4.mul(overs, lastLane(unders));
  const backdrop = f32x4.mul(unders, lastLane(overs));
  const sum = f32x4.add(source, backdrop);
  let both = source;
  if (blend == MULTIPLY) both = f32x4.mul(overs, unders);
  else if (blend == SCREEN) both = f32x4.sub(sum, f32x4.mul(overs, unders));
  else if (blend == DARKEN) both = f32x4.pmin(source, backdrop);
  else if (blend == LIGHTEN) both = f32x4.pmax(source, backdrop);
  else if (blend == DIFFERENCE) both = v128.shuffle<f32>(f32x4.abs(f32x4.sub(source, backdrop)), source, 0, 1, 2, 7);
  const result = f32x4.add(f32x4.add(overs, unders), f32x4.div(f32x4.sub(both, sum), f32x4.splat(255)));
  return toPixel(f32x4.pmax(f32x4.splat(0), f32x4.pmin(result, f32x4.splat(255))));
}
