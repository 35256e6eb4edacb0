import * as acad from '@node-projects/acad-ts';
import { bufferOf } from '../../../base/bytes.js';
import { codePageDecoder, type Decoder } from '../../../base/code-pages.js';
import { lazy } from '../../../base/memo.js';
import { Warnings } from '../../../scene/warnings.js';
import { decodeEscapes } from '../text/escapes.js';
import type { Container } from './container.js';
import { PLAIN_RECORD, readBlockRecord, readDrawOrder, type BlockRecord } from './direct/block-record.js';
import { readExtendedData, type ExtendedValue } from './direct/extended-data.js';
import { readEntityHead, type EntityHead } from './direct/head.js';
import { readEntryHead, readLayer, type LayerRecord } from './direct/layer.js';
import type { Members } from './direct/members.js';
import { readBlockName, readDictionary } from './direct/names.js';
import { readTextSize } from './direct/text-size.js';
import { Type } from './direct/types.js';
import { expect } from './file/limits.js';
import { ObjectStreams } from './file/object-streams.js';
import { confine, type Handle, type Item, type ObjectReader } from './internals.js';
import { OWN_READERS } from './own-data.js';
import { survivorsOf } from './survivors.js';

export type Class<Kind> = { readonly prototype: Kind; [Symbol.hasInstance](value: unknown): boolean };

export interface Decoded extends Item {
  /** As DXF names its type. */
  typeName: string;
  /** Only what all entities have in common is to be trusted. */
  incomplete?: boolean;
}

export interface ApplicationData {
  readonly name: string;
  /** The same in capitals. */
  readonly application: string;
  readonly values: readonly ExtendedValue[];
}

/** Up to R14 these are classes, which each file numbers for itself. */
const USUAL_TYPES: Readonly<Partial<Record<string, Type>>> = {
  LWPOLYLINE: Type.LightweightPolyline,
  HATCH: Type.Hatch,
};
const FIRST_CLASS = 500;
const DXF_NAMES: Readonly<Partial<Record<string, string>>> = { SOLID3D: '3DSOLID', FACE3D: '3DFACE' };

/** Types whose start is that of a simpler one, and is all that drawing needs. */
const READ_AS: Readonly<Partial<Record<string, (reader: ObjectReader) => Item>>> = {
  ACAD_TABLE: (reader) => reader._readInsert(),
  HELIX: (reader) => reader._readSpline(),
  AEC_WALL: (reader) => reader._readUnknownEntity(null),
  ...OWN_READERS,
};

/** Properties whose setters refuse values that real files have, such as a scale of 0 or an axis ratio a hair over 1. */
const UNCHECKED: readonly (readonly [Class<object>, readonly string[]])[] = [
  [acad.Ellipse, ['radiusRatio']],
  [acad.Insert, ['xScale', 'yScale', 'zScale']],
  [acad.Layout, ['numeratorScale', 'denominatorScale', 'shadePlotDPI']],
  [acad.DimensionStyle, ['arrowSize', 'scaleFactor', 'textHeight']],
];

/** A file's objects by handle, decoded when asked for. */
export class Database {
  readonly warnings = new Warnings();
  readonly decodeText: Decoder;
  readonly container: Container;
  /** For decoding without acad-ts. Of the methods here, only `readAll` moves them. */
  readonly streams: ObjectStreams;
  private readonly ownStreams: ObjectStreams;
  private readonly classNames: ReadonlyMap<number, string>;
  private readonly reader: ObjectReader;
  private readonly shared = new Map<number, Decoded | undefined>();
  private readonly unreadable = new Set<number>();
  private readonly survivors = lazy(() => survivorsOf(this.container, this.ownStreams));
  private started: Item | undefined;

