import type { Color } from '../base/color.js';
import { CellBatch, type CellInker } from './cell-batch.js';
import type { FlatPath } from './core/flat-path.js';
import { LINE_HEADER_LENGTH, LINE_MARK, MARKS_CAPACITY } from './marks.js';

const MOST_POINTS = (MARKS_CAPACITY - LINE_HEADER_LENGTH) >> 1;
/** From this many numbers on, a call to copy them is quicker than a loop. */
const WORTH_A_CALL = 64;

export interface MarkInker extends CellInker {
  inkMarks(length: number): void;
}

/** The marks that a device has yet to ink, in its own memory. It flushes them before it paints anything else. */
export class MarkBatch {
  readonly numbers: Float64Array;
  readonly cells: CellBatch;
  length = 0;

  constructor(private readonly inker: MarkInker) {
    this.numbers = inker.numbers;
    this.cells = new CellBatch(inker);
  }

  /** Gives where a mark of so many numbers goes. */
  add(count: number): number {
    if (this.length + count > MARKS_CAPACITY) this.flush();
    return (this.length += count) - count;
  }

  addLines({ points, starts, subpathCount }: FlatPath, color: Color, width: number): void {
    const { numbers } = this;
    for (let subpath = 0; subpath < subpathCount; subpath++) {
      const end = starts[subpath + 1];
      for (let first = starts[subpath]; ; first += MOST_POINTS - 1) {
        const count = Math.min(MOST_POINTS, end - first);
        let at = this.add(LINE_HEADER_LENGTH + 2 * count);
        numbers[at++] = LINE_MARK;
        numbers[at++] = color | 0;
        numbers[at++] = width;
        numbers[at++] = count;
        if (2 * count >= WORTH_A_CALL) numbers.set(points.subarray(2 * first, 2 * (first + count)), at);
        else for (let i = 2 * first; i < 2 * (first + count); i++) numbers[at++] = points[i];
        if (first + count === end) break;
      }
    }
  }

  flush(): void {
    if (this.length > 0) this.inker.inkMarks(this.length);
    this.length = 0;
  }
}
