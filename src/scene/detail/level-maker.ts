import { Kind, SPECK_ITEM, kindOf, type DetailLevel, type MeasuredList } from '../display-list.js';
import { buildRunIndex } from '../run-index.js';
import {
  SPECK_COLOR,
  SPECK_COLUMN,
  SPECK_INK,
  SPECK_ROW,
  SPECK_STYLE,
  SPECK_WIDTH,
  SPECK_WORDS,
} from '../speck-record.js';
import type { Style } from '../style.js';
import type { Crowds, Grid } from './crowds.js';
import { piecesOf } from './line-pieces.js';
import type { SpeckMerger } from './speck-merger.js';
import { sortByPlace } from './speck-order.js';
import { TRACED_CELLS, type SpeckSource } from './speck-source.js';

/** The grid, this many cells a side, that remembers where something solid was last painted. */
const COVER_GRID = 64;
const LARGEST_CELL_NUMBER = 2 ** 30;
/** A trial takes the patches of 2^4 × 2^4 cells whose hash starts with 5 zero bits. */
const PATCH_BITS = 4;
const TRIAL_BITS = 5;
const SMALLEST_TRIAL = 2000;
/** A speck out of sight costs little, so a level that is mostly specks has longer runs in its index. */
const MOSTLY = 0.9;
const LONGEST_SPECK_RUN = 128;

/** Makes the levels of detail of one list. */
export class LevelMaker {
  private readonly covered = new Int32Array(COVER_GRID * COVER_GRID);
  /** The newest of those, which a long line must mind wherever it goes. */
  private lastCover = 0;
  private readonly perCover: number;
  /** Of the items of the level in hand. */
  private itemBoxes = new Float32Array(0);

  constructor(
    private readonly list: MeasuredList,
    private readonly grid: Grid,
    private readonly source: SpeckSource,
    private readonly merger: SpeckMerger,
    private readonly crowds: Crowds,
  ) {
    this.perCover = COVER_GRID / grid.side;
  }

  /** A level made from a finer one, or else from the list. Undefined if it would have more than `most` items. */
  make(finer: DetailLevel | undefined, cellSize: number, most: number): DetailLevel | undefined {
    const { merger, list, grid } = this;
    this.source.tracer.setGrid(list.originX + grid.x, list.originY + grid.y, cellSize);
    if (!finer && this.crowds.isEmpty && this.estimateItems(cellSize) > most) return undefined;
    this.reset(most);
    const count = finer ? finer.items.length : list.count;
    const shift = finer ? Math.round(Math.log2(cellSize / finer.cellSize)) : 0;
    // Feed the merger in paint order, and give up as soon as the level is too long to be worth having.
    for (let i = 0; i < count && merger.itemCount <= most; i++) {
      const item = finer ? finer.items[i] : i;
      if (finer && item >= SPECK_ITEM) this.addFinerSpeck(finer, item - SPECK_ITEM, shift);
      else this.addPrimitive(item, cellSize);
    }
    if (merger.itemCount > most) return undefined;
    if (this.itemBoxes.length < 4 * merger.itemCount) this.itemBoxes = new Float32Array(4 * merger.itemCount);
    const { styles } = this.source.context;
    const [items, specks] = [merger.takeItems(), merger.takeSpecks()];
    sortByPlace(items, specks, styles);
    return indexed(list, styles, this.itemBoxes, { cellSize, gridX: grid.x, gridY: grid.y, items, specks });
  }

  /** From a trial on a few patches, which spares a long list a whole pass in vain. 0 if it cannot tell. */
  private estimateItems(cellSize: number): number {
    const { list, grid } = this;
    const { boxes, count } = list;
    if (count >> TRIAL_BITS < SMALLEST_TRIAL) return 0;
    this.reset(count >> TRIAL_BITS);
    const perPatch = 1 / (cellSize * 2 ** PATCH_BITS);
    let tried = 0;
    for (let i = 0; i < count; i++) {
      const column = ((boxes[4 * i] - grid.x) * perPatch) | 0,
        row = ((boxes[4 * i + 1] - grid.y) * perPatch) | 0;
      // Whole patches are tried, since primitives picked one by one would have no neighbours to merge with.
      if (Math.imul(column ^ Math.imul(row + 1, 0x85ebca6b), 0x9e3779b1) >>> (32 - TRIAL_BITS) !== 0) continue;
      this.addPrimitive(i, cellSize);
      tried++;
    }
    return tried < SMALLEST_TRIAL ? 0 : (this.merger.itemCount * count) / tried;
  }

  private reset(expectedItems: number): void {
    this.merger.reset(expectedItems);
    this.covered.fill((this.lastCover = 0));
  }

