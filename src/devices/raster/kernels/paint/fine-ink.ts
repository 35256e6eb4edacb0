/*
 * Fine lines and specks do not paint pixels. Their ink adds up in a layer of its own, so it is the same however they
 * were cut into pieces or merged, and `settle.ts` turns it into tone at the end. What is filled later covers it.
 */
import { NORMAL } from '../../kernel-modes';
import { OPAQUE, between, composite, toFloats, toPixel } from './colors';
import { penOf, penPlace } from './hits';
import { inked, inks, isMasked, mask, trueInks } from './planes';

/** Brings a pixel's true ink up to the pen's coverage of it, so that the dots of one heavy line do not pile up. */
export function topUpInk(index: i32, coverage: f32): void {
  if (isMasked) coverage *= <f32>load<u8>(mask + index) / 255;
  const at = inks + ((<usize>index) << 4);
  const trueAt = trueInks + ((<usize>index) << 2);
  const pen = penOf(penPlace);
  const wanted = coverage * pen.trueInk;
  const added = max<f32>(0, wanted - load<f32>(trueAt));
  const cell = v128.load(at);
  const total = f32x4.extract_lane(cell, 3) + added;
  const share = f32x4.splat(wanted / (min<f32>(1, total) + 1e-30));
  v128.store(at, f32x4.replace_lane(between(cell, pen.color, share), 3, total));
  store<f32>(trueAt, load<f32>(trueAt) + added);
  store<u8>(inked + (index >> 2), 1);
}

// @inline
export function hasInk(index: i32): bool {
  return load<u8>(inked + (index >> 2)) != 0;
}

// @inline
export function eraseInk(index: i32): void {
  v128.store(inks + ((<usize>index) << 4), f32x4.splat(0));
  store<f32>(trueInks + ((<usize>index) << 2), 0);
}

/** Paints over a pixel's fine ink as over the pixel itself, which comes to the same as painting over both together. */
export function veilInk(index: i32, over: u32, blend: i32, share: i32, replaces: bool): void {
  const at = inks + ((<usize>index) << 4);
  const cell = v128.load(at);
  if (f32x4.extract_lane(cell, 3) == 0) return;
  if (share == 256 && (replaces || (blend == NORMAL && over >= OPAQUE))) return eraseInk(index);
  const part = <f32>share / 256;
  if (replaces && over < OPAQUE) {
    const trueAt = trueInks + ((<usize>index) << 2);
    store<f32>(at, load<f32>(at, 12) * (1 - part), 12);
    store<f32>(trueAt, load<f32>(trueAt) * (1 - part));
    return;
  }
  const painted = toFloats(composite(toPixel(cell) | OPAQUE, over, blend));
  v128.store(at, v128.shuffle<f32>(between(cell, painted, f32x4.splat(part)), cell, 0, 1, 2, 7));
}
