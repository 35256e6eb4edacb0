import { crc32 } from 'node:zlib';
import { lazy } from '../../base/memo.js';
import type { Kernel } from '../../base/web-assembly.js';
import { loadKernel } from './load-kernel.js';
import type { Pixels } from './pixels.js';

/** See `kernels/png/index.ts`. */
interface PngKernel extends Kernel {
  begin(pixelCount: number, rowCount: number): number;
  encodeBand(width: number, height: number, channels: number, isLast: boolean): number;
  outputAt(): number;
  outputLength(): number;
  paletteAt(): number;
  paletteSize(): number;
  adler(): number;
}

type Chunk = readonly [type: string, ...content: Uint8Array[]];

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const NOTHING = new Uint8Array(0);
const ZLIB_HEADER = Uint8Array.of(0x78, 0x01);
/** By the bytes in a pixel. */
const COLOR_TYPES: Readonly<Record<number, number>> = { 1: 3, 3: 2, 4: 6 };
const FEWEST_CHANNELS = 0;
/** Length, type and checksum. */
const CHUNK_OVERHEAD = 12;
/** A tile at twice the size is one band. Only a picture of one band can have a palette. */
const BAND_PIXELS = 512 * 512;
/** Enough for a band of any usual shape. */
const KERNEL_BYTES = 28 * BAND_PIXELS;

/** Some rows of a picture, as a part of its deflate stream that refers to no other. */
export interface DeflatedRows {
  readonly parts: readonly Uint8Array[];
  /** Bytes a pixel. */
  readonly channels: number;
  /** Of the rows before they were deflated. */
  readonly adler: number;
  readonly length: number;
}

const pngKernel = lazy(() => loadKernel<PngKernel>('png', KERNEL_BYTES));

/** The bytes are in a buffer that holds nothing else. */
export function encodePng(pixels: Pixels): Uint8Array {
  const { width, height, data } = pixels;
  const rows = deflateRows(pixels, bandRowsOf(pixels) === height ? FEWEST_CHANNELS : isOpaque(data) ? 3 : 4, true);
  const kernel = pngKernel();
  const hasPalette = rows.channels === 1;
  return bytesOf(SIGNATURE, [
    headerChunk(width, height, rows.channels),
    ...(hasPalette
      ? paletteChunks(new Uint8Array(kernel.memory.buffer), kernel.paletteAt(), kernel.paletteSize())
      : []),
    ['IDAT', ZLIB_HEADER, ...rows.parts, bigEndian(rows.adler)],
    ['IEND'],
  ]);
}

/** Gives a function that takes each band of rows in turn, and gives the next bytes of the file. There is no palette. */
export function pngInBands(width: number, height: number): (rows: DeflatedRows, isLast: boolean) => Uint8Array {
  let adler: number | undefined;
  return (rows, isLast) => {
    const isFirst = adler === undefined;
    adler = joinedAdler(adler ?? 1, rows);
    const chunks: Chunk[] = [
      ['IDAT', isFirst ? ZLIB_HEADER : NOTHING, ...rows.parts, isLast ? bigEndian(adler) : NOTHING],
    ];
    if (isFirst) chunks.unshift(headerChunk(width, height, rows.channels));
    if (isLast) chunks.push(['IEND']);
    return bytesOf(isFirst ? SIGNATURE : NOTHING, chunks);
  };
}

export function deflateRows(pixels: Pixels, channels: number, isLast: boolean): DeflatedRows {
  const { width, height, data } = pixels;
  const kernel = pngKernel();
  const bandRows = bandRowsOf(pixels);
  const pixelsAt = kernel.begin(width * bandRows, bandRows);
  const memory = new Uint8Array(kernel.memory.buffer);
  const parts: Uint8Array[] = [];
  for (let top = 0; top < height; top += bandRows) {
    const bottom = Math.min(height, top + bandRows);
    memory.set(data.subarray(4 * width * top, 4 * width * bottom), pixelsAt);
    channels = kernel.encodeBand(width, bottom - top, channels, isLast && bottom === height);
    parts.push(memory.slice(kernel.outputAt(), kernel.outputAt() + kernel.outputLength()));
  }
  return { parts, channels, adler: kernel.adler() >>> 0, length: (width * channels + 1) * height };
}

function headerChunk(width: number, height: number, channels: number): Chunk {
  return ['IHDR', bigEndian(width), bigEndian(height), Uint8Array.of(8, COLOR_TYPES[channels], 0, 0, 0)];
}

const bandRowsOf = ({ width, height }: Pixels): number => Math.min(height, Math.ceil(BAND_PIXELS / width));

/** The checksum of what `before` is of, followed by the rows. Each byte of theirs adds the first sum so far to the second. */
function joinedAdler(before: number, { adler, length }: DeflatedRows): number {
  const BASE = 65_521;
  const carried = (before & 0xffff) + BASE - 1;
  const second = ((before >>> 16) + (adler >>> 16) + (length % BASE) * carried) % BASE;
  return second * 0x10000 + ((carried + (adler & 0xffff)) % BASE);
}

function bigEndian(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

function isOpaque(data: Uint8Array): boolean {
  let common = 255;
  for (let at = 3; at < data.length; at += 4) common &= data[at];
  return common === 255;
}

function paletteChunks(memory: Uint8Array, at: number, size: number): Chunk[] {
  const both = new Uint8Array(4 * size);
  let commonAlpha = 255;
  for (let i = 0; i < size; i++, at += 4) {
    both[3 * i] = memory[at];
    both[3 * i + 1] = memory[at + 1];
    both[3 * i + 2] = memory[at + 2];
    commonAlpha &= both[3 * size + i] = memory[at + 3];
  }
  const colors: Chunk = ['PLTE', both.subarray(0, 3 * size)];
  return commonAlpha === 255 ? [colors] : [colors, ['tRNS', both.subarray(3 * size)]];
}

function bytesOf(start: Uint8Array, chunks: readonly Chunk[]): Uint8Array {
  let length = start.length;
  for (const [, ...content] of chunks) length += content.reduce((sum, part) => sum + part.length, CHUNK_OVERHEAD);
  const file = Buffer.allocUnsafeSlow(length);
  file.set(start);
  let at = start.length;
  for (const [type, ...content] of chunks) {
    let end = at + 4;
    for (let i = 0; i < type.length; i++) file[end++] = type.charCodeAt(i);
    for (const part of content) {
      file.set(part, end);
      end += part.length;
    }
    file.writeUInt32BE(end - at - 8, at);
    at = file.writeUInt32BE(crc32(file.subarray(at + 4, end)), end);
  }
  return new Uint8Array(file.buffer);
}
