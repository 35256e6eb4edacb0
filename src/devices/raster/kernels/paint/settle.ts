/* Turns fine ink into tone and lays it on the pixels, four at a time, by the rule in `paint/tone.ts`. */
import {
  CROWDED_SHARE,
  FAINTEST_SPECK,
  HAIRLINE_INK,
  HALF_PILED,
  LONE_PIXELS,
  MOST_PILED,
  PALE_CONTRAST,
} from '../../../../paint/tone';
import { between } from './colors';
import { areas, inked, inkedList, inks, pixelCount, pixels, stride, trueInks } from './planes';

/** V8 would build each constant vector anew at each use, which costs more than reading it. */
const ONE = memory.data<f32>([1]);
const HAIRLINE = memory.data<f32>([<f32>HAIRLINE_INK]);
const PER_HAIRLINE = memory.data<f32>([<f32>(1 / HAIRLINE_INK)]);
const NEXT_TO_NO_FULLNESS = memory.data<f32>([1e-12]);
const CROWDED = memory.data<f32>([<f32>CROWDED_SHARE]);
const LONE = memory.data<f32>([<f32>(LONE_PIXELS * (1 - CROWDED_SHARE))]);
const PILED = memory.data<f32>([<f32>MOST_PILED]);
const HALF = memory.data<f32>([<f32>HALF_PILED]);
const FAINTEST = memory.data<f32>([<f32>FAINTEST_SPECK]);
const PALE = memory.data<f32>([<f32>PALE_CONTRAST]);
const LUMA = memory.data<f32>([0.299, 0.587, 0.114]);
const FULL = memory.data<f32>([255]);
/** Adding this rounds a channel into a float's lowest byte. */
const ROUNDER = memory.data<f32>([8388608]);
const LOWEST_BYTE = memory.data<i32>([255]);

let paperLuma = f32x4.splat(255);

/** Gives whether there was any. */
export function settleInk(lumaOfPaper: f32): bool {
  paperLuma = f32x4.splat(lumaOfPaper);
  const end = listInked();
  for (let at = inkedList; at < end; at += 4) measure(load<u32>(at));
  for (let at = inkedList; at < end; at += 4) lay(load<u32>(at));
  for (let at = inkedList; at < end; at += 4) v128.store(areas + load<u32>(at), f32x4.splat(0));
  return end > inkedList;
}

/** Clears `inked`, and lists where each four pixels that it named lie in a plane of floats. Gives the list's end. */
function listInked(): usize {
  let end = inkedList;
  for (let first = 0, groups = pixelCount >> 2; first < groups; first += 16) {
    let bits = i8x16.bitmask(i8x16.ne(v128.load(inked + first), i8x16.splat(0)));
    if (bits == 0) continue;
    v128.store(inked + first, i8x16.splat(0));
    for (; bits != 0; bits &= bits - 1, end += 4) store<u32>(end, (first + ctz(bits)) << 4);
  }
  return end;
}

// @inline
function all(constant: usize): v128 {
  return v128.load32_splat(constant);
}

/** How many lines cover each pixel, whatever their widths. */
// @inline
function linesOf(amount: v128, trueInk: v128): v128 {
  const hairlines = f32x4.mul(f32x4.sub(amount, trueInk), all(PER_HAIRLINE));
  return v128.any_true(trueInk) ? hypotenuse(trueInk, hairlines) : hairlines;
}

// @inline
function hypotenuse(a: v128, b: v128): v128 {
  return f32x4.sqrt(f32x4.add(f32x4.mul(a, a), f32x4.mul(b, b)));
}

/** Notes how full of lines each pixel is, from 0 to 1, in the plane that the scanner has done with. */
// @inline
function measure(offset: usize): void {
  const at = inks + (offset << 2);
  const firstTwo = v128.shuffle<f32>(v128.load(at), v128.load(at, 16), 2, 6, 3, 7);
  const lastTwo = v128.shuffle<f32>(v128.load(at, 32), v128.load(at, 48), 2, 6, 3, 7);
  const lines = linesOf(v128.shuffle<f64>(firstTwo, lastTwo, 1, 3), v128.load(trueInks + offset));
  v128.store(areas + offset, f32x4.pmin(all(ONE), lines));
}

// @inline
function fiveDown(at: usize): v128 {
  const row = (<usize>stride) << 2;
  const above = f32x4.add(v128.load(at - 2 * row), v128.load(at - row));
  return f32x4.add(f32x4.add(above, v128.load(at)), f32x4.add(v128.load(at + row), v128.load(at + 2 * row)));
}

