import type { Point } from '../../../../geometry/matrix.js';
import type { Vector } from '../../../../geometry/vector.js';
import { expect, impossible } from './limits.js';

const LONG_COPY = 256;
const scratch = new DataView(new ArrayBuffer(8));

/**
 * Reads DWG's values, which start at any bit. The letters are the Open Design Specification's names for them.
 * Single values are not held to `end`: ask `isWithin` once they have been read.
 */
export class Bits {
  /** The byte from which `at` and `end` count bits, which keeps them small integers. */
  origin = 0;
  at = 0;
  end = 0;
  private readonly source: Uint8Array;
  private readonly view: DataView;

  constructor(source: Uint8Array) {
    this.source = source;
    this.view = new DataView(source.buffer, source.byteOffset, source.length);
  }

  get isWithin(): boolean {
    return this.at <= this.end;
  }

  /** B */
  bit(): boolean {
    const at = this.at++;
    return ((this.source[this.origin + (at >> 3)] << (at & 7)) & 128) !== 0;
  }

  /** Up to 8 bits. */
  few(count: number): number {
    const { at, source } = this;
    const i = this.origin + (at >> 3);
    this.at = at + count;
    return (((source[i] << 8) | source[i + 1]) >> (16 - count - (at & 7))) & ((1 << count) - 1);
  }

  /** RC */
  byte(): number {
    return this.few(8);
  }

  /** RS, unsigned. */
  rawShort(): number {
    const { at, source } = this;
    const i = this.origin + (at >> 3);
    this.at = at + 16;
    const both = ((source[i] << 16) | (source[i + 1] << 8) | source[i + 2]) >> (8 - (at & 7));
    return ((both >> 8) & 255) | ((both & 255) << 8);
  }

  /** RL */
  rawLong(): number {
    return this.rawShort() | (this.rawShort() << 16);
  }

  /** RD */
  rawDouble(): number {
    const { at, source, view } = this;
    const i = this.origin + (at >> 3);
    const shift = at & 7;
    this.at = at + 64;
    scratch.setInt32(0, (view.getInt32(i) << shift) | (source[i + 4] >> (8 - shift)));
    scratch.setInt32(4, (view.getInt32(i + 4) << shift) | (source[i + 8] >> (8 - shift)));
    return scratch.getFloat64(0, true);
  }

  /** BS */
  short(): number {
    const form = this.few(2);
    if (form === 0) return (this.rawShort() << 16) >> 16;
    return form === 1 ? this.few(8) : form === 2 ? 0 : 256;
  }

  /** BL */
  long(): number {
    const form = this.few(2);
    if (form === 3) throw impossible();
    return form === 2 ? 0 : form === 1 ? this.few(8) : this.rawLong();
  }

  /** BLL */
  longLong(): number {
    let value = 0;
    for (let i = 0, length = this.few(3); i < length; i++) value += this.few(8) * 256 ** i;
    return value;
  }

  /** BD */
  double(): number {
    const form = this.few(2);
    if (form === 3) throw impossible();
    return form === 0 ? this.rawDouble() : form === 1 ? 1 : 0;
  }

  /** DD: only the bytes that differ from a known value. */
  doubleNear(known: number): number {
    const form = this.few(2);
    if (form === 0) return known;
    if (form === 3) return this.rawDouble();
    scratch.setFloat64(0, known, true);
    if (form === 2) scratch.setUint16(4, this.rawShort(), true);
    scratch.setInt32(0, this.rawLong(), true);
    return scratch.getFloat64(0, true);
  }

  /** 2RD */
  rawPoint(): Point {
    return [this.rawDouble(), this.rawDouble()];
  }

  /** 3BD */
  vector(): Vector {
    return [this.double(), this.double(), this.double()];
  }

  /** H. Some are stored as a step from the handle of the object that holds them. */
  handle(holder: number = 0): number {
    const form = this.few(8);
    const code = form >> 4;
    if (code === 6) return holder + 1;
    if (code === 8) return holder - 1;
    let value = 0;
    for (let left = form & 15; left > 0; left--) value = 256 * value + this.few(8);
    if (code <= 5) return value;
    expect(code === 10 || code === 12);
    return code === 10 ? holder + value : holder - value;
  }

  /** Throws unless so many things of at least `bitsEach` can still follow. */
  fitting(count: number, bitsEach: number): number {
    expect(count >= 0 && count * bitsEach <= this.end - this.at);
    return count;
  }

  skipBytes(length: number): void {
    this.at += 8 * this.fitting(length, 8);
  }

  bytes(length: number): Buffer {
    const bytes = Buffer.allocUnsafe(this.fitting(length, 8));
    copyShifted(this.source, this.origin + (this.at >> 3), this.at & 7, bytes);
    this.at += 8 * length;
    return bytes;
  }
}

/** Fills `target` with the bytes that start some bits into the one at `from`. */
export function copyShifted(source: Uint8Array, from: number, bits: number, target: Uint8Array): void {
  const { length } = target;
  let i = 0;
  if (length >= LONG_COPY && from + length < source.length) {
    const words = new DataView(source.buffer, source.byteOffset + from, length + 1);
    const copy = new DataView(target.buffer, target.byteOffset, length);
    for (; i + 4 <= length; i += 4)
      copy.setInt32(i, (words.getInt32(i) << bits) | (words.getUint8(i + 4) >> (8 - bits)));
  }
  for (; i < length; i++) target[i] = ((source[from + i] << 8) | source[from + i + 1]) >> (8 - bits);
}
