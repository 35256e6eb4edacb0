import {
  Kind,
  SPECK_ITEM,
  kindOf,
  type DetailLevel,
  type DisplayList,
  type MeasuredList,
  type Specks,
} from './display-list.js';
import type { Box } from './geometry.js';
import { buildRunIndex } from './run-index.js';
import { SpeckMerger } from './speck-merger.js';
import { SpeckSource, type DetailContext } from './speck-source.js';

/** A drawing with fewer primitives than this on every sheet is quick enough at any zoom as it is. */
const SMALLEST_DRAWING = 20_000;
const SMALLEST_LIST = 24;
/** A level is kept if it has at most this share of the items of the next finer one. */
const LARGEST_SHARE = 0.6;
/** Cells are the list's side halved up to this many times. */
const MAX_HALVINGS = 20;
const MAX_SUMMARY = 48;
/** The grid, this many cells a side, that remembers where something solid was last painted. */
const COVER_GRID = 64;
const LARGEST_CELL_NUMBER = 2 ** 30;

/** The square that cells divide, measured from the list's origin. */
interface Grid {
  readonly x: number;
  readonly y: number;
  readonly side: number;
}

/** Builds what makes a list quick to paint: its index, its levels of detail, and its summary as a block. */
export class DetailBuilder {
  private readonly source: SpeckSource;
  private readonly wantsLevels: boolean;
  private readonly merger = new SpeckMerger();
  private readonly covered = new Int32Array(COVER_GRID * COVER_GRID);

  /** `total` is the primitives of the largest sheet. */
  constructor(context: DetailContext, total: number) {
    this.source = new SpeckSource(context);
    this.wantsLevels = total >= SMALLEST_DRAWING;
  }

  /** A sheet's list has its `view`, so that cells are exactly the pixels of its tiles. */
  build(list: MeasuredList, view: Box | undefined): DisplayList {
    const index = buildRunIndex(list.boxes, list.count);
    const frame = view ?? list.reach;
    const levels =
      this.wantsLevels && frame && list.total >= SMALLEST_LIST ? this.levelsOf(list, gridOver(frame, list)) : [];
    return { ...list, index, levels, summary: view ? undefined : this.summaryOf(list) };
  }

  private summaryOf(list: MeasuredList): Specks | undefined {
    const { merger, source } = this;
    merger.reset(1);
    for (let i = 0; i < list.count; i++) {
      if (!source.isPainted(list, i)) continue;
      if (source.speckCount(list, i) === undefined || merger.itemCount > MAX_SUMMARY) return undefined;
      source.add(merger, list, i, 0, 0, 0, false);
    }
    return merger.takeSpecks();
  }

  private levelsOf(list: MeasuredList, grid: Grid): DetailLevel[] {
    if (!(grid.side > 0)) return [];
    // How many specks first fit a cell at each number of halvings.
    const fitting = new Float64Array(MAX_HALVINGS + 1);
    const { boxes } = list;
    let cost = 0;
    for (let i = 0; i < list.count; i++) {
      const size = Math.max(boxes[4 * i + 2] - boxes[4 * i], boxes[4 * i + 3] - boxes[4 * i + 1]);
      if (!(size >= 0)) continue;
      const specks = this.source.speckCount(list, i);
      cost += specks ?? 1;
      if (specks !== undefined && size < grid.side)
        fitting[31 - Math.clz32(Math.min(2 ** MAX_HALVINGS, grid.side / size))] += specks;
    }
    const levels: DetailLevel[] = [];
    let small = 0;
    for (let halvings = MAX_HALVINGS, items = cost; halvings >= 1 && items >= SMALLEST_LIST; halvings--) {
      const most = LARGEST_SHARE * items;
      if (list.count - (small += fitting[halvings]) > most) continue;
      const level = this.merge(list, levels[0], grid, grid.side / 2 ** halvings, most);
      if (!level) continue;
      levels.unshift(level);
      items = level.items.length;
    }
    return levels;
  }

