import { BLACK } from '../../../base/color.js';
import { CadtileError } from '../../../base/errors.js';
import { IDENTITY, translation, type Matrix } from '../../../geometry/matrix.js';
import { PIXELS_PER_INCH } from '../../../geometry/units.js';
import type { Rendition } from '../w2d/rendition.js';
import { MAX_NESTING, type Macro, type Stream } from '../w2d/stream.js';
import { colorOf, type Inker, type Placement, type SheetContext } from './inker.js';
import { Marker, recordMarker } from './markers.js';

const FIRST_MACRO_REVISION = 601;
/** A negative size is in 4096ths of an inch on screen. */
const PIXELS_PER_SCREEN_UNIT = PIXELS_PER_INCH / 4096;
/** What recording a list costs besides its contents, in bytes of the expansion allowance. */
const LIST_COST = 2000;

type BodyDrawer = (body: Stream, placement: Placement) => Promise<void>;

/** Draws the markers and macros of one stream, recording each once for each way in which it is used. */
export class Symbols {
  private readonly sheet: SheetContext;
  private readonly stream: Stream;
  private readonly drawBody: BodyDrawer;
  private readonly lists = new Map<Macro | number, Map<string, number>>();
  private readonly numbers = new Map<object, number>();
  private readonly open = new Set<Macro>();

  constructor(sheet: SheetContext, stream: Stream, drawBody: BodyDrawer) {
    this.sheet = sheet;
    this.stream = stream;
    this.drawBody = drawBody;
  }

  /** The points are already in the list's coordinates, to which `matrix` leads. */
  draw(points: Float64Array, count: number, rendition: Rendition, ink: Inker, matrix: Matrix): Promise<void> | void {
    const { symbol, symbolSize } = rendition;
    const screenSized = symbolSize < 0;
    const place = (list: number, units: number): void => {
      const size = Math.abs(symbolSize) / units;
      const [a, b, c, d] = matrix.map((value) => value * size * (screenSized ? PIXELS_PER_SCREEN_UNIT / ink.scale : 1));
      const recorder = ink.plain(rendition, BLACK, screenSized ? { screenSized } : undefined);
      for (let i = 0; i < 2 * count; i += 2) recorder.instance(list, [a, b, c, d, points[i], points[i + 1]]);
    };

    const hasMacros = this.stream.revision >= FIRST_MACRO_REVISION;
    const macro = this.stream.defined.macros.get(symbol);
    if (macro && (hasMacros || macro.origin) && macro.units > 0 && symbolSize !== 0) {
      return this.macroList(macro, rendition).then((list) => place(list, macro.units));
    }
    if (!hasMacros && symbolSize !== 0 && symbol > Marker.Dot && symbol <= Marker.Disc) {
      const lists = this.listsOf(symbol);
      const color = colorOf(rendition);
      const list = lists.get(`${color}`) ?? this.recordMarker(symbol, color);
      lists.set(`${color}`, list);
      return place(list, 1);
    }
    // Symbol 0 and size 0 are a one-pixel dot, as is a macro that was never defined.
    const recorder = ink.plain(rendition);
    for (let i = 0; i < 2 * count; i += 2) recorder.line(points[i], points[i + 1], points[i], points[i + 1]);
  }

  private recordMarker(symbol: number, color: number): number {
    this.stream.expander.spend(LIST_COST);
    return recordMarker(this.sheet.builder, symbol, color);
  }

  private async macroList(macro: Macro, user: Rendition): Promise<number> {
    // The instance carries the layer, the clip and the links. A weight from outside is not scaled with the body.
    const rendition: Rendition = {
      ...user,
      visible: true,
      layer: undefined,
      weight: user.symbolSize > 0 ? (user.weight * macro.units) / user.symbolSize : 0,
      node: 0,
      symbol: 0,
      symbolSize: 0,
      look: { ...user.look, viewport: undefined, links: [], attributeLinks: {} },
    };
    const key = this.keyOf(rendition);
    const lists = this.listsOf(macro);
    const known = lists.get(key);
    if (known !== undefined) return known;
    if (this.open.has(macro) || this.open.size >= MAX_NESTING) {
      throw new CadtileError('unshowable', `The drawing is past the limit of ${MAX_NESTING} levels of nested macros`);
    }
    this.stream.expander.spend(LIST_COST + macro.length);
    const recorder = this.sheet.builder.record();
    this.open.add(macro);
    const matrix = macro.origin ? translation(-macro.origin[0], -macro.origin[1]) : IDENTITY;
    await this.drawBody(this.stream.body(macro, rendition), { recorder, matrix, inMacro: true });
    this.open.delete(macro);
    const list = recorder.finish();
    lists.set(key, list);
    return list;
  }

  private keyOf(rendition: Rendition): string {
    const { colorMap, look } = rendition;
    const [map, fill, hatch] = [colorMap, look.userFill, look.userHatch].map((large) => large && this.numberOf(large));
    return JSON.stringify({ ...rendition, colorMap: map, look: { ...look, userFill: fill, userHatch: hatch } });
  }

  private numberOf(value: object): number {
    const number = this.numbers.get(value) ?? this.numbers.size;
    this.numbers.set(value, number);
    return number;
  }

  private listsOf(symbol: Macro | number): Map<string, number> {
    const lists = this.lists.get(symbol) ?? new Map<string, number>();
    this.lists.set(symbol, lists);
    return lists;
  }
}
