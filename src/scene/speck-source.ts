import { alphaOf, withAlpha } from './color.js';
import { Kind, kindOf, referenceAt, type DisplayList, type MeasuredList } from './display-list.js';
import type { SpeckMerger } from './speck-merger.js';
import { scaleInk } from './specks.js';
import type { Style } from './style.js';

/** The scene so far: the lists that have their summaries already, and the styles, to which more can be added. */
export interface DetailContext {
  readonly lists: readonly DisplayList[];
  readonly styles: readonly Style[];
  style(style: Style): number;
}

const NEVER_SHOWS = -1;

/** Turns primitives into specks. A speck's style has only what decides whether it shows, so that more can merge. */
export class SpeckSource {
  private readonly context: DetailContext;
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
    return this.context.lists[referenceAt(list, index)].summary?.colors.length;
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
    if (!Number.isNaN(ink)) return merger.addSpeck(column, row, list.colors[index], style, ink, oldest);
    const summary = this.speckCount(list, index) ? this.context.lists[referenceAt(list, index)].summary : undefined;
    if (!summary) return;
    const { geometry: g } = list;
    const at = list.offsets[index];
    const scale = Math.sqrt(Math.abs(g[at + 1] * g[at + 4] - g[at + 2] * g[at + 3]));
    const opacity = alphaOf(list.colors[index]) / 255;
    for (let i = 0; i < summary.colors.length; i++) {
      const inner = this.nest(style, summary.styles[i]);
      const color = withAlpha(summary.colors[i], alphaOf(summary.colors[i]) * opacity);
      if (inner !== NEVER_SHOWS) merger.addSpeck(column, row, color, inner, scaleInk(summary.inks[i], scale), oldest);
    }
  }

  private reduce(id: number, clipped: boolean): number {
    const key = 2 * id + (clipped ? 1 : 0);
    while (this.reduced.length <= key) this.reduced.push(-1);
    if (this.reduced[key] < 0) {
      const { layer, outerLayers, clip, frozenLayers } = this.context.styles[id];
      this.reduced[key] = this.context.style({ layer, outerLayers, clip: clipped ? clip : undefined, frozenLayers });
    }
    return this.reduced[key];
  }

  /** The style of a block's speck once it is taken out of an instance. */
  private nest(instanceId: number, speckId: number): number {
    const key = instanceId * 2 ** 26 + speckId;
    let id = this.nested.get(key);
    if (id === undefined) {
      const instance = this.context.styles[instanceId];
      const inner = layersOf(this.context.styles[speckId]);
      const [layer, ...others] = new Set([...inner, ...layersOf(instance)]);
      const isFrozen = inner.some((needed) => instance.frozenLayers?.includes(needed));
      const outerLayers = others.length > 0 ? others.sort((a, b) => a - b) : undefined;
      this.nested.set(
        key,
        (id = isFrozen ? NEVER_SHOWS : this.context.style({ layer, outerLayers, clip: instance.clip })),
      );
    }
    return id;
  }
}

function layersOf({ layer, outerLayers = [] }: Style): readonly number[] {
  return layer === undefined ? outerLayers : [layer, ...outerLayers];
}
