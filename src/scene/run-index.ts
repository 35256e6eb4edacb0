import Flatbush from 'flatbush';

/**
 * A packed R-tree over runs: items that are neighbours both in paint order and on the sheet. Drawings are made a part
 * at a time, so there are far fewer runs than items, and sorting the runs found gives paint order back.
 */
export interface RunIndex {
  /** Where each run starts, and where the last one ends. */
  readonly starts: Uint32Array;
  readonly tree: Uint8Array;
  /** The run of each of the tree's boxes. A long line is a run by itself, with a box for each of its pieces. */
  readonly runs: Uint32Array;
}

const MAX_RUN_LENGTH = 32;
/** A list this short is quicker to scan. */
const SHORTEST_INDEXED = 64;
/** A run may be this many times as wide as its items laid end to end, or as the gaps of an even scatter. */
const MAX_SPREAD = 8;

/** `boxes` has four numbers for each item, and `piecesOf` four for each piece of an item that has pieces. */
export function buildRunIndex(
  boxes: Float32Array,
  count: number,
  piecesOf: (item: number) => readonly number[] | undefined,
  longestRun: number = MAX_RUN_LENGTH,
): RunIndex | undefined {
  if (count < SHORTEST_INDEXED) return undefined;
  const allowance = (MAX_SPREAD * typicalExtent(boxes, count)) / Math.sqrt(count);
  const starts: number[] = [0];
  const runBoxes: number[] = [];
  const runs: number[] = [];
  let minX = Infinity,
    minY = Infinity,
    maxX = -Infinity,
    maxY = -Infinity,
    sizes = 0,
    length = 0;
  for (let i = 0; i < count; i++) {
    const x0 = boxes[4 * i],
      y0 = boxes[4 * i + 1],
      x1 = boxes[4 * i + 2],
      y1 = boxes[4 * i + 3];
    if (!(x0 <= x1)) continue;
    const size = x1 - x0 + y1 - y0;
    const spread = Math.max(maxX, x1) - Math.min(minX, x0) + Math.max(maxY, y1) - Math.min(minY, y0);
    const pieces = piecesOf(i);
    if (
      length > 0 &&
      (pieces || length === longestRun || (spread > MAX_SPREAD * (sizes + size) && spread > allowance))
    ) {
      runs.push(starts.push(i) - 2);
      runBoxes.push(minX, minY, maxX, maxY);
      minX = minY = Infinity;
      maxX = maxY = -Infinity;
      sizes = length = 0;
    }
    if (pieces) {
      for (const side of pieces) runBoxes.push(side);
      while (4 * runs.length < runBoxes.length) runs.push(starts.length - 1);
      starts.push(i + 1);
      continue;
    }
    if (x0 < minX) minX = x0;
    if (y0 < minY) minY = y0;
    if (x1 > maxX) maxX = x1;
    if (y1 > maxY) maxY = y1;
    sizes += size;
    length++;
  }
  if (length > 0) {
    runs.push(starts.push(count) - 2);
    runBoxes.push(minX, minY, maxX, maxY);
  }
  if (runs.length === 0) return undefined;
  const tree = new Flatbush(runBoxes.length / 4, 16, Float32Array);
  for (let i = 0; i < runBoxes.length; i += 4) tree.add(runBoxes[i], runBoxes[i + 1], runBoxes[i + 2], runBoxes[i + 3]);
  tree.finish();
  return { starts: Uint32Array.from(starts), tree: new Uint8Array(tree.data), runs: Uint32Array.from(runs) };
}

/** Width plus height of where most items lie, so that a few strays do not count. */
function typicalExtent(boxes: Float32Array, count: number): number {
  const samples = Math.min(count, 200);
  const spanOf = (axis: number): number => {
    const sample = Float32Array.from(
      { length: samples },
      (_, i) => boxes[4 * Math.floor((i * count) / samples) + axis],
    );
    const values = sample.filter(Number.isFinite).sort();
    return values[Math.floor(0.95 * values.length)] - values[Math.floor(0.05 * values.length)] || 0;
  };
  return spanOf(0) + spanOf(1);
}

const trees = new WeakMap<RunIndex, Flatbush>();

/** Finding a run and sorting it into place costs about as much as testing this many items. */
const RUN_COST = 25;

/** Whether so much of a list is in a box that testing every item is quicker than a search. */
export function isQuickerToScan(index: RunIndex, minX: number, minY: number, maxX: number, maxY: number): boolean {
  const tree = treeOf(index);
  const across = (Math.min(maxX, tree.maxX) - Math.max(minX, tree.minX)) / (tree.maxX - tree.minX);
  const up = (Math.min(maxY, tree.maxY) - Math.max(minY, tree.minY)) / (tree.maxY - tree.minY);
  const runCount = index.starts.length - 1;
  // Finding that a piece is out of sight costs a scan as much as finding a run costs a search.
  const scanCost = index.starts[runCount] + (tree.numItems - runCount) * RUN_COST;
  return across > 0 && across * up * tree.numItems * RUN_COST > scanCost;
}

/** The runs that touch a box, in paint order. The box is measured as the items' were. */
export function searchRuns(index: RunIndex, minX: number, minY: number, maxX: number, maxY: number): Uint32Array {
  const boxes = treeOf(index).search(minX, minY, maxX, maxY);
  const found = new Uint32Array(boxes.length);
  for (let i = 0; i < boxes.length; i++) found[i] = index.runs[boxes[i]];
  found.sort();
  let count = 0;
  for (let i = 0; i < found.length; i++) if (i === 0 || found[i] !== found[count - 1]) found[count++] = found[i];
  return count === found.length ? found : found.slice(0, count);
}

function treeOf(index: RunIndex): Flatbush {
  let tree = trees.get(index);
  if (!tree) trees.set(index, (tree = Flatbush.from(index.tree.buffer, index.tree.byteOffset)));
  return tree;
}
