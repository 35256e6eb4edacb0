import { SPECK_ITEM, type Specks } from '../display-list.js';
import { SPECK_COLUMN, SPECK_ROW, SPECK_STYLE, SPECK_WORDS } from '../speck-record.js';
import type { Style } from '../style.js';

const FEWEST_SORTED = 256;
const SPECKS_A_PATCH = 16;

/**
 * Specks mix in no order, so those with no primitive or change of clip between them are put in the order of a Z curve.
 * A tile then finds its own in a few long runs, and inks neighbouring pixels together.
 */
export function sortByPlace(items: Uint32Array, specks: Specks, styles: readonly Style[]): void {
  const clipOf = (speck: number): number | undefined => styles[specks.words[SPECK_WORDS * speck + SPECK_STYLE]].clip;
  for (let item = 0; item < items.length;) {
    const first = items[item++] - SPECK_ITEM;
    if (first < 0) continue;
    const clip = clipOf(first);
    let end = first + 1;
    for (; item < items.length && items[item] >= SPECK_ITEM && clipOf(end) === clip; item++) end++;
    if (end - first >= FEWEST_SORTED) sortRecords(specks.integers.subarray(SPECK_WORDS * first, SPECK_WORDS * end));
  }
}

/** A counting sort, by square patches of cells. */
function sortRecords(records: Int32Array): void {
  const count = records.length / SPECK_WORDS;
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 0; at < records.length; at += SPECK_WORDS) {
    left = Math.min(left, records[at + SPECK_COLUMN]);
    right = Math.max(right, records[at + SPECK_COLUMN]);
    bottom = Math.min(bottom, records[at + SPECK_ROW]);
    top = Math.max(top, records[at + SPECK_ROW]);
  }
  const bits = Math.ceil(Math.log2(count / SPECKS_A_PATCH) / 2);
  const shift = Math.max(0, Math.ceil(Math.log2(Math.max(right - left, top - bottom) + 1)) - bits);
  // Patches are counted from cell 0,0, as tiles are, and wrap round.
  const mask = (1 << bits) - 1;
  const patches = new Int32Array(count);
  const starts = new Int32Array(4 ** bits + 1);
  for (let speck = 0, at = 0; speck < count; speck++, at += SPECK_WORDS) {
    const column = (records[at + SPECK_COLUMN] >> shift) & mask,
      row = (records[at + SPECK_ROW] >> shift) & mask;
    starts[(patches[speck] = spaced(column) | (spaced(row) << 1)) + 1]++;
  }
  for (let patch = 1; patch < starts.length; patch++) starts[patch] += starts[patch - 1];
  const unsorted = records.slice();
  for (let speck = 0, from = 0; speck < count; speck++) {
    const to = SPECK_WORDS * starts[patches[speck]]++;
    for (let word = 0; word < SPECK_WORDS; word++) records[to + word] = unsorted[from++];
  }
}

/** Sixteen bits, with a zero after each. */
function spaced(bits: number): number {
  bits = (bits | (bits << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}
