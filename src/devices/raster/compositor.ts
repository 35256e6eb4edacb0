import type { Ink } from '../../paint/device.js';
import { alphaOf, type Color } from '../../scene/color.js';
import type { Blend } from '../../scene/style.js';
import { clampBetween, composite, mix, pack, packOpaque, type Packed } from './packed-color.js';
import type { CoverageSink } from './scanner.js';
import type { Shader } from './shaders.js';

/** A mark is a coat's number, a multiple of this, plus the coverage that the coat has given the pixel. */
const COAT_STEP = 512;
const LAST_COAT = 2 ** 30 - COAT_STEP;

/**
 * Puts ink on pixels. Within one coat, coverage adds up and is not painted twice. So the parts of a line meet without
 * a dark or pale joint, and fills of one colour that abut show no seam.
 */
export class Compositor implements CoverageSink {
  readonly width: number;
  readonly pixels: Int32Array;
  /** How much of each pixel the clip lets through, 0 to 255. */
  mask: Uint8Array | undefined;
  /** Whether anything has been painted since `clear`. */
  isTouched = false;
  private readonly marks: Int32Array;
  private coat = COAT_STEP;
  /** The colour of the coat in hand, if further fills may join it. */
  private openCoat: Packed = 0;
  private background: Packed = 0;
  private color: Packed = 0;
  /** The least that a pixel is moved towards: `color` at the ink's strength. */
  private weakColor: Packed = 0;
  private alpha = 256;
  private shader: Shader | undefined;
  private blend: Blend = 'normal';
  private aliased = false;
  /** A flat colour painted over what is there, with no clip. */
  private isPlain = true;

  constructor(width: number, height: number) {
    this.width = width;
    this.pixels = new Int32Array(width * height);
    this.marks = new Int32Array(width * height);
  }

  clear(background: Color): void {
    const packed = pack(background);
    if (this.isTouched || packed !== this.background) this.pixels.fill((this.background = packed));
    this.isTouched = false;
    this.mask = undefined;
    this.openCoat = 0;
  }

  /** For `strength`, see `tone.ts`. */
  begin(ink: Ink, shader: Shader | undefined, isFill: boolean, strength: number): void {
    const clears = ink.blend === 'clear';
    const alpha = clears ? 255 : alphaOf(ink.color);
    this.color = clears ? this.background : packOpaque(ink.color);
    this.weakColor = strength < 1 ? mix(this.background, this.color, (strength * 256) | 0) : this.color;
    this.alpha = alpha + (alpha >> 7);
    this.shader = clears ? undefined : shader;
    this.blend = clears ? 'normal' : ink.blend;
    this.aliased = ink.aliased;
    this.isTouched = true;
    const isFlat = !this.shader && this.blend === 'normal' && !this.aliased;
    this.isPlain = isFlat && !this.mask;
    const openCoat = isFill && isFlat && alpha === 255 ? this.color : 0;
    if (openCoat === 0 || openCoat !== this.openCoat) this.startCoat();
    this.openCoat = openCoat;
  }

  pixel(index: number, coverage: number): void {
    if (this.aliased) coverage = coverage >= 128 ? 256 : 0;
    const before = this.marks[index] - this.coat;
    let share: number;
    if (before <= 0) {
      this.marks[index] = this.coat + coverage;
      share = (coverage * this.alpha + 128) >> 8;
    } else {
      if (before === 256) return;
      const after = before + coverage < 256 ? before + coverage : 256;
      this.marks[index] = this.coat + after;
      share = (((after - before) * this.alpha * 256) / (65536 - before * this.alpha) + 0.5) | 0;
    }
    if (this.isPlain) this.move(index, share);
    else this.paint(index, share);
  }

  span(from: number, to: number, coverage: number): void {
    const { pixels, color, alpha } = this;
    if (coverage < 256) for (let index = from; index < to; index++) this.pixel(index, coverage);
    else if (!this.isPlain) for (let index = from; index < to; index++) this.paint(index, alpha);
    else if (alpha < 256) for (let index = from; index < to; index++) pixels[index] = mix(pixels[index], color, alpha);
    else if (to - from > 24) pixels.fill(color, from, to);
    else for (let index = from; index < to; index++) pixels[index] = color;
  }

  /** `share` is of 256, with the colour's alpha already in it, and `strength` too. */
  speck(index: number, color: Packed, share: number, strength: number): void {
    const { pixels, mask } = this;
    const under = pixels[index];
    const target = strength < 256 ? clampBetween(under, color, mix(this.background, color, strength)) : color;
    pixels[index] = mix(under, target, mask ? (share * (mask[index] + 1)) >> 8 : share);
    this.isTouched = true;
    this.openCoat = 0;
  }

  private move(index: number, share: number): void {
    const { color, weakColor } = this;
    const under = this.pixels[index];
    this.pixels[index] = mix(under, color === weakColor ? color : clampBetween(under, color, weakColor), share);
  }

  private paint(index: number, share: number): void {
    const { pixels, mask, shader, blend, width } = this;
    if (mask) share = (share * (mask[index] + 1)) >> 8;
    if (share <= (mask ? 1 : 0)) return;
    if (!shader && blend === 'normal') return this.move(index, share);
    const row = (index / width) | 0;
    const painted = composite(pixels[index], shader ? shader(index - row * width, row) : this.color, blend);
    pixels[index] = share === 256 ? painted : mix(pixels[index], painted, share);
  }

  private startCoat(): void {
    if (this.coat === LAST_COAT) this.marks.fill((this.coat = 0));
    this.coat += COAT_STEP;
  }
}