  constructor(container: Container) {
    const { version, release, objects, offsets, classes, codePage } = container;
    this.container = container;
    if (!container.isIntact)
      this.warnings.add('damaged', "The file's header or index is damaged, so parts may be wrong or missing");
    this.decodeText = codePageDecoder(String(codePage));
    this.streams = new ObjectStreams(release, objects, offsets, this.decodeText);
    this.ownStreams = new ObjectStreams(release, objects, offsets, this.decodeText);
    this.classNames = new Map([...classes].map(({ classNumber, dxfName }) => [classNumber, dxfName]));
    const ignored = { push: (): void => undefined };
    const builder = {
      notify: (message: string, kind: acad.NotificationType): void => {
        if (kind === acad.NotificationType.Error) throw new Error(message);
      },
      modelSpaceEntities: ignored,
      paperSpaceEntities: ignored,
      blockRecordTemplates: ignored,
    } as unknown as acad.DwgDocumentBuilder;
    const stream = acad.DwgStreamReaderBase.getStreamHandler(version, objects.bytes);
    const reader = new acad.DwgObjectReader(
      version,
      builder,
      stream,
      [],
      new Map(),
      classes,
    ) as unknown as ObjectReader;
    this.reader = reader;
    reader._enqueueHandle = () => undefined;
    // Its own way reads a bit that is not there.
    reader._readObjectContextData = (item) => {
      reader._readCommonNonEntityData(item);
      reader._mergedReaders.readBitShort();
      reader._mergedReaders.readBit();
    };
    const readCommonData = reader._readCommonData.bind(reader);
    reader._readCommonData = (item) => {
      this.started = item;
      removeChecks(item.cadObject);
      readCommonData(item);
    };
    confine(reader._crcReader, () => objects.bytes.length);
    for (const each of [reader._objectReader, reader._textReader, reader._handlesReader]) {
      confine(each, () => this.ownStreams.endOffset).readStringEncoded = (length, encoding) =>
        this.decodeString(each.readBytes(length), encoding);
    }
  }

  /** Decodes an object anew. Undefined if there is none, or if its bytes are damaged. */
  read(handle: Handle): Decoded | undefined {
    if (!handle) return undefined;
    let typeName = '';
    this.started = undefined;
    try {
      if (this.ownStreams.open(handle) === undefined) return undefined;
      const type = this.reader._getEntityType(this.ownStreams.offset);
      typeName = this.typeName(type);
      const item = READ_AS[typeName]?.(this.reader) ?? this.reader._readObject(type);
      if (!item) return undefined;
      return Object.assign(item, {
        typeName,
        head: is(item, acad.Entity) ? readEntityHead(this.ownStreams) : undefined,
      });
    } catch {
      return this.salvage(handle, typeName);
    }
  }

  /** Decodes an object in a way of the caller's, which must read no other. Undefined if that fails. */
  readWith<Result>(handle: number, read: (reader: ObjectReader) => Result): Result | undefined {
    try {
      if (this.ownStreams.open(handle) === undefined) return undefined;
      this.reader._getEntityType(this.ownStreams.offset);
      return read(this.reader);
    } catch {
      return undefined;
    }
  }

  /** The number that a type has in most files. */
  usualType(type: number | undefined): number | undefined {
    return type === undefined || type < FIRST_CLASS ? type : USUAL_TYPES[this.classNames.get(type) ?? ''];
  }

  /** As the decoder names a type. */
  typeName(type: number): string {
    const name = this.classNames.get(type) ?? acad.ObjectType[type];
    return DXF_NAMES[name] ?? name;
  }

  /** Of the entities of these types in `blocks`, which are at least so long. That spares unpacking most of the others. */
  handlesOf(typeNames: readonly string[], leastBytes: number, blocks: readonly BlockRecord[]): number[] {
    const names = new Set(typeNames);
    const types = new Set([...this.classNames].filter(([, name]) => names.has(name)).map(([type]) => type));
    for (const name of names) types.add(Reflect.get(acad.ObjectType, name) as number);
    const { offsets, release } = this.container;
    const found = new Set<number>();
    // Before 2004 blocks have no lists, and nothing is packed.
    for (const handles of release < 2004 ? [offsets.all()] : blocks.map(({ members }) => members.listed ?? [])) {
      for (const handle of handles)
        if (offsets.hasRoomFor(handle, leastBytes) && types.has(this.ownStreams.peekType(handle))) found.add(handle);
    }
    return [...found];
  }

  /** An object that others refer to, decoded once. */
  get<Kind>(handle: Handle, kind: Class<Kind>): Item<Kind> | undefined {
    if (!handle) return undefined;
    if (!this.shared.has(handle)) this.shared.set(handle, this.read(handle));
    const item = this.shared.get(handle);
    return item && !item.incomplete && is(item, kind) ? item : undefined;
  }

