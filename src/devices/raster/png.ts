import { crc32, deflateSync } from 'node:zlib';
import type { Pixels } from './pixels.js';

/*
 * Line art is long runs and repeated rows, which zlib's fastest level finds in unfiltered pixels. Filters and higher
 * levels, as image libraries use, take several times as long for files of much the same size.
 */

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const EIGHT_BIT_RGBA = [8, 6, 0, 0, 0];
/** Length, type and checksum. */
const CHUNK_OVERHEAD = 12;
/** Room for the rows of a tile at twice the size. */
const tileRows = new Uint8Array((4 * 512 + 1) * 512);

/** The bytes are in a buffer that holds nothing else. */
export function encodePng({ width, height, data }: Pixels): Uint8Array {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, ...EIGHT_BIT_RGBA]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  const chunks: [type: string, content: Uint8Array][] = [
    ['IHDR', header],
    ['IDAT', deflateSync(unfilteredRows(data, 4 * width, height), { level: 1 })],
    ['IEND', new Uint8Array(0)],
  ];
  const file = Buffer.allocUnsafeSlow(
    chunks.reduce((sum, [, { length }]) => sum + CHUNK_OVERHEAD + length, SIGNATURE.length),
  );
  file.set(SIGNATURE);
  let at = SIGNATURE.length;
  for (const [type, content] of chunks) {
    const end = at + 8 + content.length;
    file.writeUInt32BE(content.length, at);
    file.write(type, at + 4, 'latin1');
    file.set(content, at + 8);
    at = file.writeUInt32BE(crc32(file.subarray(at + 4, end)), end);
  }
  return file;
}

function unfilteredRows(data: Uint8Array, rowBytes: number, height: number): Uint8Array {
  const length = (rowBytes + 1) * height;
  const rows = length <= tileRows.length ? tileRows.subarray(0, length) : new Uint8Array(length);
  for (let row = 0; row < height; row++) {
    rows[row * (rowBytes + 1)] = 0;
    rows.set(data.subarray(row * rowBytes, (row + 1) * rowBytes), row * (rowBytes + 1) + 1);
  }
  return rows;
}
