// Each version twice: as a whole file, to try its maps and pages, and as its objects alone, to get past their checksums.
import * as acad from '@node-projects/acad-ts';
import { openContainer } from '#src/formats/cad/dwg/container.js';
import { Database } from '#src/formats/cad/dwg/database.js';
import { crcOf } from '#src/formats/cad/dwg/file/checksums.js';
import { variedDwg } from '#support/dwg-samples.js';

const VERSIONS = ['AC1014', 'AC1015', 'AC1018', 'AC1032'];
const [CRC_BYTES, PAGE_HEADER_BYTES] = [2, 32];

/** While it is written, its pages are only copied, as one run of literal bytes each. So they can be changed in place. */
function unpackedDwg(version) {
  const { prototype } = acad.DwgLZ77AC18Compressor;
  const { compress } = prototype;
  prototype.compress = (source, offset, length, target) => {
    const more = length - 19;
    for (const byte of [0, ...new Uint8Array(more / 255), (more % 255) + 1]) target.push(byte);
    for (const byte of [...source.subarray(offset, offset + length), 0x11, 0, 0]) target.push(byte);
  };
  try {
    return variedDwg(version, 1, 1);
  } finally {
    prototype.compress = compress;
  }
}

/** Where each object is in the file, from its first byte to its checksum. */
function withObjects(file) {
  const { container, streams } = new Database(openContainer(file));
  const frames = container.offsets.all().flatMap((handle) => {
    streams.open(handle);
    const start = file.indexOf(container.objects.bytes.subarray(streams.offset, streams.endOffset), PAGE_HEADER_BYTES);
    return start < 0 ? [] : [[start, start + streams.endOffset - streams.offset - CRC_BYTES]];
  });
  return { file, frames, from: Math.min(...frames.flat()), to: Math.max(...frames.flat()) };
}

const unpacked = VERSIONS.map((version) => withObjects(unpackedDwg(version)));

export const seeds = () => [
  ...unpacked.map(({ file, from, to }) => file.subarray(from, to)),
  ...VERSIONS.map((version) => variedDwg(version, 1, 1)),
];

export function wrap(mutated, index) {
  if (index >= unpacked.length) return mutated;
  const { file, frames, from, to } = unpacked[index];
  const wrapped = Buffer.from(file);
  // Bytes put in or taken out would move every later object, so they damage only a short stretch.
  const first = mutated.findIndex((byte, i) => byte !== file[from + i]);
  const end = mutated.length === to - from ? mutated.length : Math.min(to - from, first + 64);
  mutated.copy(wrapped, from, 0, end);
  for (const [start, stop] of frames) wrapped.writeUInt16LE(crcOf(wrapped, start, stop), stop);
  return wrapped;
}