  /** A level made from a finer one, or else from the list. Undefined if it would have more than `most` items. */
  private merge(
    list: MeasuredList,
    finer: DetailLevel | undefined,
    grid: Grid,
    cellSize: number,
    most: number,
  ): DetailLevel | undefined {
    const { merger, source, covered } = this;
    const { boxes } = list;
    const perCell = 1 / cellSize,
      perCover = COVER_GRID / grid.side;
    const coverCell = (distance: number): number => Math.max(0, Math.min(COVER_GRID - 1, distance * perCover)) | 0;
    const shift = finer ? Math.round(Math.log2(cellSize / finer.cellSize)) : 0;
    const count = finer ? finer.items.length : list.count;
    merger.reset(most);
    covered.fill(0);
    for (let i = 0; i < count; i++) {
      if (merger.itemCount > most) return undefined;
      const item = finer ? finer.items[i] : i;
      if (finer && item >= SPECK_ITEM) {
        const { cells, colors, styles, inks } = finer.specks;
        const speck = item - SPECK_ITEM;
        const column = cells[2 * speck],
          row = cells[2 * speck + 1];
        const oldest =
          covered[coverCell((row + 0.5) * finer.cellSize) * COVER_GRID + coverCell((column + 0.5) * finer.cellSize)];
        merger.addSpeck(column >> shift, row >> shift, colors[speck], styles[speck], inks[speck], oldest);
        continue;
      }
      if (!source.isPainted(list, item)) continue;
      const minX = boxes[4 * item] - grid.x,
        minY = boxes[4 * item + 1] - grid.y;
      const maxX = boxes[4 * item + 2] - grid.x,
        maxY = boxes[4 * item + 3] - grid.y;
      const x = (minX + maxX) / 2,
        y = (minY + maxY) / 2;
      const fits =
        maxX - minX < cellSize && maxY - minY < cellSize && (Math.abs(x) + Math.abs(y)) * perCell < LARGEST_CELL_NUMBER;
      if (fits && source.speckCount(list, item) !== undefined) {
        const oldest = covered[coverCell(y) * COVER_GRID + coverCell(x)];
        source.add(merger, list, item, Math.floor(x * perCell), Math.floor(y * perCell), oldest, true);
        continue;
      }
      merger.addPrimitive(item);
      if (!canCover(list, item, cellSize)) continue;
      // What comes later must not join a speck that this may hide.
      const left = coverCell(minX - cellSize),
        right = coverCell(maxX + cellSize);
      for (let row = coverCell(minY - cellSize), last = coverCell(maxY + cellSize); row <= last; row++) {
        for (let column = left; column <= right; column++) covered[row * COVER_GRID + column] = merger.mark;
      }
    }
    return merger.itemCount > most
      ? undefined
      : indexed(list, {
          cellSize,
          gridX: grid.x,
          gridY: grid.y,
          items: merger.takeItems(),
          specks: merger.takeSpecks(),
        });
  }
}

function gridOver([minX, minY, maxX, maxY]: Box, { originX, originY }: MeasuredList): Grid {
  const side = Math.max(maxX - minX, maxY - minY);
  return { x: (minX + maxX - side) / 2 - originX, y: (minY + maxY - side) / 2 - originY, side };
}

/** Thin lines and text hide too little of a pixel for their order among specks to show. */
function canCover(list: MeasuredList, index: number, cellSize: number): boolean {
  const kind = kindOf(list.tags[index]);
  return kind === Kind.Stroke ? list.widths[index] > cellSize : kind !== Kind.Text;
}

function indexed(list: MeasuredList, level: DetailLevel): DetailLevel {
  const { items, specks, cellSize, gridX, gridY } = level;
  const boxes = new Float32Array(4 * items.length);
  for (let i = 0; i < items.length; i++) {
    if (items[i] < SPECK_ITEM) {
      for (let side = 0; side < 4; side++) boxes[4 * i + side] = list.boxes[4 * items[i] + side];
      continue;
    }
    const speck = items[i] - SPECK_ITEM;
    const x = gridX + specks.cells[2 * speck] * cellSize,
      y = gridY + specks.cells[2 * speck + 1] * cellSize;
    const slack = (Math.abs(x) + Math.abs(y)) * 2 ** -23;
    boxes[4 * i] = x - slack;
    boxes[4 * i + 1] = y - slack;
    boxes[4 * i + 2] = x + cellSize + slack;
    boxes[4 * i + 3] = y + cellSize + slack;
  }
  return { ...level, index: buildRunIndex(boxes, items.length) };
}