  entriesOf<Kind>(table: Handle, kind: Class<Kind>): Item<Kind>[] {
    return this.handlesIn(table).flatMap((handle) => this.get(handle, kind) ?? []);
  }

  handlesIn(table: Handle): number[] {
    return [...(this.get(table, acad.CadObject)?.entryHandles ?? this.survivorsIn(table))];
  }

  /** Handles by name. Empty for anything but a dictionary. */
  dictionary(handle: Handle): ReadonlyMap<string, number> {
    return this.decode(handle, Type.Dictionary, readDictionary) ?? this.read(handle)?.entries ?? new Map();
  }

  /** The name in the BLOCK that begins a block. */
  blockName(handle: Handle): string {
    return this.decode(handle, Type.Block, readBlockName) ?? this.get(handle, acad.Block)?.cadObject.name ?? '';
  }

  blockRecord(handle: Handle): BlockRecord | undefined {
    return this.decodeOrWarn(handle, Type.BlockRecord, readBlockRecord);
  }

  /** The model or a layout's paper. If its record is damaged, the entities that say they are in it. */
  space(handle: Handle): BlockRecord | undefined {
    const record = this.blockRecord(handle);
    if (record || !handle) return record;
    const listed = this.survivorsIn(handle);
    if (listed.length === 0) return undefined;
    this.noteUnreadable(handle);
    return { ...PLAIN_RECORD, handle, members: { listed } };
  }

  layer(handle: Handle): LayerRecord | undefined {
    return this.decodeOrWarn(handle, Type.Layer, readLayer);
  }

  linetypeName(handle: Handle): string | undefined {
    return this.decodeOrWarn(handle, Type.Linetype, readEntryHead)?.name;
  }

  drawOrderOf({ xDictHandle }: BlockRecord): ReadonlyMap<number, number> | undefined {
    return this.decodeOrWarn(this.lookUp(xDictHandle, 'ACAD_SORTENTS'), undefined, readDrawOrder);
  }

  /** Follows names down through nested dictionaries. */
  lookUp(dictionary: Handle, ...names: string[]): Handle {
    let handle = dictionary;
    for (const name of names) {
      if (!handle) return undefined;
      handle = [...this.dictionary(handle)].find(([key]) => key.toUpperCase() === name)?.[1];
    }
    return handle;
  }

  membersOf<Kind>(dictionary: Handle, kind: Class<Kind>): Item<Kind>[] {
    return [...this.dictionary(dictionary).values()].flatMap((handle) => this.get(handle, kind) ?? []);
  }

  /** The vertices of a polyline or the attributes of an insert. */
  owned(owner: Item): Generator<Decoded> {
    return this.walk(owner.cadObject.handle, ownedBy(owner), (handle) => this.read(handle));
  }

  /** Whatever `read` makes of each member. */
  *walk<Member extends Pick<Item, 'head'>>(
    owner: number,
    { listed = [], first, last }: Members,
    read: (handle: number) => Member | undefined,
  ): Generator<Member> {
    for (const handle of listed) {
      const member = read(handle);
      if (member) yield member;
    }
    const visited = new Set<number>();
    for (let handle = first; handle && !visited.has(handle);) {
      visited.add(handle);
      const member = read(handle);
      if (member) yield member;
      if (handle === last) return;
      handle = (member?.head ?? this.decode(handle, undefined, readEntityHead))?.next;
    }
    if (!first) return;
    if (!this.unreadable.has([...visited][visited.size - 1]))
      this.warnings.add('damaged', 'A list of entities is broken, so some may be missing');
    yield* this.walk(owner, { listed: this.survivorsIn(owner).filter((handle) => !visited.has(handle)) }, read);
  }

  /** Opens each member in `streams` for `read`. Unlike `walk`, it throws if any is lost or damaged. */
  readAll({ listed = [], first, last }: Members, read: (type: number) => EntityHead): void {
    const visited = new Set<number>();
    const nextAfter = (handle: number): number => {
      const type = this.streams.open(handle);
      expect(type !== undefined && visited.size < visited.add(handle).size);
      const { next } = read(type);
      this.streams.checkEnd();
      return next;
    };
    for (const handle of listed) nextAfter(handle);
    if (!first) return;
    let handle = first;
    while (handle !== last) handle = nextAfter(handle);
    nextAfter(handle);
  }

