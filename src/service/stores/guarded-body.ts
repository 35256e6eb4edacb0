import { Readable } from 'node:stream';
import type { CadtileError } from '../../base/errors.js';

/**
 * The same bytes, with the source's failures put in a store's words. A source that fails after giving some, or while
 * none are wanted, is followed by `reopen`'s once the reader wants more: a bucket drops the connection of a reader that pauses.
 */
export function guardBody(
  first: Readable,
  explain: (error: unknown) => CadtileError,
  reopen?: (from: number) => Promise<Readable>,
): Readable {
  let source: Readable | undefined;
  let given = 0;
  /** The reader has asked for more, and will not ask again until it has some. */
  let isWanted = false;
  const fail = (error: unknown): void => void body.destroy(explain(error));
  const carryOn = (): void => {
    isWanted = true;
    if (source) source.resume();
    else reopen?.(given).then((next) => follow(next)?.resume(), fail);
  };
  const body = new Readable({
    read: carryOn,
    destroy(error, done) {
      source?.destroy();
      done(error);
    },
  });
  const follow = (next: Readable): Readable | undefined => {
    if (body.destroyed) return void next.destroy();
    const from = given;
    next.pause();
    next.on('data', (chunk: Buffer) => {
      given += chunk.length;
      isWanted = false;
      if (!body.push(chunk)) next.pause();
    });
    next.on('end', () => body.push(null));
    next.on('error', (error) => {
      if (!reopen || body.destroyed || (isWanted && given === from)) return fail(error);
      source = undefined;
      if (isWanted) carryOn();
    });
    return (source = next);
  };
  follow(first);
  // A failure before the caller starts to read must not be an uncaught event: the reader still gets it.
  return body.on('error', () => {});
}