// @inline
function fiveByFive(at: usize): v128 {
  const early = fiveDown(at - 8);
  const late = fiveDown(at + 8);
  const before = f32x4.add(early, v128.shuffle<f32>(early, late, 1, 2, 3, 4));
  const after = f32x4.add(late, v128.shuffle<f32>(early, late, 3, 4, 5, 6));
  return f32x4.add(f32x4.add(before, after), v128.shuffle<f32>(early, late, 2, 3, 4, 5));
}

// @inline
function toneOf(amount: v128, trueInk: v128, hairlineInk: v128, fullnessAt: usize): v128 {
  const lines = linesOf(amount, trueInk);
  const fullness = f32x4.pmin(all(ONE), lines);
  const filled = fiveByFive(fullnessAt);
  const share = f32x4.div(fullness, f32x4.add(filled, all(NEXT_TO_NO_FULLNESS)));
  const crowded = f32x4.add(f32x4.mul(filled, all(CROWDED)), all(LONE));
  const unpiled = f32x4.mul(f32x4.mul(share, f32x4.pmin(filled, crowded)), hairlineInk);
  const piled = f32x4.sub(lines, fullness);
  const darkening = f32x4.div(f32x4.mul(piled, all(PILED)), f32x4.add(piled, all(HALF)));
  let tone = between(unpiled, all(ONE), darkening);
  if (v128.any_true(trueInk)) {
    // That is what hairlines would come to. It is scaled by how much of these lines' ink is boost.
    const ofHairlines = f32x4.add(f32x4.mul(lines, all(HAIRLINE)), f32x4.splat(1e-30));
    tone = hypotenuse(trueInk, f32x4.mul(tone, f32x4.div(f32x4.sub(amount, trueInk), ofHairlines)));
  }
  return f32x4.pmin(all(ONE), f32x4.pmax(tone, f32x4.mul(share, all(FAINTEST))));
}

// @inline
function hairlineInkOf(red: v128, green: v128, blue: v128): v128 {
  const luma = f32x4.add(
    f32x4.add(f32x4.mul(red, all(LUMA)), f32x4.mul(green, all(LUMA + 4))),
    f32x4.mul(blue, all(LUMA + 8)),
  );
  const contrast = f32x4.pmax(all(PALE), f32x4.abs(f32x4.sub(luma, paperLuma)));
  return f32x4.pmax(all(HAIRLINE), f32x4.div(all(PALE), contrast));
}

// @inline
function lay(offset: usize): void {
  const at = inks + (offset << 2);
  const first = v128.load(at);
  const second = v128.load(at, 16);
  const third = v128.load(at, 32);
  const fourth = v128.load(at, 48);
  const earlyRedGreen = v128.shuffle<f32>(first, second, 0, 4, 1, 5);
  const lateRedGreen = v128.shuffle<f32>(third, fourth, 0, 4, 1, 5);
  const earlyRest = v128.shuffle<f32>(first, second, 2, 6, 3, 7);
  const lateRest = v128.shuffle<f32>(third, fourth, 2, 6, 3, 7);
  const red = v128.shuffle<f64>(earlyRedGreen, lateRedGreen, 0, 2);
  const green = v128.shuffle<f64>(earlyRedGreen, lateRedGreen, 1, 3);
  const blue = v128.shuffle<f64>(earlyRest, lateRest, 0, 2);
  const amount = v128.shuffle<f64>(earlyRest, lateRest, 1, 3);
  const tone = toneOf(amount, v128.load(trueInks + offset), hairlineInkOf(red, green, blue), areas + offset);
  const under = v128.load(pixels + offset);
  const redGreen = v128.or(channelOf(under, 0, red, tone), channelOf(under, 8, green, tone));
  const blueAlpha = v128.or(channelOf(under, 16, blue, tone), channelOf(under, 24, all(FULL), tone));
  v128.store(pixels + offset, v128.or(redGreen, blueAlpha));
  v128.store(at, f32x4.splat(0));
  v128.store(at, f32x4.splat(0), 16);
  v128.store(at, f32x4.splat(0), 32);
  v128.store(at, f32x4.splat(0), 48);
  v128.store(trueInks + offset, f32x4.splat(0));
}

// @inline
function channelOf(under: v128, shift: i32, ink: v128, tone: v128): v128 {
  const before = f32x4.convert_i32x4_s(v128.and(i32x4.shr_u(under, shift), all(LOWEST_BYTE)));
  return i32x4.shl(v128.and(f32x4.add(between(before, ink, tone), all(ROUNDER)), all(LOWEST_BYTE)), shift);
}
