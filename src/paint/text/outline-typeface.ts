import { createRequire } from 'node:module';
import type * as Fontkit from 'fontkit';
import type { Face, Glyph } from '../../scene/glyphs.js';
import { Path } from '../../scene/path.js';
import { cached, type Typeface } from './typeface.js';

const require = createRequire(import.meta.url);

export class OutlineTypeface implements Typeface {
  readonly face: Face;
  private readonly font: Fontkit.Font;
  private readonly glyphs = new Map<string, Glyph | undefined>();

  constructor(bytes: Uint8Array) {
    const file = (require('fontkit') as typeof Fontkit).create(bytes as Buffer);
    const font = (this.font = 'fonts' in file ? file.fonts[0] : file);
    const em = font.unitsPerEm;
    const style = font.subfamilyName ?? '';
    this.face = {
      family: font.familyName ?? 'Embedded',
      bold: /bold/i.test(style),
      italic: /italic|oblique/i.test(style),
      stroked: false,
      ascent: font.ascent / em,
      descent: -font.descent / em,
      capHeight: font.capHeight / em || 0.7,
    };
  }

  glyph(codePoint: number): Glyph | undefined {
    const { id } = this.font.glyphForCodePoint(codePoint);
    return id ? this.glyphAt(id, String.fromCodePoint(codePoint)) : undefined;
  }

  glyphAt(index: number, text: string): Glyph | undefined {
    return cached(this.glyphs, `${index} ${text}`, () => {
      const { path, advanceWidth } = this.font.getGlyph(index);
      const outline = new Path();
      for (const { command, args } of path.commands) {
        const [a, b, c, d, e, f] = args.map((value) => value / this.font.unitsPerEm);
        if (command === 'moveTo') outline.moveTo(a, b);
        else if (command === 'lineTo') outline.lineTo(a, b);
        else if (command === 'quadraticCurveTo') outline.quadTo(a, b, c, d);
        else if (command === 'bezierCurveTo') outline.cubicTo(a, b, c, d, e, f);
        else outline.close();
      }
      return { face: this.face, text, advance: advanceWidth / this.font.unitsPerEm, outline };
    });
  }
}
