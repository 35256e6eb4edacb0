import * as acad from '@node-projects/acad-ts';
import { BLACK } from '../../../base/color.js';
import { cached, lazy } from '../../../base/memo.js';
import { AttributeMode, type CadLayer, type Linetype, type LinetypeSymbol } from '../model/document.js';
import type { TextStyle } from '../model/entities.js';
import { OVERRIDE_CODES, numericOverride, type LayerOverride } from '../model/layer-overrides.js';
import { DEFAULT_LINEWEIGHT, DEFAULT_TRAITS, packedOpacity, type Traits } from '../model/traits.js';
import type { Database } from './database.js';
import type { BlockRecord } from './direct/block-record.js';
import { looksAlike, type EntityHead } from './direct/head.js';
import type { LayerRecord } from './direct/layer.js';
import type { Handle, Item } from './internals.js';
import { colorOf, numberIn, point, stringIn } from './values.js';

/** By the two bits that spare an entity the handle of a common one. */
const COMMON_LINETYPES: readonly string[] = ['BYLAYER', 'BYBLOCK', 'CONTINUOUS'];
const COMMON_PLOT_STYLES = [undefined, 'BYBLOCK', 'NORMAL'];

/** The symbol tables, and the names by which entities refer to their entries. */
export class Tables {
  readonly database: Database;
  readonly blocks: readonly BlockRecord[];
  private readonly layerRecords: readonly LayerRecord[];
  private readonly linetypeNames: readonly (readonly [handle: number, name: string])[];
  private readonly blockNames = new Map<Handle, string>();
  private readonly names = new Map<Handle, string | undefined>();
  private overrides: Map<Handle, LayerOverride[]> | undefined;
  private readonly blockNumbers: ReadonlyMap<number, number>;
  private readonly plotStyleNames = lazy(() => {
    const { database } = this;
    const names = database.lookUp(database.container.roots.dictionary_named_objects, 'ACAD_PLOTSTYLENAME');
    return new Map<Handle, string>(
      [...database.dictionary(names)].map(([name, handle]) => [handle, name.toUpperCase()]),
    );
  });

  private lastHead: EntityHead | undefined;
  private lastTraits: Traits = DEFAULT_TRAITS;

  constructor(
    database: Database,
    readonly keepsSources: boolean = true,
  ) {
    this.database = database;
    const { block_control_object, layer_control_object, linetype_control_object } = database.container.roots;
    this.blocks = database.handlesIn(block_control_object).flatMap((handle) => database.blockRecord(handle) ?? []);
    this.layerRecords = database.handlesIn(layer_control_object).flatMap((handle) => database.layer(handle) ?? []);
    this.linetypeNames = database.handlesIn(linetype_control_object).flatMap((handle) => {
      const name = database.linetypeName(handle);
      return name === undefined ? [] : [[handle, name] as const];
    });
    for (const { handle, name } of this.layerRecords) this.names.set(handle, name);
    for (const [handle, name] of this.linetypeNames) this.names.set(handle, name);
    this.blockNumbers = new Map(database.handlesIn(block_control_object).map((handle, index) => [handle, index]));
    // Anonymous blocks may all be stored under one name.
    const taken = new Set<string>();
    for (const { handle, beginHandle } of this.blocks) {
      const stored = database.blockName(beginHandle);
      const name = stored && !taken.has(stored.toUpperCase()) ? stored : `${stored}*${handle}`;
      taken.add(name.toUpperCase());
      this.blockNames.set(handle, name);
    }
  }

  blockName(handle: Handle): string {
    return this.blockNames.get(handle) ?? '';
  }

  /** Such as `*U12`. The file numbers no anonymous block: AutoCAD does, by its place in the table. */
  numberedName(handle: number): string {
    const [stored] = /^\*[^*]*/.exec(this.blockName(handle)) ?? [''];
    return /\d$/.test(stored) ? stored : `${stored}${this.blockNumbers.get(handle) ?? ''}`;
  }

  nameOf(handle: Handle): string | undefined {
    let name = this.names.get(handle);
    if (name === undefined) this.names.set(handle, (name = this.database.get(handle, acad.TableEntry)?.cadObject.name));
    return name;
  }

  styleName(handle: Handle): string {
    return this.nameOf(handle) ?? 'STANDARD';
  }

  /** Neighbours that look alike share them. */
  traitsOf({ head }: Pick<Item, 'head'>): Traits {
    if (!head) return DEFAULT_TRAITS;
    if (!this.lastHead || !looksAlike(head, this.lastHead)) {
      this.lastTraits = this.newTraitsOf(head);
      this.lastHead = head;
    }
    return this.lastTraits;
  }

