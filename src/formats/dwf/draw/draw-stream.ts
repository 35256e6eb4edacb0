import { StreamFault } from '../w2d/cursor.js';
import { decode } from '../w2d/decode.js';
import type { Expander } from '../w2d/expander.js';
import { Stream } from '../w2d/stream.js';
import { Artist } from './artist.js';
import type { Placement, SheetContext } from './inker.js';
import { Symbols } from './symbols.js';

/** Records a stream as far as it can be read. Gives the fault that ended it early, if one did. */
export async function drawStream(
  bytes: Uint8Array,
  expander: Expander,
  sheet: SheetContext,
  placement: Placement,
): Promise<string | undefined> {
  try {
    const stream = Stream.open(bytes, expander);
    const symbols = new Symbols(sheet, stream, draw);
    await draw(stream, placement);
    return undefined;

    async function draw(source: Stream, where: Placement): Promise<void> {
      const artist = new Artist(sheet, where, symbols);
      await decode(source, artist).finally(() => artist.finish());
    }
  } catch (error) {
    if (error instanceof StreamFault) return `The drawing data ${error.message}`;
    throw error;
  }
}
