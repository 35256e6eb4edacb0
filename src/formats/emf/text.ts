import type { Box } from '../../geometry/box.js';
import type { Point } from '../../geometry/matrix.js';
import { Path } from '../../geometry/path.js';
import { drawBytes, drawText, fillBackground, type TextManner } from '../wmf/text.js';
import { clipToBox } from './clips.js';
import type { EmfContext, Players } from './context.js';
import { textOfGlyphs } from './glyph-numbers.js';
import type { Records } from './records.js';

const Option = {
  Opaque: 2,
  Clipped: 4,
  GlyphNumbers: 0x10,
  NoBox: 0x100,
  Narrow: 0x200,
  VerticalSteps: 0x2000,
} as const;
const BOUNDS_BYTES = 16;

export const TEXT_PLAYERS: Players = {
  ExtTextOutA: textOut,
  ExtTextOutW: textOut,
  PolyTextOutA: textOut,
  PolyTextOutW: textOut,
  SmallTextOut(context, records): void {
    const [origin, length, options] = [records.point(), records.uint32(), records.uint32()];
    const manner = readManner(context, records);
    const box = options & Option.NoBox ? undefined : records.box();
    const text = options & Option.Narrow ? records.bytes(length).toString('latin1') : wide(records.bytes(2 * length));
    show(context, text, origin, options, manner, box);
  },
};

const wide = (bytes: Buffer): string => bytes.toString('utf16le');

/** The graphics mode, and two scales that say nothing that the mapping does not. */
function readManner({ isTracing, path }: EmfContext, records: Records): TextManner {
  const ADVANCED = 2;
  return { conforms: records.bytes(12).readUInt32LE(0) === ADVANCED, path: isTracing ? path : undefined };
}

function textOut(context: EmfContext, records: Records): void {
  const isWide = records.op.endsWith('W');
  records.bytes(BOUNDS_BYTES);
  const manner = readManner(context, records);
  // The strings of one record may all point at the same bytes.
  let room = records.remaining;
  for (let left = records.op.startsWith('Poly') ? records.uint32() : 1; left > 0; left--) {
    const [origin, length, textAt, options] = [records.point(), records.uint32(), records.uint32(), records.uint32()];
    if ((room -= length) < 0) throw new RangeError('The record is too short');
    const box = options & Option.NoBox ? undefined : records.box();
    const stepsAt = records.uint32();
    const stride = options & Option.VerticalSteps ? 8 : 4;
    const stepBytes = stepsAt > 0 ? records.bytesAt(stepsAt, length * stride) : undefined;
    const steps = stepBytes && Array.from({ length }, (_, i) => stepBytes.readInt32LE(i * stride));
    const text = isWide ? wide(records.bytesAt(textAt, 2 * length)) : records.bytesAt(textAt, length);
    show(context, text, origin, options, manner, box, steps);
  }
}

/** `steps` has one for each byte, or for each 16-bit unit of a string. */
function show(
  context: EmfContext,
  given: string | Buffer,
  origin: Point,
  options: number,
  manner: TextManner,
  box?: Box,
  steps?: number[],
): void {
  const { state, fonts, warnings } = context;
  if (box && options & Option.Opaque)
    fillBackground(context, new Path().addShape(new Path().addBox(box), state.matrix));
  if (given.length === 0) return;
  const text = options & Option.GlyphNumbers ? textOfGlyphs(String(given), String(state.font?.name)) : given;
  if (text === undefined) return warnings.add('unsupported', 'Text given as glyph numbers was left out');
  const { clip, clipPath } = state;
  if (box && options & Option.Clipped) clipToBox(context, box);
  if (typeof text !== 'string') drawBytes(context, fonts, text, origin, steps, manner);
  else drawText(context, fonts, text, origin, steps && perCodePoint(text, steps), manner);
  Object.assign(state, { clip, clipPath });
}

function perCodePoint(text: string, steps: readonly number[]): number[] {
  let at = 0;
  return [...text].map(({ length }) => steps[at++] + (length > 1 ? steps[at++] : 0));
}
