import { constants, inflateRawSync, inflateSync } from 'node:zlib';

export interface Inflated {
  readonly bytes: Buffer;
  /** How much of the input the data took up. */
  readonly consumed: number;
  /** False if the data was cut off or corrupt, and `bytes` is only what came before. */
  readonly intact: boolean;
}

export interface InflateOptions {
  readonly maxBytes: number;
  /** Bare deflate data, with no zlib header. */
  readonly raw?: boolean;
  readonly dictionary?: Uint8Array;
}

/** Each try inflates from the start, so the fault is found only to within a 2^n-th of the data. */
const SALVAGE_TRIES = 10;

/** Inflates as much as can be. Undefined if that is more than `maxBytes`. */
export function inflate(input: Uint8Array, { maxBytes, raw, dictionary }: InflateOptions): Inflated | undefined {
  function attempt(length: number, finishFlush: number): Inflated | 'too-large' | 'corrupt' {
    try {
      const options = { dictionary, finishFlush, info: true, maxOutputLength: Math.max(1, Math.floor(maxBytes)) };
      const result: unknown = (raw ? inflateRawSync : inflateSync)(input.subarray(0, length), options);
      const { buffer, engine } = result as { buffer: Buffer; engine: { bytesWritten: number } };
      return { bytes: buffer, consumed: engine.bytesWritten, intact: finishFlush === constants.Z_FINISH };
    } catch (error) {
      return error instanceof RangeError ? 'too-large' : 'corrupt';
    }
  }

  const whole = attempt(input.length, constants.Z_FINISH);
  if (whole !== 'corrupt') return whole === 'too-large' ? undefined : whole;
  let best: Inflated = { bytes: Buffer.alloc(0), consumed: 0, intact: false };
  for (let tries = 0, good = 0, bad = input.length + 1; tries < SALVAGE_TRIES && bad - good > 1; tries++) {
    const length = tries === 0 ? input.length : Math.floor((good + bad) / 2);
    const part = attempt(length, constants.Z_SYNC_FLUSH);
    if (part === 'too-large') return undefined;
    if (part === 'corrupt') bad = length;
    else [good, best] = [length, part];
  }
  return best;
}

/** What a file may expand to in all. Drawings shrink about 3 to 20 times, and bombs about 1,000. */
export function expansionAllowance(fileBytes: number): number {
  return 128_000_000 + 100 * fileBytes;
}

/** Of any one member or compressed block, which is held in memory whole. */
export const MAX_EXPANDED_BYTES = 1_000_000_000;
