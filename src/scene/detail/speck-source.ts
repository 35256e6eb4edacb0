import { alphaOf, withAlpha, type Color } from '../../base/color.js';
import { Form } from '../../geometry/shape.js';
import { Kind, kindOf, referenceAt, shapeAt, type DisplayList, type MeasuredList } from '../display-list.js';
import { SPECK_COLOR, SPECK_INK, SPECK_STYLE, SPECK_WIDTH, SPECK_WORDS } from '../speck-record.js';
import type { Dash, Pen, Style } from '../style.js';
import { CellTracer } from './cell-tracer.js';
import type { SpeckMerger } from './speck-merger.js';
import { PALEST_DASHED, scaleInk } from './specks.js';

/** The scene so far: the lists that have their summaries already, and the styles, to which more can be added. */
export interface DetailContext {
  readonly lists: readonly DisplayList[];
  readonly styles: readonly Style[];
  style(style: Style): number;
}

/** A thin polyline up to this many cells across is traced into the cells that it passes. */
export const TRACED_CELLS = 3;

const NEVER_SHOWS = -1;
/** In millimetres: a lineweight that is about a pixel on screen. */
const THIN_PLOT_WIDTH = 0.35;

/** Turns primitives into specks. A speck's style has only what decides whether it shows and how wide, so that more can merge. */
export class SpeckSource {
  readonly tracer = new CellTracer();
  readonly context: DetailContext;
  private readonly reduced: number[] = [];
  private readonly nested = new Map<number, number>();

  constructor(context: DetailContext) {
    this.context = context;
  }

  isPainted(list: MeasuredList, index: number): boolean {
    return list.boxes[4 * index] <= list.boxes[4 * index + 2] && !this.context.styles[list.styles[index]].hidden;
  }

  /** How many specks a primitive comes to, or undefined if it must be drawn in full however small. */
  speckCount(list: MeasuredList, index: number): number | undefined {
    if (!Number.isNaN(list.inks[index])) return 1;
    const { blend = 'normal', screenSized } = this.context.styles[list.styles[index]];
    // A mask inside one pixel hides nothing that could be made out.
    if (blend === 'clear' && !screenSized) return 0;
    if (kindOf(list.tags[index]) !== Kind.Instance || blend !== 'normal' || screenSized) return undefined;
    return this.context.lists[referenceAt(list, index)].summary?.count;
  }

  /** For a primitive that has a `speckCount`. Without `clipped`, the specks take no clip with them. */
  add(
    merger: SpeckMerger,
    list: MeasuredList,
    index: number,
    column: number,
    row: number,
    oldest: number,
    clipped: boolean,
  ): void {
    const ink = list.inks[index];
    const style = this.reduce(list.styles[index], clipped);
    if (!Number.isNaN(ink)) {
      this.setPen(merger, list.colors[index], style, ink < 0 ? list.thinWidths[index] : list.widths[index], ink);
      return merger.addSpeck(column, row, ink, oldest);
    }
    const summary = this.speckCount(list, index) ? this.context.lists[referenceAt(list, index)].summary : undefined;
    if (!summary) return;
    const { geometry: g } = list;
    const at = list.offsets[index];
    const scale = Math.sqrt(Math.abs(g[at + 1] * g[at + 4] - g[at + 2] * g[at + 3]));
    const opacity = alphaOf(list.colors[index]) / 255;
    const { words, floats } = summary;
    for (let speck = 0; speck < words.length; speck += SPECK_WORDS) {
      const inner = this.nest(style, words[speck + SPECK_STYLE]);
      if (inner === NEVER_SHOWS) continue;
      const color = words[speck + SPECK_COLOR];
      const innerInk = floats[speck + SPECK_INK];
      this.setPen(merger, withAlpha(color, alphaOf(color) * opacity), inner, floats[speck + SPECK_WIDTH], innerInk);
      if (!merger.pen.isFixed) merger.pen.width *= scale;
      merger.addSpeck(column, row, scaleInk(innerInk, scale), oldest);
    }
  }

  /** The ink tells a fill from a line. */
  setPen({ pen }: SpeckMerger, color: Color, style: number, width: number, ink: number): void {
    pen.color = color;
    pen.style = style;
    pen.width = width;
    pen.isFixed = ink >= 0 && this.context.styles[style].pen?.widthUnit === 'plot';
  }

