import { CadtileError } from '../base/errors.js';
import type { Box } from '../geometry/box.js';
import type { Shape } from '../geometry/shape.js';
import { decode, readRoot, readString, type StoredArray, type Table } from './archive.js';
import { TEXT_HEADER_LENGTH, referenceAt, type DisplayList } from './display-list.js';
import type { Face, Glyph, GlyphRun } from './glyphs.js';
import type { ImagePyramid } from './image.js';
import { SceneObjects, type StoredObjects } from './objects.js';
import type { PlotTable } from './plot.js';
import type { DrawingFormat, Layer, Sheet } from './sheet.js';
import { uniformStyle, type FillRule, type Style } from './style.js';

export interface Clip {
  readonly shape: Shape;
  readonly rule: FillRule;
  /** A clip that applies as well. */
  readonly parent?: number;
  /** Of what shows through it and its parent. Absent if nothing does. */
  readonly bounds?: Box;
}

export interface DrawingProperties {
  readonly title?: string;
  readonly author?: string;
}

export type StoredGlyph = Omit<Glyph, 'face'> & { readonly face: number };

export interface SceneRoot {
  readonly format: DrawingFormat;
  readonly properties: DrawingProperties;
  readonly sheets: readonly Sheet[];
  readonly layers: readonly Layer[];
  readonly plotTables: readonly PlotTable[];
  readonly faces: readonly Face[];
  readonly objects: StoredObjects;
  readonly tables: Readonly<Record<'lists' | 'styles' | 'clips' | 'images' | 'glyphs' | 'strings', Table>>;
}

/** A whole drawing, read-only, as views of one buffer that any number of threads can share. */
export class Scene {
  /** These bytes are also the scene's file. Check any that were read from one with `findSceneFault`. */
  readonly buffer: SharedArrayBuffer;
  /** A scene that is painted once has no file, and leaves its large arrays where they were recorded. */
  readonly loose: readonly StoredArray[];
  readonly format: DrawingFormat;
  readonly properties: DrawingProperties;
  readonly sheets: readonly Sheet[];
  readonly layers: readonly Layer[];
  readonly plotTables: readonly PlotTable[];
  readonly objects: SceneObjects;
  readonly list: (id: number) => DisplayList;
  readonly style: (id: number) => Style;
  readonly clip: (id: number) => Clip;
  readonly image: (id: number) => ImagePyramid;
  readonly glyph: (id: number) => Glyph;
  private readonly strings: Table;

  constructor(buffer: SharedArrayBuffer, loose: readonly StoredArray[] = []) {
    const { format, properties, sheets, layers, plotTables, faces, objects, tables } = readRoot<SceneRoot>(
      buffer,
      loose,
    );
    const records = <T>(table: Table): ((id: number) => T) =>
      remembered((id) => decode<T>(buffer, loose, readString(table, id)));
    this.buffer = buffer;
    this.loose = loose;
    this.format = format;
    this.properties = properties;
    this.sheets = sheets;
    this.layers = layers;
    this.plotTables = plotTables;
    this.objects = new SceneObjects(objects);
    this.strings = tables.strings;
    this.list = records<DisplayList>(tables.lists);
    this.style = remembered((id) => uniformStyle(JSON.parse(readString(tables.styles, id)) as Style));
    this.clip = records<Clip>(tables.clips);
    this.image = records<ImagePyramid>(tables.images);
    this.glyph = remembered((id) => {
      const { face, text, advance, outline } = decode<StoredGlyph>(buffer, loose, readString(tables.glyphs, id));
      return { face: faces[face], text, advance, outline };
    });
  }

  sheet(index: number): Sheet {
    const sheet: Sheet | undefined = this.sheets[index];
    if (sheet) return sheet;
    throw new CadtileError(
      'not-found',
      `There is no sheet ${index}: the drawing has sheets 0 to ${this.sheets.length - 1}`,
    );
  }

  /** The string of a text primitive. */
  textAt(list: DisplayList, index: number): string {
    return readString(this.strings, referenceAt(list, index));
  }

  glyphRunAt(list: DisplayList, index: number): GlyphRun {
    return new StoredRun(this, list, index);
  }
}

/** Decodes its parts only when asked: painting has no use for the string, nor from afar for the glyphs. */
class StoredRun implements GlyphRun {
  readonly advance: number;
  readonly ascent: number;
  readonly descent: number;
  private readonly scene: Scene;
  private readonly list: DisplayList;
  private readonly index: number;
  private knownGlyphs: Glyph[] | undefined;
  private knownPositions: number[] | undefined;

  constructor(scene: Scene, list: DisplayList, index: number) {
    const { geometry, offsets } = list;
    const start = offsets[index];
    this.scene = scene;
    this.list = list;
    this.index = index;
    this.advance = geometry[start + 7];
    this.ascent = geometry[start + 8];
    this.descent = geometry[start + 9];
  }

  get glyphs(): Glyph[] {
    return (this.knownGlyphs ??= this.collect((at, glyphs: Glyph[]) =>
      glyphs.push(this.scene.glyph(this.list.geometry[at])),
    ));
  }

  get positions(): number[] {
    const { geometry } = this.list;
    return (this.knownPositions ??= this.collect((at, positions: number[]) =>
      positions.push(geometry[at + 1], geometry[at + 2]),
    ));
  }

  get text(): string {
    return this.scene.textAt(this.list, this.index);
  }

  private collect<T>(add: (at: number, items: T[]) => void): T[] {
    const { offsets } = this.list;
    const items: T[] = [];
    for (let at = offsets[this.index] + TEXT_HEADER_LENGTH; at < offsets[this.index + 1]; at += 3) add(at, items);
    return items;
  }
}

function remembered<T>(make: (id: number) => T): (id: number) => T {
  const known = new Map<number, T>();
  return (id) => {
    let value = known.get(id);
    if (value === undefined) known.set(id, (value = make(id)));
    return value;
  };
}
