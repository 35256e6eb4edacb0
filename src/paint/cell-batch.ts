import type { DetailLevel } from '../scene/display-list.js';
import { SPECK_WORDS } from '../scene/speck-record.js';
import { CELLS_HEADER_LENGTH, MARKS_CAPACITY, SLOT_WORDS, STYLE_SLOTS } from './marks.js';

export const MOST_CELLS = Math.floor((2 * (MARKS_CAPACITY - CELLS_HEADER_LENGTH)) / SPECK_WORDS);
const LAST_STAMP = 2 ** 30;

/** A device's memory, laid out as in `marks.ts`, and its loop over merged specks. */
export interface CellInker {
  readonly numbers: Float64Array;
  readonly styleSlots: Int32Array;
  /** Stops at the first speck whose style has no slot with this stamp, and gives its number. */
  inkCells(from: number, to: number, stamp: number): number;
}

/** What is needed of a `Scope`. */
type Placement = Readonly<Record<'a' | 'b' | 'c' | 'd' | 'scale' | 'unitExtent' | 'originX' | 'originY', number>>;

/** Hands a level's specks to a device as they are. Reading each in JavaScript would cost several times as much as inking it. */
export class CellBatch {
  /** The copied records. */
  readonly words: Uint32Array;
  private readonly slotFloats: Float32Array;
  private stamp = 0;

  constructor(private readonly inker: CellInker) {
    const { numbers, styleSlots } = inker;
    this.words = new Uint32Array(
      numbers.buffer,
      numbers.byteOffset + 8 * CELLS_HEADER_LENGTH,
      SPECK_WORDS * MOST_CELLS,
    );
    this.slotFloats = new Float32Array(styleSlots.buffer, styleSlots.byteOffset, styleSlots.length);
  }

  /** Flush the marks first: these take their place. */
  copy(scope: Placement, { specks, cellSize, gridX, gridY }: DetailLevel, first: number, count: number): void {
    const { numbers } = this.inker;
    const { a, b, c, d } = scope;
    const x = gridX + cellSize / 2,
      y = gridY + cellSize / 2;
    numbers[0] = scope.scale;
    numbers[1] = cellSize * scope.unitExtent;
    numbers[2] = a * cellSize;
    numbers[3] = b * cellSize;
    numbers[4] = c * cellSize;
    numbers[5] = d * cellSize;
    numbers[6] = a * x + c * y + scope.originX;
    numbers[7] = b * x + d * y + scope.originY;
    this.words.set(specks.words.subarray(SPECK_WORDS * first, SPECK_WORDS * (first + count)));
  }

  /** Stops at the first speck whose style is not known, and gives its number. */
  ink(from: number, to: number): number {
    return this.inker.inkCells(from, to, this.stamp);
  }

  learnStyle(id: number, pixelsPerWidth: number): void {
    const { styleSlots } = this.inker;
    const at = SLOT_WORDS * (id & (STYLE_SLOTS - 1));
    styleSlots[at] = id;
    styleSlots[at + 1] = this.stamp;
    this.slotFloats[at + 2] = pixelsPerWidth;
  }

  forgetStyles(): void {
    if (++this.stamp < LAST_STAMP) return;
    this.inker.styleSlots.fill(0);
    this.stamp = 1;
  }
}
