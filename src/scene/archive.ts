import { crc32 } from 'node:zlib';
import { BUILD } from '../base/build.js';

/*
 * The bytes of a scene, in memory and on disk alike: a header, typed arrays each aligned to 8 bytes, and last a JSON
 * root. JSON refers to an array as { "$array": type, "at": offset, "length": n }. Numbers are little-endian.
 */

/** Another build may lay a scene out differently, or read another scene from the same file. */
const SCENE_VERSION = parseInt(BUILD.slice(0, 8), 16);

const MAGIC = 0x43535443; // "CTSC"
const Header = { Magic: 0, Version: 1, Checksum: 2, Length: 3, RootAt: 4 } as const;
const HEADER_BYTES = 24;
const CHECKED_FROM = 4 * Header.Length;

const ARRAY_TYPES = { Uint8Array, Int32Array, Uint32Array, Float32Array, Float64Array } as const;
type ArrayName = keyof typeof ARRAY_TYPES;
export type StoredArray = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

interface ArrayReference {
  readonly $array: ArrayName;
  readonly at: number;
  readonly length: number;
}

/** For an array that was left where it is: its place among those. */
interface LooseReference {
  readonly $loose: number;
}

/** Records that are decoded one by one when needed, so that opening a scene costs nothing for each. */
export interface Table {
  readonly ends: Uint32Array;
  readonly bytes: Uint8Array;
}

export class ArchiveWriter {
  private readonly arrays: { array: StoredArray; at: number }[] = [];
  private length = HEADER_BYTES;
  /** The arrays that were not copied in. */
  readonly loose: StoredArray[] = [];

  /** An archive that will never be a file has no checksum, and no copy of the arrays that threads can share as they are. */
  constructor(private readonly isForFile: boolean = true) {}

  /** JSON for a value, whose typed arrays join the archive. */
  encode(value: unknown): string {
    const store = (array: StoredArray): ArrayReference | LooseReference => {
      if (!this.isForFile && array.buffer instanceof SharedArrayBuffer) return { $loose: this.loose.push(array) - 1 };
      const last = this.arrays.at(-1);
      // Views of the same bytes, one after another, stay so.
      const at = last && haveSameBytes(last.array, array) ? last.at : this.append(array);
      return { $array: array[Symbol.toStringTag], at, length: array.length };
    };
    const convert = (item: unknown): unknown => {
      if (typeof item !== 'object' || item === null) return item;
      if (ArrayBuffer.isView(item)) return store(item as StoredArray);
      if (Array.isArray(item)) return item.map(convert);
      const record: Record<string, unknown> = { ...item };
      for (const key of Object.keys(record)) record[key] = convert(record[key]);
      return record;
    };
    return JSON.stringify(convert(value));
  }

  table(records: readonly string[]): Table {
    const ends = new Uint32Array(records.length);
    const bytes = Buffer.alloc(records.reduce((sum, record) => sum + Buffer.byteLength(record), 0));
    let end = 0;
    records.forEach((record, i) => (ends[i] = end += bytes.write(record, end)));
    return { ends, bytes };
  }

  finish(root: unknown): SharedArrayBuffer {
    const json = Buffer.from(this.encode(root));
    const buffer = new SharedArrayBuffer(this.length + json.length);
    const bytes = Buffer.from(buffer);
    for (const { array, at } of this.arrays)
      Buffer.from(array.buffer, array.byteOffset, array.byteLength).copy(bytes, at);
    json.copy(bytes, this.length);
    const header = new Uint32Array(buffer, 0, HEADER_BYTES / 4);
    header.set([MAGIC, SCENE_VERSION, 0, buffer.byteLength, this.length]);
    if (this.isForFile) header[Header.Checksum] = checksumOf(piecesOf(buffer));
    return buffer;
  }

  private append(array: StoredArray): number {
    const at = this.length;
    this.arrays.push({ array, at });
    this.length += Math.ceil(array.byteLength / 8) * 8;
    return at;
  }
}

function haveSameBytes(a: StoredArray, b: StoredArray): boolean {
  return a.buffer === b.buffer && a.byteOffset === b.byteOffset && a.byteLength === b.byteLength;
}

/** Some of the bytes that start at an offset: at least a header's worth, where there are that many. */
export type PieceReader = (at: number) => Uint8Array;

function piecesOf(buffer: SharedArrayBuffer): PieceReader {
  return (at) => new Uint8Array(buffer, at, Math.min(2 ** 30, buffer.byteLength - at));
}

function checksumOf(read: PieceReader): number {
  let sum = 0;
  for (let at = CHECKED_FROM, piece = read(at); piece.length > 0; piece = read((at += piece.length))) {
    sum = crc32(piece, sum);
  }
  return sum;
}

export function looksLikeScene(bytes: Uint8Array): boolean {
  return bytes.length >= HEADER_BYTES && new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) === MAGIC;
}

/** Why these bytes cannot be opened as a scene, or undefined if they can. Reads them all. */
export function findSceneFault(buffer: SharedArrayBuffer): string | undefined {
  return findFaultInPieces(buffer.byteLength, piecesOf(buffer));
}

/** The same, for bytes that are not all in memory. */
export function findFaultInPieces(length: number, read: PieceReader): string | undefined {
  const start = new Uint8Array(read(0).subarray(0, HEADER_BYTES));
  if (!looksLikeScene(start)) return 'it is not a scene file';
  const header = new Uint32Array(start.buffer);
  if (header[Header.Version] !== SCENE_VERSION) return 'another version of cadtile wrote it';
  if (header[Header.Length] !== length) return `it has ${length} of ${header[Header.Length]} bytes`;
  return header[Header.Checksum] === checksumOf(read) ? undefined : 'its checksum is wrong';
}

export function readRoot<T>(buffer: SharedArrayBuffer, loose: readonly StoredArray[] = []): T {
  const rootAt = new Uint32Array(buffer, 0, HEADER_BYTES / 4)[Header.RootAt];
  return decode<T>(buffer, loose, Buffer.from(buffer, rootAt).toString());
}

export function readString({ ends, bytes }: Table, index: number): string {
  const start = index > 0 ? ends[index - 1] : 0;
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, ends[index] - start).toString();
}

/** The value that `ArchiveWriter.encode` was given, its typed arrays now views of the buffer. */
export function decode<T>(buffer: SharedArrayBuffer, loose: readonly StoredArray[], json: string): T {
  const revive = (item: unknown): unknown => {
    if (typeof item !== 'object' || item === null) return item;
    if ('$loose' in item) return loose[(item as LooseReference).$loose];
    if ('$array' in item) {
      const { $array, at, length } = item as ArrayReference;
      const Type: new (buffer: ArrayBufferLike, at: number, length: number) => StoredArray = ARRAY_TYPES[$array];
      return new Type(buffer, at, length);
    }
    const record = item as Record<string, unknown>;
    for (const key of Object.keys(record)) record[key] = revive(record[key]);
    return record;
  };
  return revive(JSON.parse(json)) as T;
}
