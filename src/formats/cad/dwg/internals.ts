// The parts of acad-ts that its types keep private, which is why its version is pinned. Through them objects are decoded
// one at a time, when they are drawn. Its own way is to link the whole file into one graph, which takes far more memory,
// drops proxy graphics, and loses the rest of a block to one object that it cannot read.
import type * as acad from '@node-projects/acad-ts';
import type { EntityHead } from './direct/head.js';
import { copyShifted } from './file/bits.js';
import type { Hatch } from '../model/entities.js';

export type Handle = number | null | undefined;

/** What we decode ourselves. A model has no data where it is empty, or keeps that in the data store. */
export type OwnData =
  | { readonly kind: 'model'; readonly data?: Uint8Array }
  | { readonly kind: 'ole'; readonly data: Uint8Array }
  | { readonly kind: 'polygon'; readonly hatch: Omit<Hatch, 'traits'> };

/** A decoded object, with its references to others still as handles. Each kind has only some of these. */
export interface Item<Kind = acad.CadObject> {
  readonly cadObject: Kind;
  readonly eDataTemplate: ReadonlyMap<number, readonly acad.ExtendedDataRecord[]>;
  readonly xDictHandle: Handle;

  readonly own?: OwnData;
  /** Ours, and on every entity. */
  readonly head?: EntityHead;
  readonly layerHandle?: Handle;
  readonly lineTypeHandle?: Handle;
  readonly proxyGraphics?: Uint8Array | null;

  readonly ownedObjectsHandlers?: ReadonlySet<number>;
  readonly firstVertexHandle?: Handle;
  readonly lastVertexHandle?: Handle;
  readonly firstAttributeHandle?: Handle;
  readonly endAttributeHandle?: Handle;

  readonly entryHandles?: ReadonlySet<number>;
  readonly entries?: ReadonlyMap<string, number>;
  /** The codes and handles of an XRECORD, which are kept apart from its other values. */
  readonly _entries?: readonly (readonly [code: number, handle: number | bigint])[];
  readonly paperSpaceBlockHandle?: Handle;
  readonly plotStyleHandle?: Handle;
  readonly viewportHandles?: ReadonlySet<number>;
  readonly segmentTemplates?: readonly { readonly segment: acad.LineTypeSegment; readonly styleHandle: Handle }[];
  readonly pathTemplates?: readonly { readonly path: acad.HatchBoundaryPath }[];
  readonly elementTemplates?: readonly { readonly lineTypeHandle: Handle; readonly linetypeIndex: number | null }[];

  readonly styleHandle?: Handle;
  readonly textStyleHandle?: Handle;
  readonly blockHandle?: Handle;
  readonly blockHeaderHandle?: Handle;
  readonly blockRecordHandle?: Handle;
  readonly shapeFileHandle?: Handle;
  readonly mLineStyleHandle?: Handle;
  readonly imgDefHandle?: Handle;
  readonly definitionHandle?: Handle;
  readonly boundaryHandle?: Handle;
  readonly visualStyleHandle?: Handle;
  readonly frozenLayerHandles?: ReadonlySet<number>;
  readonly mTextTemplate?: Item<acad.MText> | null;

  readonly dimstyleHandle?: Handle;
  readonly dimensionStyleHandle?: Handle;
  readonly annotationHandle?: Handle;
  readonly dimblk?: Handle;
  readonly dimldrblk?: Handle;
  readonly dimbL_Name?: string | null;
  readonly arrowheadHandle?: Handle;
  readonly blockAttributeHandles?: ReadonlyMap<acad.MultiLeaderBlockAttribute, number>;
  readonly cadMLeaderAnnotContextTemplate?: { readonly textStyleHandle: Handle; readonly blockRecordHandle: Handle };
}

export interface BitStream {
  readonly stream: Uint8Array;
  position: number;
  bitShift: number;
  setPositionInBits(position: number): void;
  read2Bits(): number;
  readBitDoubleWithDefault(known: number): number;
  readByte(): number;
  advanceByte(): void;
  readBytes(length: number): Uint8Array;
  readDouble(): number;
  _readHandle(length: number): number;
  readBitShort(): number;
  readBitLong(): number;
  readBitDouble(): number;
  readStringEncoded(length: number, encoding: string): string;
}

/** `DwgObjectReader`. */
export interface ObjectReader {
  readonly _version: acad.ACadVersion;
  readonly _mergedReaders: acad.IDwgStreamReader;
  readonly _objectDataEndInBits: number;
  readonly _crcReader: BitStream;
  readonly _objectReader: BitStream;
  readonly _textReader: BitStream;
  readonly _handlesReader: BitStream;
  /** Moves to the object at an offset. */
  _getEntityType(offset: number): number;
  _enqueueHandle(handle: number): void;
  /** Called first for every object. */
  _readCommonData(item: Item): void;
  _readCommonNonEntityData(item: Item): void;
  _readObjectContextData(item: Item): void;
  _readObject(type: number): Item | null;
  _readInsert(): Item;
  _readSpline(): Item;
  _readDimRadius(): Item;
  _readViewport(): Item;
  _readMLine(): Item;
  _readMesh(): Item;
  _handleReference(holder?: number): number;
  _readUnknownEntity(kind: null): Item;
}

const scratch = new DataView(new ArrayBuffer(8));

/** Left alone, a stream reads zeros past its end for as long as a damaged count asks. */
export function confine(stream: BitStream, end: () => number): BitStream {
  const check = (length: number): void => {
    if (!(length >= 0 && stream.position + length <= end())) throw new RangeError('Reading went past the end');
  };
  const [readByte, advanceByte] = [stream.readByte.bind(stream), stream.advanceByte.bind(stream)];
  stream.readByte = () => (check(1), readByte());
  stream.advanceByte = () => (check(1), advanceByte());
  stream.readBytes = (length) => {
    check(length);
    const { stream: source, position, bitShift } = stream;
    const bytes = Buffer.allocUnsafe(length);
    const shift = (8 - bitShift) & 7;
    copyShifted(source, bitShift > 0 ? position - 1 : position, bitShift, bytes);
    stream.setPositionInBits(8 * (position + length) - shift);
    return bytes;
  };
  // Its own ways make several objects for each number, which is much of the time that a drawing takes.
  stream._readHandle = (length) => {
    check(length);
    let handle = 0;
    for (let i = 0; i < length; i++) handle = 256 * handle + readByte();
    return handle;
  };
  stream.readDouble = () => {
    check(8);
    for (let i = 0; i < 8; i++) scratch.setUint8(i, readByte());
    return scratch.getFloat64(0, true);
  };
  stream.readBitDoubleWithDefault = (known) => {
    const form = stream.read2Bits();
    if (form === 0) return known;
    if (form === 3) return stream.readDouble();
    check(2 + 2 * form);
    scratch.setFloat64(0, known, true);
    for (let i = 4; form === 2 && i < 6; i++) scratch.setUint8(i, readByte());
    for (let i = 0; i < 4; i++) scratch.setUint8(i, readByte());
    return scratch.getFloat64(0, true);
  };
  // Its own loses its place past 256 MB.
  stream.setPositionInBits = (position) => {
    stream.position = Math.floor(position / 8);
    stream.bitShift = position % 8;
    if (stream.bitShift > 0) stream.advanceByte();
  };
  return stream;
}
