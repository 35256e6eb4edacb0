import type { Box } from '../../geometry/box.js';
import { SPECK_ITEM, type DetailLevel, type DisplayList, type MeasuredList, type Specks } from '../display-list.js';
import { buildRunIndex } from '../run-index.js';
import { Crowds, type Grid } from './crowds.js';
import { LevelMaker } from './level-maker.js';
import { piecesOf } from './line-pieces.js';
import { SpeckMerger } from './speck-merger.js';
import { SpeckSource, TRACED_CELLS, type DetailContext } from './speck-source.js';

/** A drawing with fewer primitives than this on every sheet is quick enough as it is, unless its lines are long. */
const SMALLEST_DRAWING = 20_000;
const SMALLEST_LIST = 24;
/** A level is kept if it takes at most this share of the work of the next finer one. */
const LARGEST_SHARE = 0.6;
/** The finest level is by far the largest, and must pay for its memory and load time with this share or less. */
const FINEST_SHARE = 0.5;
/** Drawing a primitive in full takes about as long as this many specks. */
const PRIMITIVE_WORK = 8;
/** The work of a tile that takes about 15 ms, and the halvings that make cells the pixels of zoom 0. */
const SLOW_WORK = 700_000;
const TILE_HALVINGS = 8;
/** Cells are the list's side halved up to this many times. */
const MAX_HALVINGS = 20;
/** What one level may spend on crowded long lines: the cells that they are traced through, and the specks that they leave. */
const MOST_TRACED_CELLS = 12e6;
const MOST_CROWD_SPECKS = 2.5e6;
/** A list of more numbers than this may spend more, in proportion. */
const LARGE_GEOMETRY = 30e6;
const MAX_SUMMARY = 48;

/** Builds what makes a list quick to paint: its index, its levels of detail, and its summary as a block. */
export class DetailBuilder {
  private readonly source: SpeckSource;
  private readonly total: number;
  private readonly merger = new SpeckMerger();

  /** `total` is the primitives of the largest sheet, or 0 for no levels. */
  constructor(context: DetailContext, total: number) {
    this.source = new SpeckSource(context);
    this.total = total;
  }

  /** A sheet's list has its `view`, so that cells are exactly the pixels of its tiles. */
  build(list: MeasuredList, view: Box | undefined): DisplayList {
    const index = buildRunIndex(list.boxes, list.count, (i) => piecesOf(list, i, this.source.context.styles));
    const frame = view ?? list.reach;
    const levels =
      this.total > 0 && frame && list.total >= SMALLEST_LIST ? this.levelsOf(list, gridOver(frame, list)) : [];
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
    const crowds = new Crowds(list, grid);
    if (this.total < SMALLEST_DRAWING && crowds.isEmpty) return [];
    // How many specks first fit a cell at each number of halvings.
    const fitting = new Float64Array(MAX_HALVINGS + 1);
    const { boxes } = list;
    let cost = 0;
    for (let i = 0; i < list.count; i++) {
      const extent = Math.max(boxes[4 * i + 2] - boxes[4 * i], boxes[4 * i + 3] - boxes[4 * i + 1]);
      if (!(extent >= 0)) continue;
      const size = this.source.isTraceable(list, i) ? extent / TRACED_CELLS : extent;
      const specks = this.source.speckCount(list, i);
      cost += specks ?? 1;
      if (specks !== undefined && size < grid.side)
        fitting[31 - Math.clz32(Math.min(2 ** MAX_HALVINGS, grid.side / size))] += specks;
    }
    const maker = new LevelMaker(list, grid, this.source, this.merger, crowds);
    const levels: DetailLevel[] = [];
    const allowance = Math.max(1, list.geometry.length / LARGE_GEOMETRY);
    const mostSpecks = allowance * MOST_CROWD_SPECKS;
    let small = 0;
    for (let halvings = MAX_HALVINGS, items = cost; halvings >= 1 && items >= SMALLEST_LIST; halvings--) {
      const finer: DetailLevel | undefined = levels[0];
      const cellSize = grid.side / 2 ** halvings;
      const before = (): number => workOf(list, crowds, finer, cellSize);
      const joining = crowds.joining(cellSize, finer?.cellSize ?? 0);
      const tracesCrowd = joining.work > 0 && joining.work > (1 - LARGEST_SHARE) * before();
      // Where a tile would be slow, specks are worth having even if few of them merge.
      const tileCount = 4 ** (halvings - TILE_HALVINGS);
      const isSlow = halvings >= TILE_HALVINGS && (finer ? items : PRIMITIVE_WORK * list.count) > SLOW_WORK * tileCount;
      let most = finer ? items : FINEST_SHARE * items;
      if (tracesCrowd) most = items + Math.min(mostSpecks, joining.work / 4);
      else if (isSlow) most = Math.max(items, mostSpecks);
      if (list.count - (small += fitting[halvings]) > most || joining.cells > allowance * MOST_TRACED_CELLS) continue;
      const level = maker.make(finer, cellSize, most);
      const share = isSlow && finer ? 1 : LARGEST_SHARE;
      if (!level || ((finer || tracesCrowd || isSlow) && workOf(list, crowds, level, cellSize) > share * before()))
        continue;
      levels.unshift(level);
      items = level.items.length;
    }
    return levels;
  }
}

function gridOver([minX, minY, maxX, maxY]: Box, { originX, originY }: MeasuredList): Grid {
  const side = Math.max(maxX - minX, maxY - minY);
  return { x: (minX + maxX - side) / 2 - originX, y: (minY + maxY - side) / 2 - originY, side };
}

/** What drawing all of a level costs, or without one all of the list, where a pixel is of a size. */
function workOf(list: MeasuredList, crowds: Crowds, level: DetailLevel | undefined, pixelSize: number): number {
  const count = level ? level.items.length : list.count;
  const specks = level ? level.specks.count : 0;
  let work = specks + PRIMITIVE_WORK * (count - specks);
  for (let i = 0; i < count && !crowds.isEmpty; i++) {
    const item = level ? level.items[i] : i;
    if (item < SPECK_ITEM && list.inks[item] > 0) work += crowds.workOf(item, pixelSize);
  }
  return work;
}
