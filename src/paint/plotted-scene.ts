import { alphaOf, blueOf, greenOf, lumaOf, redOf, rgba, withAlpha, type Color } from '../base/color.js';
import { CadtileError } from '../base/errors.js';
import { cached } from '../base/memo.js';
import type { PictureOptions } from '../options/table.js';
import { Kind, kindOf, referenceAt, specksOf, type DisplayList, type Specks } from '../scene/display-list.js';
import { findPlotTable, usualColorIndex, withBuiltInTables, type PlotStyle, type PlotTable } from '../scene/plot.js';
import type { Scene } from '../scene/scene.js';
import type { Sheet } from '../scene/sheet.js';
import { SPECK_COLOR, SPECK_INK, SPECK_STYLE, SPECK_WIDTH, SPECK_WORDS } from '../scene/speck-record.js';
import { DEFAULT_MITER_LIMIT, uniformStyle, type Pen, type Style } from '../scene/style.js';

/** Each holds its own colours and widths, so a thread keeps only the last few of a scene. */
const KEPT_OF_A_SCENE = 3;
/** Styles that a plot makes are numbered from here, past any that a scene can have. */
const FIRST_MADE_STYLE = 2 ** 28;
/** Lineweights, in millimetres, that are about a pixel wide: on screen, and on paper seen from afar. */
const HEAVIEST_SPECK_ON_SCREEN = 0.36;
const HEAVIEST_SPECK_ON_PAPER = 0.71;
const UNCHANGED: PlotStyle = {};

interface Treatment {
  readonly table: PlotTable | undefined;
  readonly isPlot: boolean;
  /** The sheet takes the scale of the paper that it is plotted on. */
  readonly isRescaled: boolean;
  readonly weightScale: number;
  readonly opaque: boolean;
  readonly heaviestSpeck: number;
}

const plottedScenes = new WeakMap<Scene, Map<string, Scene>>();

/** The table that a picture of a sheet is to have, if any. */
export function plotTableOf({ plotTables }: Scene, sheet: Sheet, options: PictureOptions): PlotTable | undefined {
  const { plot, plotStyle } = options;
  if (plotStyle === undefined) {
    const own = plot === 'on' ? sheet.plot?.table : plot === 'off' ? undefined : sheet.plot?.displayTable;
    return own === undefined ? undefined : findPlotTable(plotTables, own);
  }
  const table = findPlotTable(plotTables, plotStyle);
  if (table) return table;
  const known = withBuiltInTables(plotTables).map(({ name }) => `"${name}"`);
  const message = `plotStyle: there is no table named "${plotStyle.slice(0, 80)}" (there are ${known.join(', ')})`;
  throw new CadtileError('bad-option', message);
}

/**
 * The scene with the colours, weights and pens that its plot settings give a sheet: the scene itself if none apply.
 * It shares all geometry with the original, so a replay needs to know nothing of plotting.
 */
export function plottedScene(scene: Scene, sheetIndex: number, options: PictureOptions): Scene {
  const sheet = scene.sheet(sheetIndex);
  const table = plotTableOf(scene, sheet, options);
  const setup = options.plot === 'on' ? sheet.plot : undefined;
  if (!setup && !table?.styles.length) return scene;
  const treatment = {
    table,
    isPlot: setup !== undefined,
    isRescaled: setup?.unitsPerMm !== undefined && options.view === undefined,
    weightScale: setup?.weightScale ?? 1,
    opaque: setup?.opaque ?? false,
    heaviestSpeck: sheet.unitsPerMm ? HEAVIEST_SPECK_ON_PAPER : HEAVIEST_SPECK_ON_SCREEN,
  };
  const kept = cached(plottedScenes, scene, () => new Map<string, Scene>());
  const key = JSON.stringify({ ...treatment, table: table?.name });
  const plotted = kept.get(key) ?? new Plotter(scene, treatment).plotted();
  kept.delete(key);
  kept.set(key, plotted);
  if (kept.size > KEPT_OF_A_SCENE) kept.delete([...kept.keys()][0]);
  return plotted;
}

class Plotter {
  private readonly scene: Scene;
  private readonly treatment: Treatment;
  private readonly plotStyles = new Map<number | string, PlotStyle>();
  private readonly lists = new Map<number, DisplayList>();
  private readonly madeStyles: Style[] = [];
  private readonly madeIds = new Map<PlotStyle, Map<string, number>>();

  constructor(scene: Scene, treatment: Treatment) {
    this.scene = scene;
    this.treatment = treatment;
    const entries = treatment.table?.styles ?? [];
    for (const { keys, style } of entries) for (const key of keys) this.plotStyles.set(key, style);
  }

  plotted(): Scene {
    const { scene, treatment, madeStyles } = this;
    const onPaper = (sheet: Sheet): Sheet => ({ ...sheet, unitsPerMm: sheet.plot?.unitsPerMm ?? sheet.unitsPerMm });
    return Object.assign(Object.create(scene) as Scene, {
      sheets: treatment.isRescaled ? scene.sheets.map(onPaper) : scene.sheets,
      list: (id: number) => this.list(id),
      style: (id: number) => (id < FIRST_MADE_STYLE ? scene.style(id) : madeStyles[id - FIRST_MADE_STYLE]),
    });
  }

  private list(id: number): DisplayList {
    return this.lists.get(id) ?? cached(this.lists, id, () => this.plotList(this.scene.list(id)));
  }

