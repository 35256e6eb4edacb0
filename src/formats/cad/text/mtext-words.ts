// Cuts an MTEXT into words and measures them. AutoCAD sets lines by their ink, and not by the letters' advances.
import type { Font } from '../../../fonts/font.js';
import { hasRightToLeft } from '../../../fonts/right-to-left.js';
import type { Box } from '../../../geometry/box.js';
import { shapeBounds } from '../../../geometry/measure-shape.js';
import type { Glyph } from '../../../scene/glyphs.js';
import type { Format, Token } from './mtext-codes.js';

/** Lines may break after a space, and round any Chinese or Japanese character but before its closing marks. */
const WORDS =
  /[\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef][、。，．：；！？）」』]*| +|[^ \u2e80-\u9fff\uf900-\ufaff\uff00-\uffef]+/g;
export const BREAKS_ROUND = /[\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef]/;
/** In text heights. Ink above this is an accent or a bracket, and not a substitute's taller ascender. */
const TALL = 1.1;
/** What reaches a little above the flat capitals in an outline font, and how far in Arial. */
const OVERSHOOT = { letters: /[CGOQSf()/]/, height: 1.017 } as const;

export type FontFinder = (format: Format) => Font;

/** A word, a run of spaces, a stack or a break. */
export interface Word {
  readonly token: Token;
  readonly width: number;
  /** The parts of its width that lie before and after its ink. */
  readonly lead: number;
  readonly trail: number;
  /** How far its ink stands above its text height. */
  readonly excess: number;
}

const inkBoxes = new WeakMap<Glyph, Box>();

export function widthOf(text: string, format: Format, fontFor: FontFinder): number {
  const font = fontFor(format);
  const { advance } = font.layout(text);
  return (advance * format.tracking * format.height * format.widthFactor) / font.face.capHeight;
}

export function wordsOf(tokens: readonly Token[], fontFor: FontFinder): Word[] {
  return tokens.flatMap((token): Word | Word[] => {
    const { format } = token;
    if (token.type === 'text')
      return (token.text.match(WORDS) ?? []).map((text) => wordOf(text, format, fontFor(format)));
    const parts = token.type === 'stack' ? [token.upper, token.lower] : [];
    const [upper = 0, lower = 0] = parts.map((text) => widthOf(text, format, fontFor));
    const width = token.type === 'stack' && token.divider === '#' ? upper + lower : Math.max(upper, lower);
    return { token, width, lead: 0, trail: 0, excess: 0 };
  });
}

export function stretched({ token, width, lead, trail, excess }: Word, factor: number): Word {
  return { token, width: width * factor, lead: lead * factor, trail: trail * factor, excess };
}

function wordOf(text: string, format: Format, font: Font): Word {
  const { glyphs, advance } = font.layout(text);
  const { capHeight, stroked } = font.face;
  const scale = (format.height * format.widthFactor) / capHeight;
  const [first, last] = [glyphs[0], glyphs.findLast((glyph) => glyph.advance > 0) ?? glyphs[0]];
  const top = glyphs.reduce((highest, glyph) => Math.max(highest, inkOf(glyph)[3]), 0) / capHeight;
  const isTall = top > TALL && (stroked || /[^ -~]/.test(text));
  const ascent = isTall ? top : !stroked && OVERSHOOT.letters.test(text) ? OVERSHOOT.height : 1;
  const inOrder = !hasRightToLeft(text);
  return {
    token: { type: 'text', text, format },
    width: advance * format.tracking * scale,
    lead: inOrder ? inkOf(first)[0] * scale : 0,
    trail: inOrder ? (last.advance * format.tracking - inkOf(last)[2]) * scale : 0,
    excess: (ascent - 1) * format.height,
  };
}

/** A space counts as ink from end to end. */
function inkOf(glyph: Glyph): Box {
  let box = inkBoxes.get(glyph);
  if (box) return box;
  box = shapeBounds(glyph.outline);
  if (!(box[0] <= box[2])) box = [0, 0, glyph.advance, 0];
  inkBoxes.set(glyph, box);
  return box;
}
