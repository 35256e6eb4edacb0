import { CHARSET_CODE_PAGES, codePageDecoder, encodeText } from '../../base/code-pages.js';
import type { FontLibrary } from '../../fonts/font-library.js';
import type { Font } from '../../fonts/font.js';
import {
  determinant,
  invert,
  multiply,
  rotation,
  scaling,
  transformPoint,
  translation,
  type Matrix,
  type Point,
} from '../../geometry/matrix.js';
import { Path } from '../../geometry/path.js';
import type { GlyphRun } from '../../scene/glyphs.js';
import { currentClip } from './clips.js';
import { COPY, type DeviceContext, type State } from './device-context.js';
import type { GdiFont } from './objects.js';
import type { Records } from './records.js';
import { intersectRegion } from './region.js';

const Align = { UpdatePosition: 1, Horizontal: 6, Right: 2, Center: 6, Vertical: 24, Bottom: 8, Baseline: 24 } as const;
const Option = { Opaque: 2, Clipped: 4, GlyphIndexes: 0x10, VerticalSteps: 0x2000 } as const;
const SYMBOL_CHARSET = 2;

/** The character sets that are no Windows code page. */
const OTHER_CHARSETS: Readonly<Partial<Record<number, string>>> = {
  [SYMBOL_CHARSET]: 'latin1',
  77: 'macroman',
  255: 'cp437',
};

/** Windows' average character width is that of this text. */
const AVERAGE_TEXT = 'abcdefghijklmnopqrstuvwxyz ';
/** Where a file gives no height: 16 pixels, on a page some 600 high. */
const DEFAULT_HEIGHT = { pixels: 16, pageShare: 1 / 40 } as const;
/** In ems. */
const RULE = { thickness: 0.06, underline: -0.16, strikeOut: 0.25 } as const;

/** What only an EMF asks for. */
export interface TextManner {
  /** The letters are stretched, slanted and mirrored with everything else. */
  readonly conforms?: boolean;
  /** Takes their outlines, in place of painting them. */
  readonly path?: Path;
}

export function textOut(context: DeviceContext, records: Records, fonts: FontLibrary): void {
  const bytes = records.bytes(records.uint16());
  drawBytes(context, fonts, bytes, records.point());
}

export function extendedTextOut(context: DeviceContext, records: Records, fonts: FontLibrary): void {
  const { state } = context;
  const origin = records.point();
  const [length, options] = [records.uint16(), records.uint16()];
  const corner = (): Point => [records.int16(), records.int16()];
  const hasBox = options & (Option.Opaque | Option.Clipped) && records.remaining >= length + 8;
  const box = hasBox ? context.box(corner(), corner()) : undefined;
  if (box && options & Option.Opaque) fillBackground(context, new Path().addBox(box));
  if (options & Option.GlyphIndexes)
    return context.warnings.add('unsupported', 'Text given as glyph numbers was left out');

  const bytes = records.bytes(length);
  const stride = options & Option.VerticalSteps ? 4 : 2;
  const stepBytes = records.remaining >= length * stride ? records.bytes() : undefined;
  const steps = stepBytes && Array.from(bytes, (_, i) => stepBytes.readInt16LE(i * stride));
  const { clip } = state;
  if (box && options & Option.Clipped) state.clip = intersectRegion(currentClip(context), box);
  drawBytes(context, fonts, bytes, origin, steps);
  state.clip = clip;
}

/** `steps` are the logical distances from each byte's character to the next. */
export function drawBytes(
  context: DeviceContext,
  fonts: FontLibrary,
  bytes: Buffer,
  origin: Point,
  steps?: number[],
  manner?: TextManner,
): void {
  const encoding = encodingOf(context.state.font);
  const text = decode(bytes, encoding);
  drawText(context, fonts, text, origin, steps && perCharacter(text, encoding, steps), manner);
}

/** `steps` has one for each code point. */
export function drawText(
  context: DeviceContext,
  fonts: FontLibrary,
  padded: string,
  origin: Point,
  steps?: number[],
  { conforms, path }: TextManner = {},
): void {
  const { state, recorder, warnings } = context;
  const { font: wanted, textAlign, matrix } = state;
  const text = padded.replace(/(?<!\0)\0+$/, '');
  if (text === '') return;
  const font = resolveFont(fonts, wanted);

  const { axes, unitX } = conforms ? conformingAxes(state) : uprightAxes(state);
  const em = emOf(context, font);
  const average = wanted?.width ? font.layout(AVERAGE_TEXT).advance / AVERAGE_TEXT.length : 0;
  const emWidth = wanted && average ? (wanted.width * unitX) / average : em;
  const emsPerUnit = unitX / emWidth;
  const run = spaced(context, font.layout(text, { warnings }), emsPerUnit, steps);

  const horizontal = textAlign & Align.Horizontal;
  const vertical = textAlign & Align.Vertical;
  const x = horizontal === Align.Center ? -run.advance / 2 : horizontal === Align.Right ? -run.advance : 0;
  const y = vertical === Align.Baseline ? 0 : vertical === Align.Bottom ? run.descent : -run.ascent;
  const start = textAlign & Align.UpdatePosition ? state.position : origin;
  const toSheet: Matrix = [translation(...context.point(start)), axes, scaling(emWidth, em), translation(x, y)].reduce(
    multiply,
  );
  const band = (bottom: number, top: number): Path =>
    new Path().addShape(new Path().addBox([0, bottom, run.advance, top]), toSheet);

  if (state.opaque && !path) fillBackground(context, band(-run.descent, run.ascent));
  if (path) {
    for (const [i, { outline }] of run.glyphs.entries())
      path.addShape(outline, multiply(toSheet, translation(run.positions[2 * i], run.positions[2 * i + 1])));
  } else if (context.prepare(state.textColor, COPY)) {
    recorder.text(run, toSheet);
    for (const rule of ['underline', 'strikeOut'] as const) {
      if (wanted?.[rule]) recorder.fill(band(RULE[rule], RULE[rule] + RULE.thickness), 'nonzero');
    }
  }
  if (textAlign & Align.UpdatePosition) {
    const distance = (run.advance + 2 * x) * emWidth;
    const [fromX, fromY] = context.point(start);
    const toLogical = invert(matrix) ?? matrix;
    state.position = transformPoint(toLogical, fromX + distance * axes[0], fromY + distance * axes[1]);
  }
}

