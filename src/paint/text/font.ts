import type { Face, Glyph, GlyphRun } from '../../scene/glyphs.js';
import { Path } from '../../scene/path.js';
import type { Warnings } from '../../scene/warnings.js';
import { cached, type Typeface } from './typeface.js';

export interface LayoutOptions {
  /** A factor on the advance from each character to the next. Default 1. */
  readonly spacing?: number;
  /** Hears of a substituted font, and of characters that no font has. Leave it out when only measuring. */
  readonly warnings?: Warnings;
}

/** A typeface with its fallbacks. Lengths are in ems: CAD text of height h is scaled by h / `face.capHeight`. */
export class Font {
  readonly face: Face;
  /** False for the font that was asked for, and for a twin with the same metrics. */
  readonly substituted: boolean;
  private readonly glyphs = new Map<number, Glyph>();
  private readonly typeface: Typeface;
  private readonly name: string;

  constructor(name: string, typeface: Typeface, substituted: boolean) {
    this.name = name;
    this.typeface = typeface;
    this.face = typeface.face;
    this.substituted = substituted;
  }

  /** Lays out one line, from the origin along +x. */
  layout(text: string, { spacing = 1, warnings }: LayoutOptions = {}): GlyphRun {
    const glyphs: Glyph[] = [];
    const positions: number[] = [];
    let x = 0;
    let advance = 0;
    for (const character of text) {
      const glyph = this.glyph(character.codePointAt(0) ?? 0);
      glyphs.push(glyph);
      positions.push(x, 0);
      advance = x + glyph.advance;
      x += glyph.advance * spacing;
    }
    if (this.substituted) warnings?.add('font-substituted', `The font “${this.name}” is drawn as ${this.face.family}`);
    return { text, glyphs, positions, advance, ascent: this.face.ascent, descent: this.face.descent };
  }

  /** The glyph for a character, from a fallback if need be. */
  glyph(codePoint: number): Glyph {
    return cached(
      this.glyphs,
      codePoint,
      () =>
        this.typeface.glyph(codePoint) ?? {
          face: this.face,
          text: String.fromCodePoint(codePoint),
          advance: 0.5,
          outline: new Path(),
        },
    );
  }

  /** By the font file's own numbering, so undefined in a substitute. `text` is what the glyph stands for. */
  glyphAt(index: number, text: string = ''): Glyph | undefined {
    return this.substituted ? undefined : this.typeface.glyphAt?.(index, text);
  }
}
