import { cached } from '../../base/memo.js';
import { multiply } from '../../geometry/matrix.js';
import type { PictureOptions } from '../../options/table.js';
import { replay, type ReplayControl } from '../../paint/replay.js';
import type { Frame } from '../../view/frame.js';
import { fingerprintOf } from './fingerprints.js';
import { kept, listener, type Painted } from './painted.js';
import { alignment, optionsFor, type Revisions } from './revisions.js';

/** What only the newer revision has, and what only the older has. */
export interface Sides<T> {
  readonly added: readonly T[];
  readonly removed: readonly T[];
}

/** Of each sheet, with its blocks expanded. */
export const MAX_SHAPES = 4_000_000;
export const MAX_UNMATCHED = 300_000;
const BUCKETS = 2 ** 21;

class PastLimit extends Error {}

function isAllZero(values: Int32Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) return false;
  return true;
}

/** The shapes that the two do not paint just alike, which may still look the same. Undefined past the limits. */
export function findUnmatched(
  revisions: Revisions,
  options: PictureOptions,
  frame: Frame,
  control?: ReplayControl,
): Sides<Painted> | undefined {
  const frames = [frame, { ...frame, matrix: multiply(frame.matrix, alignment(revisions)) }];
  const hearBoth = (hear: (fingerprint: number, side: number, painted: Painted) => void): void =>
    [revisions.newer, revisions.older].forEach((revision, side) => {
      let count = 0;
      const device = listener((painted) => {
        if (++count > MAX_SHAPES) throw new PastLimit();
        hear(fingerprintOf(painted), side, painted);
      });
      const own = optionsFor(revision, revisions, options);
      replay(revision.scene, revision.sheetIndex, own, frames[side], device, control);
    });

  const found = new Map<number, { side: number; painted: Painted | undefined }>();
  try {
    // What both sheets have cancels out, in memory that does not grow with them.
    const balances = new Int32Array(BUCKETS);
    hearBoth((fingerprint, side) => {
      balances[fingerprint % BUCKETS] += (side === 0 ? 1 : -1) * (Math.floor(fingerprint / BUCKETS) | 1);
    });
    if (isAllZero(balances)) return { added: [], removed: [] };
    hearBoth((fingerprint, side, painted) => {
      if (balances[fingerprint % BUCKETS] === 0) return;
      const entry = cached(found, fingerprint, () => ({ side, painted: kept(painted) }));
      if (entry.side !== side) entry.painted = undefined;
      if (found.size > MAX_UNMATCHED) throw new PastLimit();
    });
  } catch (error) {
    if (error instanceof PastLimit) return undefined;
    throw error;
  }
  const [added, removed] = [0, 1].map((own) =>
    [...found.values()].flatMap(({ side, painted }) => (side === own && painted) || []),
  );
  return { added, removed };
}