/** `axes` turns a level line of text on the sheet, and `unitX` is the length of a logical unit along that line. */
interface TextAxes {
  readonly axes: Matrix;
  readonly unitX: number;
}

const escapementOf = ({ font }: State): number => ((font?.escapement ?? 0) / 1800) * Math.PI;

/** Windows keeps letters upright and in proportion, whatever the mapping does to the axes. */
function uprightAxes(state: State): TextAxes {
  const { matrix, world } = state;
  const isMirrored = determinant(matrix) > 0;
  const isTurned = world[1] !== 0 || (world[0] < 0 && world[3] < 0);
  const turn = isTurned ? Math.atan2(matrix[1], matrix[0]) : 0;
  return {
    axes: rotation(turn + (isMirrored ? -1 : 1) * escapementOf(state)),
    unitX: Math.hypot(matrix[0], matrix[1]),
  };
}

function conformingAxes(state: State): TextAxes {
  const [a, b, c, d] = state.matrix;
  const unit = Math.hypot(c, d) || 1;
  return {
    axes: multiply([a / unit, b / unit, -c / unit, -d / unit, 0, 0], rotation(escapementOf(state))),
    unitX: unit,
  };
}

export function fillBackground(context: DeviceContext, area: Path): void {
  context.fill(area, { kind: 'brush', color: context.state.background }, COPY);
}

function resolveFont(fonts: FontLibrary, wanted: GdiFont | undefined): Font {
  if (!wanted) return fonts.resolve({ family: '' });
  const [ROMAN, MODERN, FIXED_PITCH] = [1, 3, 1];
  const { name, bold, italic, charset, pitchAndFamily } = wanted;
  const kind = pitchAndFamily >> 4;
  const isFixed = (pitchAndFamily & 3) === FIXED_PITCH || kind === MODERN;
  const generic = isFixed ? 'mono' : kind === ROMAN ? 'serif' : undefined;
  const family =
    (typeof name === 'string' ? name : decode(name, charsetEncoding(charset))) ||
    (charset === SYMBOL_CHARSET ? 'Symbol' : '');
  return fonts.resolve({ family, bold, italic, generic });
}

function encodingOf(wanted: GdiFont | undefined): string {
  // Files often leave the character set of a symbol font at its default.
  if (wanted && /^(symbol|w[a-z]+dings)/i.test(wanted.name.toString())) return 'latin1';
  return charsetEncoding(wanted?.charset ?? 0);
}

function charsetEncoding(charset: number): string {
  return OTHER_CHARSETS[charset] ?? `cp${CHARSET_CODE_PAGES[charset] ?? 1252}`;
}

function decode(bytes: Buffer, encoding: string): string {
  return bytes.every((byte) => byte < 128) ? bytes.toString('latin1') : codePageDecoder(encoding)(bytes);
}

/** In sheet units. */
function emOf({ state: { font, matrix }, pageHeight }: DeviceContext, { face }: Font): number {
  const line = face.ascent + face.descent || 1;
  const unitY = Math.hypot(matrix[2], matrix[3]);
  if (font?.height) return Math.abs(font.height * unitY) / (font.height > 0 ? line : 1);
  return (pageHeight ? pageHeight * DEFAULT_HEIGHT.pageShare : DEFAULT_HEIGHT.pixels * unitY) / line;
}

function perCharacter(text: string, encoding: string, steps: number[]): number[] {
  if (text.length === steps.length) return steps;
  let at = 0;
  return [...text].map((character) => {
    const isPair = character > '\x7f' && encodeText(character, encoding).length > 1;
    return (steps[at++] ?? 0) + (isPair ? (steps[at++] ?? 0) : 0);
  });
}

function spaced({ state }: DeviceContext, run: GlyphRun, emsPerUnit: number, steps?: number[]): GlyphRun {
  if (!steps && state.characterExtra === 0 && state.spaceExtra === 0) return run;
  const positions = [...run.positions];
  const leftToRight = [...run.glyphs.keys()].sort((a, b) => positions[2 * a] - positions[2 * b]);
  let advance = 0;
  for (const i of leftToRight) {
    const glyph = run.glyphs[i];
    const extra = state.characterExtra + (glyph.text === ' ' ? state.spaceExtra : 0);
    positions[2 * i] = advance;
    advance += steps ? steps[i] * emsPerUnit : glyph.advance + extra * emsPerUnit;
  }
  return { ...run, positions, advance };
}