  /** All the extended data of an entity or a block record, however it was decoded. */
  allExtendedData({ handle, hasExtendedData }: Pick<EntityHead, 'handle' | 'hasExtendedData'>): ApplicationData[] {
    const groups = hasExtendedData ? this.decode(handle, undefined, readExtendedData) : undefined;
    return (groups ?? []).map(({ applicationHandle, values }) => {
      const name = this.get(applicationHandle, acad.AppId)?.cadObject.name ?? '';
      return { name, application: name.toUpperCase(), values };
    });
  }

  /** The values that an application has attached to an object. */
  extendedData(item: Item<unknown>, application: string): readonly acad.ExtendedDataRecord[] {
    for (const [handle, records] of item.eDataTemplate) {
      if (this.get(handle, acad.AppId)?.cadObject.name.toUpperCase() === application) return records;
    }
    return [];
  }

  /** As DXF names the type, if it is a class. */
  classNameOf(handle: number): string {
    return this.classNames.get(this.ownStreams.peekType(handle)) ?? '';
  }

  /** One of the settings that are not in the header. */
  variable(name: string): string | undefined {
    const handle = this.lookUp(this.container.roots.dictionary_named_objects, 'ACDBVARIABLEDICTIONARY', name);
    return this.get(handle, acad.DictionaryVariable)?.cadObject.value;
  }

  /** How large AutoCAD set an MTEXT, or zeros. The decoder reads that and throws it away. */
  textSizeOf(handle: Handle): [width: number, height: number] {
    return this.decode(handle, Type.MText, readTextSize) ?? [0, 0];
  }

  /** Undefined if the object is of another type than the one given, or is damaged. */
  decode<Value>(handle: Handle, type: Type | undefined, read: (streams: ObjectStreams) => Value): Value | undefined {
    try {
      const found = handle ? this.ownStreams.open(handle) : undefined;
      if (found === undefined || found !== (type ?? found)) return undefined;
      const value = read(this.ownStreams);
      this.ownStreams.checkEnd();
      return value;
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  private decodeOrWarn<Value>(
    handle: Handle,
    type: Type | undefined,
    read: (streams: ObjectStreams) => Value,
  ): Value | undefined {
    const value = this.decode(handle, type, read);
    if (handle && !value && this.container.offsets.has(handle)) this.noteUnreadable(handle);
    return value;
  }

  private survivorsIn(owner: Handle): readonly number[] {
    return (owner && this.survivors().get(owner)) || [];
  }

  private salvage(handle: number, typeName: string): Decoded | undefined {
    // An entity whose own data defeats the decoder still has its place in a list, and may have a picture of itself.
    const head = this.started?.layerHandle ? this.decode(handle, undefined, readEntityHead) : undefined;
    if (this.started && head) return Object.assign(this.started, { typeName, head, incomplete: true });
    this.noteUnreadable(handle);
    return undefined;
  }

  private noteUnreadable(handle: number): void {
    if (!this.unreadable.has(handle)) this.warnings.add('damaged', 'Damaged objects were left out');
    this.unreadable.add(handle);
  }

  private decodeString(bytes: Uint8Array, encoding: string): string {
    const buffer = bufferOf(bytes);
    if (encoding === 'utf-16le') return decodeEscapes(buffer.toString('utf16le'));
    return decodeEscapes(bytes.every((byte) => byte < 128) ? buffer.toString('latin1') : this.decodeText(bytes));
  }
}

function ownedBy(owner: Item): Members {
  return {
    listed: owner.ownedObjectsHandlers,
    first: owner.firstVertexHandle ?? owner.firstAttributeHandle,
    last: owner.lastVertexHandle ?? owner.endAttributeHandle,
  };
}

export function is<Kind>(item: Item<unknown>, kind: Class<Kind>): item is Item<Kind> {
  return item.cadObject instanceof kind;
}

function removeChecks(object: object): void {
  for (const [kind, properties] of UNCHECKED) {
    if (!(object instanceof kind)) continue;
    for (const name of properties)
      Object.defineProperty(object, name, { value: Reflect.get(object, name), writable: true });
  }
}