  private plotList(list: DisplayList): DisplayList {
    const { count, tags } = list;
    const { heaviestSpeck } = this.treatment;
    const [colors, widths, styles] = [list.colors.slice(), list.widths.slice(), list.styles.slice()] as const;
    let plotMargin = 0;
    for (let i = 0, last = -1; i < count; i++) {
      const kind = kindOf(tags[i]);
      if (kind === Kind.Instance) plotMargin = Math.max(plotMargin, this.list(referenceAt(list, i)).plotMargin);
      if (kind > Kind.Text) continue;
      const isAsLast =
        last >= 0 &&
        list.colors[i] === list.colors[last] &&
        list.styles[i] === list.styles[last] &&
        list.widths[i] === list.widths[last];
      if (isAsLast) {
        colors[i] = colors[last];
        widths[i] = widths[last];
        styles[i] = styles[last];
        continue;
      }
      last = i;
      const style = this.scene.style(styles[i]);
      const plotStyle = this.plotStyleOf(style, colors[i]);
      const isHatch = style.brush?.kind === 'hatch';
      colors[i] = this.colorOf(colors[i], plotStyle);
      if (style.pen?.widthUnit === 'plot' || isHatch) {
        widths[i] = this.weightOf(widths[i], plotStyle);
        const reach = (plotStyle.join ?? style.pen?.join) === 'miter' ? DEFAULT_MITER_LIMIT / 2 : Math.SQRT1_2;
        plotMargin = Math.max(plotMargin, widths[i] * reach);
      }
      const hatchWeight = isHatch && (this.treatment.isPlot || plotStyle.lineweight !== undefined) ? widths[i] : 0;
      styles[i] = this.styleId(styles[i], style, plotStyle, hatchWeight);
    }
    const levels = list.levels.flatMap((level) => {
      const specks = this.plotSpecks(level.specks);
      // Short lines were traced into specks for being thin, and must be drawn in full if they no longer are.
      for (let at = SPECK_WIDTH; at < specks.floats.length; at += SPECK_WORDS)
        if (specks.floats[at] > Math.max(heaviestSpeck, level.specks.floats[at])) return [];
      return { ...level, specks };
    });
    return {
      ...list,
      colors,
      widths,
      styles,
      plotMargin,
      levels,
      summary: list.summary && this.plotSpecks(list.summary),
    };
  }

  private plotSpecks(specks: Specks): Specks {
    const plotted = specksOf(specks.words.slice());
    const { words, floats } = plotted;
    for (let at = 0; at < words.length; at += SPECK_WORDS) {
      const style = this.scene.style(words[at + SPECK_STYLE]);
      const plotStyle = this.plotStyleOf(style, words[at + SPECK_COLOR]);
      words[at + SPECK_COLOR] = this.colorOf(words[at + SPECK_COLOR], plotStyle);
      if (style.pen?.widthUnit === 'plot' && floats[at + SPECK_INK] >= 0)
        floats[at + SPECK_WIDTH] = this.weightOf(floats[at + SPECK_WIDTH], plotStyle);
    }
    return plotted;
  }

  private weightOf(own: number, { lineweight = own }: PlotStyle): number {
    return lineweight * this.treatment.weightScale;
  }

  private plotStyleOf({ colorIndex, plotStyle = '' }: Style, color: Color): PlotStyle {
    const key = this.treatment.table?.by === 'name' ? plotStyle : (colorIndex ?? usualColorIndex(color));
    return this.plotStyles.get(key) ?? UNCHANGED;
  }

  private colorOf(own: Color, { color = own, gray, screening = 1 }: PlotStyle): Color {
    const alpha = this.treatment.opaque ? 255 : alphaOf(own);
    if (!gray && screening === 1) return withAlpha(color, alpha);
    const channel = (of: (color: Color) => number): number =>
      Math.round(255 - (255 - (gray ? lumaOf(color) : of(color))) * screening);
    return rgba(channel(redOf), channel(greenOf), channel(blueOf), alpha);
  }

  private styleId(id: number, style: Style, plotStyle: PlotStyle, hatchWeight: number): number {
    const { pen, brush } = style;
    const hidden = style.hidden || (style.unplotted && this.treatment.isPlot);
    const changesPen = pen && (plotStyle.cap || plotStyle.join || plotStyle.solid);
    if (!changesPen && !hatchWeight && !hidden === !style.hidden) return id;
    const ids = cached(this.madeIds, plotStyle, () => new Map<string, number>());
    return cached(ids, `${id} ${hatchWeight}`, () => {
      const weighted = brush?.kind === 'hatch' && hatchWeight ? { ...brush, lineweight: hatchWeight } : brush;
      const made = uniformStyle({ ...style, hidden, pen: pen && plotPen(pen, plotStyle), brush: weighted });
      return FIRST_MADE_STYLE + this.madeStyles.push(made) - 1;
    });
  }
}

/** Ends and joins are those of lineweights: a wide polyline keeps its shape. */
function plotPen(pen: Pen, { cap, join = pen.join, solid }: PlotStyle): Pen {
  const dash = solid ? undefined : pen.dash;
  if (pen.widthUnit !== 'plot') return { ...pen, dash };
  return { ...pen, dash, join, ...(cap && { startCap: cap, endCap: cap, dashStartCap: cap, dashEndCap: cap }) };
}
