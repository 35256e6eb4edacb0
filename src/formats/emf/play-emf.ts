import { bufferOf, hasSignature } from '../../base/bytes.js';
import { CadtileError } from '../../base/errors.js';
import { MM_PER_INCH } from '../../geometry/units.js';
import type { ReadContext } from '../reader.js';
import type { PlaybackArea } from '../wmf/mapping.js';
import { playRecords, type Picture } from '../wmf/playback.js';
import { BLIT_PLAYERS } from './blits.js';
import { CLIP_PLAYERS } from './clips.js';
import { EmfContext, type Players } from './context.js';
import { Records } from './records.js';
import { SHAPE_PLAYERS } from './shapes.js';
import { PIXEL_MAPPING, STATE_PLAYERS } from './state.js';
import { TEXT_PLAYERS } from './text.js';

const RIGHT_TO_LEFT = 1;

const leftOut =
  (what: string) =>
  ({ warnings }: EmfContext): void =>
    warnings.add('unsupported', `${what} were left out`);

/** The other records are hints to a printer or a screen. Escapes, which hold code for a printer, are never run. */
const PLAYERS: Players = {
  ...SHAPE_PLAYERS,
  ...STATE_PLAYERS,
  ...CLIP_PLAYERS,
  ...TEXT_PLAYERS,
  ...BLIT_PLAYERS,
  Comment: checkForPlusOnly,
  ExtFloodFill: leftOut('Flood fills'),
  PlgBlt: leftOut('Slanted bitmaps'),
  WidenPath: leftOut('The outlines of widened paths'),
  SetLayout({ warnings }, records): void {
    if (records.uint32() & RIGHT_TO_LEFT) warnings.add('unsupported', 'Right-to-left layouts were not mirrored');
  },
  OpenGl: leftOut('OpenGL records'),
  Unknown: leftOut('Records of unknown types'),
};

/** Draws an enhanced metafile, one that `isEmf`, into a list of its own, in inches. */
export function playEmf(bytes: Uint8Array, { builder, fonts }: ReadContext): Promise<Picture> {
  const file = bufferOf(bytes);
  const context = new EmfContext(builder, fonts, pageOf(file));
  const records = new Records(file);
  return playRecords(context, records, () => PLAYERS[records.op]?.(context, records));
}

/** The picture is the header's frame, which is in hundredths of a millimetre on the device that it was made for. */
function pageOf(file: Buffer): PlaybackArea {
  const [left, top, right, bottom] = [24, 28, 32, 36].map((at) => file.readInt32LE(at) / 100 / MM_PER_INCH);
  const [pixelX, pixelY] = [72, 76].map((at) => file.readInt32LE(at + 8) / file.readInt32LE(at) / MM_PER_INCH);
  if (![right - left, bottom - top, pixelX, pixelY].every((length) => length > 0 && length < Infinity)) {
    throw new CadtileError('unshowable', 'The metafile has no size');
  }
  return {
    view: [0, 0, right - left, bottom - top],
    inInches: true,
    toSheet: [pixelX, 0, 0, -pixelY, -left, bottom],
    initialMapping: PIXEL_MAPPING,
  };
}

/** EMF+ records travel in comments. A dual file draws everything again in plain records, and those are what is played. */
function checkForPlusOnly(context: EmfContext, records: Records): void {
  const [PLUS_HEADER, DUAL] = ['EMF+\x01\x40', 1];
  const comment = records.bytes(Math.min(records.uint32(), records.remaining));
  if (hasSignature(comment, PLUS_HEADER) && !(comment[PLUS_HEADER.length] & DUAL)) {
    leftOut('EMF+ records with no plain copy')(context);
  }
}
