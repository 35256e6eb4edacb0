import { WHITE, type Color } from '../../base/color.js';
import { CadtileError } from '../../base/errors.js';
import { EMPTY_BOX, intersectBox, isEmptyBox, type Box } from '../../geometry/box.js';
import { shapeBounds } from '../../geometry/measure-shape.js';
import { Path } from '../../geometry/path.js';
import { Form, type Shape } from '../../geometry/shape.js';
import { ArchiveWriter, type Table } from '../archive.js';
import { DetailBuilder } from '../detail/detail-levels.js';
import { Kind, kindOf, type DisplayList, type MeasuredList, type Primitives } from '../display-list.js';
import type { Face, Glyph } from '../glyphs.js';
import { buildPyramid, checkImageSize, type Bitmap, type ImagePyramid } from '../image.js';
import type { PlotTable } from '../plot.js';
import { Scene, type Clip, type DrawingProperties, type SceneRoot, type StoredGlyph } from '../scene.js';
import type { DrawingFormat, Layer, Sheet } from '../sheet.js';
import { uniformStyle, type FillRule, type Style } from '../style.js';
import { Warnings } from '../warnings.js';
import { LONG_SHAPE, withBounds } from './bounded-path.js';
import { groupRunsOf } from './group-runs.js';
import { measureList } from './measure-list.js';
import type { ObjectRecorder } from './object-recorder.js';
import { ObjectStore } from './object-store.js';
import { Recorder, type RecorderHost } from './recorder.js';

/** Making levels of detail takes about as long as painting each primitive this many times. */
const PAINTINGS_TO_REPAY_LEVELS = 3;

/** A smaller array is cheaper to copy than to keep apart. */
const SMALLEST_LOOSE_BYTES = 256 * 1024;

export interface SceneLimits {
  /** Stored primitives, with each block counted once. */
  readonly maxPrimitives: number;
  /** Of geometry, images, styles and text. Indexes add up to a third, and offsets are 32 bits. */
  readonly maxBytes: number;
}

export const DEFAULT_SCENE_LIMITS: SceneLimits = { maxPrimitives: 25_000_000, maxBytes: 3_000_000_000 };

/** Blocks of blocks can multiply a small file into more than could ever be painted. */
export const MAX_EXPANDED_PRIMITIVES = 500_000_000;
/** Painting recurses through instances. */
export const MAX_INSTANCE_DEPTH = 100;

/** What a scene is for. By default that is any number of pictures, and a file. */
export interface SceneUse {
  /** Spares the work that only many pictures repay. Such a scene cannot be saved. */
  readonly paintedOnce?: boolean;
  /** The one picture is not cut into strips, so testing each primitive of a sheet is quicker than indexing them. */
  readonly paintedWhole?: boolean;
}

/** A sheet's view defaults to the extents of its list, and its layers to those that have been named so far. */
export type SheetSpec = Pick<Sheet, 'title' | 'list'> & Partial<Omit<Sheet, 'title' | 'list' | 'primitives'>>;

/** Collects a drawing's lists, sheets and what they share, then packs them into a `Scene`. */
export class SceneBuilder implements RecorderHost {
  properties: DrawingProperties = {};
  /** For the sheets that are added from now on. */
  geo: Sheet['geo'];
  /** What the numbers given out so far stand for. */
  readonly layers: Layer[] = [];
  readonly styles: Style[] = [];
  readonly lists: MeasuredList[] = [];
  readonly sheets: Sheet[] = [];
  readonly objects = new ObjectStore((bytes) => this.reserve(0, bytes));

  private readonly limits: SceneLimits;
  private readonly use: SceneUse;
  private readonly layerIds = new Map<string, number>();
  private readonly styleIds = new Map<string, number>();
  private readonly stringIds = new Map<string, number>();
  private readonly glyphIds = new Map<Glyph, number>();
  private readonly faceIds = new Map<Face, number>();
  private readonly plotTables: PlotTable[] = [];
  private readonly glyphs: StoredGlyph[] = [];
  private readonly glyphBounds: Box[] = [];
  private readonly clips: Clip[] = [];
  private readonly clipBounds: Box[] = [];
  private readonly images: ImagePyramid[] = [];
  private primitives = 0;
  private bytes = 0;
  private hasGroups = false;

  constructor(limits: Partial<SceneLimits> = {}, use: SceneUse = {}) {
    this.use = use;
    this.limits = { ...DEFAULT_SCENE_LIMITS, ...limits };
    this.style({});
  }