  private addFinerSpeck(
    { specks: { words, integers, floats }, cellSize }: DetailLevel,
    speck: number,
    shift: number,
  ): void {
    const at = SPECK_WORDS * speck;
    const column = integers[at + SPECK_COLUMN],
      row = integers[at + SPECK_ROW];
    const ink = floats[at + SPECK_INK];
    const oldest =
      this.covered[this.coverCell((row + 0.5) * cellSize) * COVER_GRID + this.coverCell((column + 0.5) * cellSize)];
    this.source.setPen(this.merger, words[at + SPECK_COLOR], words[at + SPECK_STYLE], floats[at + SPECK_WIDTH], ink);
    this.merger.addSpeck(column >> shift, row >> shift, ink, oldest);
  }

  private addPrimitive(index: number, cellSize: number): void {
    const { list, grid, source, merger, covered } = this;
    if (!source.isPainted(list, index)) return;
    const { boxes } = list;
    const minX = boxes[4 * index] - grid.x,
      minY = boxes[4 * index + 1] - grid.y;
    const maxX = boxes[4 * index + 2] - grid.x,
      maxY = boxes[4 * index + 3] - grid.y;
    const x = (minX + maxX) / 2,
      y = (minY + maxY) / 2;
    const cells = Math.max(maxX - minX, maxY - minY) / cellSize;
    if (cells < TRACED_CELLS && Math.abs(x) + Math.abs(y) < LARGEST_CELL_NUMBER * cellSize) {
      // It may join only the specks made since something solid was last painted here.
      const oldest = covered[this.coverCell(y) * COVER_GRID + this.coverCell(x)];
      // Smaller than a cell, it is a speck. A short hairline becomes specks along its way.
      if (cells < 1 && source.speckCount(list, index) !== undefined) {
        return source.add(merger, list, index, Math.floor(x / cellSize), Math.floor(y / cellSize), oldest, true);
      }
      if (source.isTraceable(list, index) && list.widths[index] <= source.thinWidth(list, index, cellSize)) {
        return source.trace(merger, list, index, cellSize, oldest);
      }
    }
    if (this.crowds.holds(index, cellSize) && list.widths[index] <= source.thinWidth(list, index, cellSize))
      return source.trace(merger, list, index, cellSize, this.lastCover);
    // Anything else is kept whole.
    merger.addPrimitive(index);
    if (!canCover(list, index, cellSize)) return;
    // What comes later must not join a speck that this may hide.
    this.lastCover = merger.mark;
    const margin = (TRACED_CELLS * cellSize) / 2;
    const left = this.coverCell(minX - margin),
      right = this.coverCell(maxX + margin);
    for (let row = this.coverCell(minY - margin), last = this.coverCell(maxY + margin); row <= last; row++) {
      for (let column = left; column <= right; column++) covered[row * COVER_GRID + column] = merger.mark;
    }
  }

  private coverCell(distance: number): number {
    const cell = distance * this.perCover;
    return cell > 0 ? (cell < COVER_GRID ? cell | 0 : COVER_GRID - 1) : 0;
  }
}

/** Thin lines and text hide too little of a pixel for their order among specks to show. */
function canCover(list: MeasuredList, index: number, cellSize: number): boolean {
  const kind = kindOf(list.tags[index]);
  return kind === Kind.Stroke ? list.widths[index] > cellSize : kind !== Kind.Text;
}

function indexed(list: MeasuredList, styles: readonly Style[], boxes: Float32Array, level: DetailLevel): DetailLevel {
  const { items, specks, cellSize, gridX, gridY } = level;
  for (let i = 0; i < items.length; i++) {
    if (items[i] < SPECK_ITEM) {
      for (let side = 0; side < 4; side++) boxes[4 * i + side] = list.boxes[4 * items[i] + side];
      continue;
    }
    const at = SPECK_WORDS * (items[i] - SPECK_ITEM);
    const x = gridX + specks.integers[at + SPECK_COLUMN] * cellSize,
      y = gridY + specks.integers[at + SPECK_ROW] * cellSize;
    // Enough that rounding to single precision cannot shrink the box.
    const slack = (Math.abs(x) + Math.abs(y)) * 2 ** -23;
    boxes[4 * i] = x - slack;
    boxes[4 * i + 1] = y - slack;
    boxes[4 * i + 2] = x + cellSize + slack;
    boxes[4 * i + 3] = y + cellSize + slack;
  }
  const pieces = (i: number): number[] | undefined =>
    items[i] < SPECK_ITEM ? piecesOf(list, items[i], styles) : undefined;
  const longestRun = specks.count > MOSTLY * items.length ? LONGEST_SPECK_RUN : undefined;
  return { ...level, index: buildRunIndex(boxes, items.length, pieces, longestRun) };
}