  /** Whether it is a polyline no longer than its box suggests. One that a clip cuts short may be far longer. */
  isTraceable({ tags, inks, styles, boxes, offsets }: MeasuredList, index: number): boolean {
    if (!(inks[index] > 0) || (tags[index] & 3) > Form.Polygon) return false;
    if (this.context.styles[styles[index]].clip === undefined) return true;
    const across = boxes[4 * index + 2] - boxes[4 * index] + boxes[4 * index + 3] - boxes[4 * index + 1];
    return inks[index] <= (across * (offsets[index + 1] - offsets[index])) / 2;
  }

  /** The widest that a stroke can be and still be a hairline, where a cell is a pixel. */
  thinWidth(list: MeasuredList, index: number, cellSize: number): number {
    return this.context.styles[list.styles[index]].pen?.widthUnit === 'plot' ? THIN_PLOT_WIDTH : cellSize;
  }

  /** Adds a line's length to the cells that it passes, on the grid that `tracer` has been given. Dashes make it paler. */
  trace(merger: SpeckMerger, list: MeasuredList, index: number, cellSize: number, oldest: number): void {
    const { count, cells, lengths } = this.tracer.trace(shapeAt(list, index));
    const dash = this.context.styles[list.styles[index]].pen?.dash;
    const color = list.colors[index];
    const shown =
      dash && !isTooShortFor(dash, list.inks[index])
        ? withAlpha(color, alphaOf(color) * dashOpacityOf(dash, cellSize))
        : color;
    this.setPen(merger, shown, this.reduce(list.styles[index], true), list.widths[index], 1);
    for (let i = 0; i < count; i++) merger.addSpeck(cells[2 * i], cells[2 * i + 1], lengths[i] * cellSize, oldest);
  }

  private reduce(id: number, clipped: boolean): number {
    const key = 2 * id + (clipped ? 1 : 0);
    while (this.reduced.length <= key) this.reduced.push(-1);
    if (this.reduced[key] < 0) {
      const { layer, outerLayers, clip, frozenLayers } = this.context.styles[id];
      this.reduced[key] = this.context.style({
        layer,
        outerLayers,
        clip: clipped ? clip : undefined,
        frozenLayers,
        ...penOf(this.context.styles[id]),
      });
    }
    return this.reduced[key];
  }

  /** The style of a block's speck once it is taken out of an instance. */
  private nest(instanceId: number, speckId: number): number {
    const key = instanceId * 2 ** 26 + speckId;
    let id = this.nested.get(key);
    if (id === undefined) {
      const instance = this.context.styles[instanceId];
      const speck = this.context.styles[speckId];
      const inner = layersOf(speck);
      const [layer, ...others] = new Set([...inner, ...layersOf(instance)]);
      const isFrozen = inner.some((needed) => instance.frozenLayers?.includes(needed));
      const outerLayers = others.length > 0 ? others.sort((a, b) => a - b) : undefined;
      this.nested.set(
        key,
        (id = isFrozen
          ? NEVER_SHOWS
          : this.context.style({ layer, outerLayers, clip: instance.clip, ...penOf(speck) })),
      );
    }
    return id;
  }
}

function isTooShortFor({ unit, lengths }: Dash, length: number): boolean {
  return unit === 'local' && length <= lengths[0];
}

function dashOpacityOf({ unit, lengths }: Dash, cellSize: number): number {
  const dot = unit === 'local' || unit === 'sheet' ? cellSize : 1;
  const drawn = lengths.reduce((sum, length, i) => sum + (i % 2 ? 0 : length || dot), 0);
  return Math.min(1, Math.max(PALEST_DASHED, drawn / lengths.reduce((sum, length) => sum + length, 0) || 1));
}

/** All that a speck keeps of its own style besides its layers: what a plot and its width depend on. */
function penOf({ pen, unplotted, colorIndex, plotStyle }: Style): Style {
  return { pen: unitOnly(pen), unplotted, colorIndex, plotStyle };
}

function unitOnly(pen: Pen | undefined): Pen | undefined {
  return pen?.widthUnit && pen.widthUnit !== 'weight' ? { widthUnit: pen.widthUnit } : undefined;
}

function layersOf({ layer, outerLayers = [] }: Style): readonly number[] {
  return layer === undefined ? outerLayers : [layer, ...outerLayers];
}