  /** Starts a list. Any number may be open at once. */
  record(): Recorder {
    return new Recorder(this);
  }

  /** Layers are shared by all sheets. The first call for a name settles its visibility and colour. */
  layer(name: string, visible: boolean = true, color?: Color, unplotted?: Layer['unplotted']): number {
    return intern(this.layerIds, name, () => this.layers.push({ name, visible, color, unplotted }));
  }

  plotTable(table: PlotTable): void {
    this.reserve(0, 2 * JSON.stringify(table).length);
    this.plotTables.push(table);
  }

  /** Equal styles get one number. It costs a `JSON.stringify`, so keep the number rather than ask for each primitive. */
  style(style: Style): number {
    const json = JSON.stringify(style);
    return intern(this.styleIds, json, () => {
      this.reserve(0, 4 * json.length);
      this.hasGroups ||= style.groups !== undefined;
      this.styles.push(uniformStyle(JSON.parse(json) as Style));
    });
  }

  /** The part inside both the shape and the parent clip shows. */
  clip(shape: Shape, rule: FillRule, parent?: number): number {
    const own = shapeBounds(shape);
    const box = parent === undefined ? own : intersectBox(own, this.clipBounds[parent]);
    const bounds = box.every(Number.isFinite) ? box : undefined;
    this.clipBounds.push(bounds ?? EMPTY_BOX);
    return this.clips.push({ shape: this.copyShape(shape), rule, parent, bounds }) - 1;
  }

  image(bitmap: Bitmap): number {
    const { width, height, pixels, ramp } = bitmap;
    const bytesPerPixel = ramp ? 1 : 4;
    checkImageSize(width, height, bytesPerPixel);
    if (width < 1 || height < 1 || pixels.length !== width * height * bytesPerPixel) {
      throw new CadtileError('unshowable', `An image of ${width} × ${height} pixels has ${pixels.length} bytes`);
    }
    this.reserve(0, 1.5 * pixels.length);
    return this.images.push(buildPyramid(bitmap)) - 1;
  }

  addSheet(spec: SheetSpec): void {
    const list = this.lists[spec.list];
    const warnings = new Warnings();
    warnings.addAll(spec.warnings ?? []);
    if (list.invalid > 0) warnings.add('damaged', 'Shapes with impossible coordinates were left out', list.invalid);
    this.sheets.push({
      title: spec.title,
      aliases: spec.aliases,
      list: spec.list,
      view: usableView(spec.view) ?? usableView(list.bounds) ?? [0, 0, 1, 1],
      units: spec.units ?? 'unitless',
      dimensionUnits: spec.dimensionUnits,
      unitsPerMm: spec.unitsPerMm,
      dashScale: spec.dashScale,
      blank: spec.blank,
      plot: spec.plot,
      projection: spec.projection ?? 'normal',
      background: spec.background ?? WHITE,
      layers: spec.layers ?? [...this.layers.keys()],
      namedViews: (spec.namedViews ?? []).flatMap(({ name, view }) => {
        const usable = usableView(view);
        return usable ? [{ name, view: usable }] : [];
      }),
      modelSpaces: spec.modelSpaces ?? [],
      geo: spec.geo ?? this.geo,
      warnings: warnings.list(),
      primitives: list.total,
    });
  }

  /** A scene that is painted only once gets levels of detail only if its blocks multiply the work. */
  finish(format: DrawingFormat): Scene {
    const { paintedOnce, paintedWhole } = this.use;
    if (this.sheets.length === 0) throw new CadtileError('unshowable', 'The drawing has no 2D sheet');
    const views = new Map(this.sheets.map(({ list, view }) => [list, view]));
    const lists: DisplayList[] = [];
    const context = { lists, styles: this.styles, style: (style: Style): number => this.style(style) };
    const total = this.sheets.reduce((most, { primitives }) => Math.max(most, primitives), 0);
    const hasLevels = !paintedOnce || total >= PAINTINGS_TO_REPAY_LEVELS * this.primitives;
    const details = new DetailBuilder(context, hasLevels ? total : 0);
    for (const [id, list] of this.lists.entries()) {
      const isBare = paintedWhole && !hasLevels && views.has(id);
      lists.push(
        isBare ? { ...list, index: undefined, levels: [], summary: undefined } : details.build(list, views.get(id)),
      );
    }

    const archive = new ArchiveWriter(!paintedOnce);
    const table = (records: readonly unknown[]): Table =>
      archive.table(records.map((record) => archive.encode(record)));
    const root: SceneRoot = {
      format,
      properties: this.properties,
      sheets: this.sheets,
      layers: this.layers,
      plotTables: this.plotTables,
      faces: [...this.faceIds.keys()].map(({ family, bold, italic, stroked, ascent, descent, capHeight }) => ({
        family,
        bold,
        italic,
        stroked,
        ascent,
        descent,
        capHeight,
      })),
      objects: this.objects.pack(archive, lists.length),
      tables: {
        lists: table(lists),
        styles: archive.table([...this.styleIds.keys()]),
        clips: table(this.clips),
        images: table(this.images),
        glyphs: table(this.glyphs),
        strings: archive.table([...this.stringIds.keys()]),
      },
    };
    return new Scene(archive.finish(root), archive.loose);
  }