  private newTraitsOf(head: EntityHead): Traits {
    const booked = head.colorHandle ? this.database.get(head.colorHandle, acad.BookColor) : undefined;
    const linetype = head.linetypeHandle ? this.nameOf(head.linetypeHandle) : COMMON_LINETYPES.at(head.linetypeFlags);
    return {
      layer: this.nameOf(head.layerHandle) ?? DEFAULT_TRAITS.layer,
      color: booked ? colorOf(booked.cadObject.color) : head.color,
      linetype: linetype ?? DEFAULT_TRAITS.linetype,
      linetypeScale: head.linetypeScale,
      lineweight: head.lineweight,
      opacity: head.opacity,
      plotStyle: head.plotStyleHandle
        ? this.plotStyleNames().get(head.plotStyleHandle)
        : COMMON_PLOT_STYLES[head.plotStyleFlags],
    };
  }

  showsAttribute(isHidden: boolean): boolean {
    const mode: number = this.database.container.variables.attributeVisibility;
    return isHidden ? mode === AttributeMode.All : mode !== AttributeMode.None;
  }

  layers(): CadLayer[] {
    const { database } = this;
    return this.layerRecords.map((record) => {
      const { name, color, lineweight, off, unplotted, frozen } = record;
      const stored = database.allExtendedData(record).find(({ application }) => application === 'ACCMTRANSPARENCY');
      const opacity = packedOpacity(Number(stored?.values.at(0)?.value) || 0);
      return {
        name,
        color: color < 0 ? BLACK : color,
        linetype: this.nameOf(record.linetypeHandle) ?? 'CONTINUOUS',
        lineweight: lineweight < 0 ? DEFAULT_LINEWEIGHT : lineweight,
        opacity: opacity < 0 ? 255 : opacity,
        off,
        unplotted,
        plotStyle: this.plotStyleNames().get(record.plotStyleHandle),
        frozen,
      };
    });
  }

  layerOverridesOf(viewport: Handle): LayerOverride[] | undefined {
    return (this.overrides ??= this.readOverrides()).get(viewport);
  }

  private readOverrides(): Map<Handle, LayerOverride[]> {
    const { database } = this;
    const overrides = new Map<Handle, LayerOverride[]>();
    for (const { name, xDictHandle } of this.layerRecords) {
      for (const [key, handle] of database.dictionary(xDictHandle)) {
        const record = /^ADSK_XREC_LAYER_\w+_OVR$/i.test(key) ? database.get(handle, acad.XRecord) : undefined;
        if (!record) continue;
        const handles = (wanted: number): number[] =>
          (record._entries ?? []).filter(([code]) => code === wanted).map(([, value]) => Number(value));
        const values = [
          ...handles(OVERRIDE_CODES.linetype).map((linetype) => ({ name, linetype: this.nameOf(linetype) })),
          ...handles(OVERRIDE_CODES.plotStyle).map((style) => ({ name, plotStyle: this.plotStyleNames().get(style) })),
          ...[...record.cadObject.entries].flatMap(({ code, value }) =>
            typeof value === 'number' ? numericOverride(name, code, value) : [],
          ),
        ];
        for (const [i, viewport] of handles(OVERRIDE_CODES.viewport).slice(0, values.length).entries())
          cached(overrides, viewport, () => []).push(values[i]);
      }
    }
    return overrides;
  }

  /** Most are never used, and so never decoded. */
  linetypes(): Linetype[] {
    return this.linetypeNames.map(([handle, name]) => {
      const elements = lazy(() =>
        (this.database.get(handle, acad.LineType)?.segmentTemplates ?? []).map(({ segment, styleHandle }) => ({
          length: segment.length,
          symbol: this.symbolOf(segment, styleHandle),
        })),
      );
      return {
        name,
        get elements() {
          return elements();
        },
      };
    });
  }

  textStyles(): TextStyle[] {
    const { database } = this;
    const items = database.entriesOf(database.container.roots.style_control_object, acad.TextStyle);
    return items.map((item) => this.textStyleOf(item));
  }

  private textStyleOf(item: Item<acad.TextStyle>): TextStyle {
    const [ITALIC, BOLD] = [0x1000000, 0x2000000];
    const { name, filename, bigFontFilename, height, width, obliqueAngle } = item.cadObject;
    const trueType = this.database.extendedData(item, 'ACAD');
    const flags = numberIn(trueType[1]) ?? 0;
    return {
      name,
      fontFile: filename,
      bigFontFile: bigFontFilename || undefined,
      family: stringIn(trueType[0]) || undefined,
      bold: (flags & BOLD) !== 0,
      italic: (flags & ITALIC) !== 0,
      vertical: (item.cadObject.flags & acad.StyleFlags.VerticalText) !== 0,
      height,
      widthFactor: width,
      oblique: obliqueAngle,
    };
  }

  private symbolOf(segment: acad.LineTypeSegment, styleHandle: Handle): LinetypeSymbol | undefined {
    const { Text, Shape, RotationIsAbsolute } = acad.LineTypeShapeFlags;
    if (!(segment.shapeFlags & (Text | Shape))) return undefined;
    const style = this.database.get(styleHandle, acad.TextStyle);
    return {
      content: segment.shapeFlags & Text ? segment.text : segment.shapeNumber,
      style: style && this.textStyleOf(style),
      scale: segment.scale,
      rotation: segment.rotation,
      absolute: (segment.shapeFlags & RotationIsAbsolute) !== 0,
      offset: point(segment.offset),
    };
  }
}
