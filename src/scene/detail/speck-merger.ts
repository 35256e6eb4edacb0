import { grown, nextCapacity } from '../../base/growth.js';
import { SPECK_ITEM, specksOf, type Specks } from '../display-list.js';
import {
  SPECK_COLOR,
  SPECK_COLUMN,
  SPECK_INK,
  SPECK_ROW,
  SPECK_STYLE,
  SPECK_WIDTH,
  SPECK_WORDS,
} from '../speck-record.js';

/**
 * Gathers the items of a detail level in paint order, adding each speck to an earlier one like it where it can.
 */
export class SpeckMerger {
  itemCount = 0;
  private speckCount = 0;
  private items = new Uint32Array(64);
  private cells = new Int32Array(128);
  private colors = new Uint32Array(64);
  private styles = new Uint32Array(64);
  private inks = new Float64Array(64);
  /** With the ink, this gives a mean width: it is the area of lines, and the length of thin fills. */
  private extents = new Float64Array(64);
  /** The pen of the specks to come. Those of a `fixed` width join only their like, since it may be many pixels. */
  readonly pen = { color: 0, style: 0, width: 0.5, isFixed: false };
  /** Chains of specks by cell, newest first, each link a speck's number plus one. */
  private heads = new Int32Array(0);
  private nextInChain = new Int32Array(64);
  private bucketMask = 0;

  /** `expected` is about the most items that there will be. */
  reset(expected: number): void {
    const buckets = 2 ** Math.ceil(Math.log2(Math.max(16, expected)));
    if (buckets > this.heads.length) this.heads = new Int32Array(buckets);
    else this.heads.fill(0, 0, buckets);
    this.bucketMask = buckets - 1;
    this.itemCount = this.speckCount = 0;
    if (buckets <= this.colors.length) return;
    // Room that is never touched costs nothing, and growing on the way would copy.
    this.growSpecks(buckets);
    this.items = new Uint32Array(buckets);
  }

  /** Specks made so far. Give it as `oldest` to keep later ones from joining them. */
  get mark(): number {
    return this.speckCount;
  }

  addPrimitive(index: number): void {
    this.addItem(index);
  }

  addSpeck(column: number, row: number, ink: number, oldest: number): void {
    const { cells, colors, styles, inks, extents, nextInChain } = this;
    const { color, style, width, isFixed } = this.pen;
    const extent = ink < 0 ? width && -ink / width : (ink || 1) * width;
    // Neighbours along a row share cache lines.
    const bucket = (column + Math.imul(row, 0x9e3779b1)) & this.bucketMask;
    let tries = MAX_CHAIN;
    for (let speck = this.heads[bucket] - 1; speck >= oldest && tries-- > 0; speck = nextInChain[speck] - 1) {
      if (colors[speck] !== color || styles[speck] !== style || Math.sign(inks[speck]) !== Math.sign(ink)) continue;
      if (cells[2 * speck] !== column || cells[2 * speck + 1] !== row) continue;
      if ((isFixed || ink === 0) && Math.abs(this.widthOf(speck) - width) > 1e-4 * width) continue;
      inks[speck] += ink;
      if (ink !== 0) extents[speck] += extent;
      return;
    }
    const speck = this.speckCount++;
    if (speck === colors.length) this.growSpecks(nextCapacity(speck));
    this.cells[2 * speck] = column;
    this.cells[2 * speck + 1] = row;
    this.colors[speck] = color;
    this.styles[speck] = style;
    this.inks[speck] = ink;
    this.extents[speck] = extent;
    this.nextInChain[speck] = this.heads[bucket];
    this.heads[bucket] = speck + 1;
    this.addItem(SPECK_ITEM + speck);
  }

  takeItems(): Uint32Array {
    return this.items.slice(0, this.itemCount);
  }

  takeSpecks(): Specks {
    const { cells, colors, styles, inks, speckCount } = this;
    const specks = specksOf(new Uint32Array(SPECK_WORDS * speckCount));
    const { words, floats } = specks;
    for (let speck = 0, at = 0; speck < speckCount; speck++, at += SPECK_WORDS) {
      words[at + SPECK_COLUMN] = cells[2 * speck];
      words[at + SPECK_ROW] = cells[2 * speck + 1];
      words[at + SPECK_COLOR] = colors[speck];
      words[at + SPECK_STYLE] = styles[speck];
      floats[at + SPECK_INK] = inks[speck];
      floats[at + SPECK_WIDTH] = this.widthOf(speck);
    }
    return specks;
  }

  private widthOf(speck: number): number {
    const ink = this.inks[speck],
      extent = this.extents[speck];
    return ink < 0 ? extent && -ink / extent : extent / (ink || 1);
  }

  private addItem(item: number): void {
    if (this.itemCount === this.items.length)
      this.items = grown(this.items, new Uint32Array(nextCapacity(this.itemCount)));
    this.items[this.itemCount++] = item;
  }

  private growSpecks(capacity: number): void {
    this.cells = grown(this.cells, new Int32Array(2 * capacity));
    this.colors = grown(this.colors, new Uint32Array(capacity));
    this.styles = grown(this.styles, new Uint32Array(capacity));
    this.inks = grown(this.inks, new Float64Array(capacity));
    this.extents = grown(this.extents, new Float64Array(capacity));
    this.nextInChain = grown(this.nextInChain, new Int32Array(capacity));
  }
}

/** A cell with more kinds of speck than this gets duplicates, which is harmless, and not a long search. */
const MAX_CHAIN = 64;