  glyphId(glyph: Glyph): number {
    return (
      this.glyphIds.get(glyph) ??
      intern(this.glyphIds, glyph, () => {
        const { text, advance, outline } = glyph;
        this.glyphs.push({ face: intern(this.faceIds, glyph.face), text, advance, outline: this.copyShape(outline) });
        this.glyphBounds.push(shapeBounds(outline));
      })
    );
  }

  stringId(text: string): number {
    return this.stringIds.get(text) ?? intern(this.stringIds, text, () => this.reserve(0, 3 * text.length));
  }

  readonly allocate = (bytes: number): ArrayBufferLike =>
    this.use.paintedOnce && bytes >= SMALLEST_LOOSE_BYTES ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);

  reserve(primitives: number, bytes: number): void {
    const { maxPrimitives, maxBytes } = this.limits;
    if ((this.primitives += primitives) > maxPrimitives) throw pastLimit(`${maxPrimitives} primitives`);
    if ((this.bytes += bytes) > maxBytes) throw pastLimit(`${Math.round(maxBytes / 1e6)} MB for its scene`);
  }

  addList(primitives: Primitives, objects: ObjectRecorder): number {
    const { styles, lists, clipBounds, glyphBounds, allocate } = this;
    const list = measureList(primitives, { styles, lists, clipBounds, glyphBounds, allocate });
    if (list.total > MAX_EXPANDED_PRIMITIVES)
      throw pastLimit(`${MAX_EXPANDED_PRIMITIVES} primitives with its blocks expanded`);
    if (list.depth > MAX_INSTANCE_DEPTH) throw pastLimit(`${MAX_INSTANCE_DEPTH} levels of nested blocks`);
    this.colorLayers(primitives);
    if (this.hasGroups && objects.isEmpty) objects.addScattered(groupRunsOf(primitives, styles, this.objects));
    objects.finish(lists.length);
    return lists.push(list) - 1;
  }

  private colorLayers({ count, tags, styles, colors }: Primitives): void {
    for (let i = 0, lastStyle = -1; i < count; i++) {
      if (styles[i] === lastStyle || kindOf(tags[i]) > Kind.Text) continue;
      const { layer, hidden } = this.styles[(lastStyle = styles[i])];
      if (layer !== undefined && !hidden && this.layers[layer].color === undefined) {
        this.layers[layer] = { ...this.layers[layer], color: colors[i] };
      }
    }
  }

  private copyShape(shape: Shape): Shape {
    const path = new Path().addShape(shape);
    const data = Float64Array.from(path.end > LONG_SHAPE ? withBounds(path) : path.data);
    this.reserve(0, data.byteLength + 200);
    return { form: Form.Path, data, start: 0, end: data.length };
  }
}

function intern<Key>(ids: Map<Key, number>, key: Key, onNew?: () => void): number {
  let id = ids.get(key);
  if (id === undefined) {
    onNew?.();
    ids.set(key, (id = ids.size));
  }
  return id;
}

function pastLimit(limit: string): CadtileError {
  return new CadtileError('unshowable', `The drawing is past the limit of ${limit}`);
}

/** A view needs some width and height, even of a drawing that is one point or one straight line. */
function usableView(box: Box | undefined): Box | undefined {
  if (!box || isEmptyBox(box) || !box.every(Number.isFinite)) return undefined;
  const [minX, minY, maxX, maxY] = box;
  const size = Math.max(maxX - minX, maxY - minY) || Math.max(1, 1e-6 * Math.max(Math.abs(minX), Math.abs(minY)));
  const spareX = maxX - minX < size * 1e-9 ? size / 20 : 0;
  const spareY = maxY - minY < size * 1e-9 ? size / 20 : 0;
  return [minX - spareX, minY - spareY, maxX + spareX, maxY + spareY];
}
