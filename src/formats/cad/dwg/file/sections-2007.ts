// 2007 alone has pages with Reed-Solomon codes, and a packing of its own.
import { bufferOf } from '../../../../base/bytes.js';
import { MAX_MAP_BYTES, expect, impossible } from './limits.js';
import { SHORT_REPEAT, Section, repeat, type Page, type Sections } from './section.js';

const FIRST_PAGE_AT = 0x480;
/** The bytes of data in a block of 255. */
const [MAP_BLOCK, DATA_BLOCK] = [239, 251];
const INTERLEAVED = 4;

/** Which of the header's numbers say what. */
const PAGE_MAP = { place: 7, packedSize: 10, size: 11, copies: 3 };
const SECTION_MAP = { id: 24, packedSize: 22, size: 25, copies: 27 };

/** Every number in the header and the maps has 64 bits. */
const numberAt = (bytes: Buffer, at: number): number => bytes.readInt32LE(at + 4) * 2 ** 32 + bytes.readUInt32LE(at);

export function sectionsOf2007(file: Buffer): Sections {
  const [SECTION_HEADER, PAGE_ENTRY] = [64, 56];
  const header = headerOf(file);
  const field = (index: number): number => numberAt(header, 8 * index);
  const mapAt = (place: number, fields: typeof PAGE_MAP | typeof SECTION_MAP): Buffer => {
    const [packedSize, size] = [field(fields.packedSize), field(fields.size)];
    const length = padded(packedSize) * field(fields.copies);
    expect(Math.max(size, length) <= MAX_MAP_BYTES);
    return unpacked(dataOf(file.subarray(place), length, MAP_BLOCK).subarray(0, packedSize), size);
  };
  const places = placesOfPages(mapAt(FIRST_PAGE_AT + field(PAGE_MAP.place), PAGE_MAP));
  const map = mapAt(places.get(field(SECTION_MAP.id)) ?? file.length, SECTION_MAP);
  const sections = new Map<string, () => Section>();
  for (let next = 0; next < map.length;) {
    const [nameLength, encoding, count] = [32, 48, 56].map((at) => numberAt(map, next + at));
    const entries = next + SECTION_HEADER + nameLength;
    next = entries + count * PAGE_ENTRY;
    expect(nameLength >= 0 && count >= 0 && next <= map.length);
    const pageOf = (_: unknown, i: number): Page => {
      const [start, id, length, packedSize] = [0, 16, 24, 32].map((at) => numberAt(map, entries + i * PAGE_ENTRY + at));
      const unpackPage = (target: Uint8Array): void => {
        const stored = file.subarray(places.get(id) ?? file.length);
        const data = encoding === INTERLEAVED ? dataOf(stored, padded(packedSize), DATA_BLOCK) : stored;
        if (packedSize === length) target.set(data.subarray(0, length));
        else unpack(new Uint8Array(data.buffer, data.byteOffset, Math.min(data.length, packedSize)), target);
      };
      return { start, length, unpack: unpackPage };
    };
    const [name] = map.toString('utf16le', entries - nameLength, entries).split('\0');
    sections.set(name, () => Section.of(Array.from({ length: count }, pageOf)));
  }
  return sections;
}

function headerOf(file: Buffer): Buffer {
  const [LENGTH_AT, DATA_AT, HEADER_BYTES] = [24, 32, 0x110];
  const data = dataOf(file.subarray(0x80), 3 * MAP_BLOCK, MAP_BLOCK);
  const length = bufferOf(data).readInt32LE(LENGTH_AT);
  const stored = data.subarray(DATA_AT, DATA_AT + Math.abs(length));
  return unpacked(stored, length < 0 ? stored.length : HEADER_BYTES);
}

function placesOfPages(map: Buffer): Map<number, number> {
  const places = new Map<number, number>();
  for (let at = 0, place = FIRST_PAGE_AT; at + 16 <= map.length; at += 16) {
    places.set(Math.abs(numberAt(map, at + 8)), place);
    place += numberAt(map, at);
  }
  return places;
}

const padded = (length: number): number => 8 * Math.ceil(length / 8);

/** Blocks are stored a byte of each in turn. The codes that could mend them are not used. */
function dataOf(stored: Uint8Array, length: number, blockSize: number): Uint8Array {
  const blocks = Math.ceil(length / blockSize);
  expect(blocks >= 0 && blocks * blockSize <= stored.length);
  const data = new Uint8Array(blocks * blockSize);
  for (let block = 0, out = 0; block < blocks; block++) {
    for (let at = block, end = out + blockSize; out < end; at += blocks) data[out++] = stored[at];
  }
  return data;
}

function unpacked(source: Uint8Array, size: number): Buffer {
  const target = new Uint8Array(size);
  if (source.length === size) target.set(source);
  else unpack(source, target);
  return bufferOf(target);
}

/** Literal bytes come in runs of up to 32, each cut into pieces that are stored last first. Their sizes, by the run's. */
// prettier-ignore
const PIECES: readonly (readonly number[])[] = [
  [], [1], [1, 1], [1, 1, 1], [4], [1, 4], [1, 4, 1], [1, 1, 4, 1],
  [8], [1, 8], [1, 8, 1], [1, 1, 8, 1], [4, 8], [1, 4, 8], [1, 4, 8, 1], [1, 1, 4, 8, 1],
  [8, 8], [8, 1, 8], [1, 8, 8, 1], [1, 1, 1, 8, 8], [4, 8, 8], [1, 4, 8, 8], [1, 1, 4, 8, 8], [1, 1, 1, 4, 8, 8],
  [8, 8, 8], [8, 1, 8, 8], [1, 8, 1, 8, 8], [1, 1, 8, 1, 8, 8],
  [4, 8, 8, 8], [1, 4, 8, 8, 8], [1, 1, 4, 8, 8, 8], [1, 4, 8, 8, 8, 1, 1],
  [8, 8, 8, 8],
];

/** At 32 × a run's length + i: where its byte i is stored. */
const STORED_AT = new Uint8Array(32 * PIECES.length);
for (const [length, pieces] of PIECES.entries()) {
  let done = 0;
  for (const size of pieces) {
    for (let i = 0; i < size; i++) STORED_AT[32 * length + done + i] = length - done - size + i;
    done += size;
  }
}

/** A kind of LZ77, in which literal bytes and series of repeats take turns. */
function unpack(source: Uint8Array, target: Uint8Array): void {
  const startsShort = source[0] >> 4 === 2;
  let at = startsShort ? 4 : 0;
  let literals = startsShort ? source[3] & 7 : 0;
  let out = 0;
  while (at < source.length && out < target.length) {
    let code = source[at];
    const followsRepeat = literals === 0 && out > 0;
    if (literals === 0 && (code < 16 || out === 0)) {
      at++;
      literals = code + 8;
      if (code === 15) {
        let more = source[at++];
        literals += more;
        for (let full = 255; more === full; full = 0xffff) literals += more = source[at++] | (source[at++] << 8);
      }
    }
    if (!(at + literals <= source.length)) throw impossible();
    const hasLiterals = literals > 0;
    while (literals > 0) {
      const run = Math.min(literals, 32);
      for (let i = 32 * run, end = i + run; i < end; i++) target[out++] = source[at + STORED_AT[i]];
      at += run;
      literals -= run;
    }
    if (at >= source.length) return;
    code = source[at++];
    // Straight after a repeat, the codes under 16 start literals, so those from 240 stand in for them.
    const form = followsRepeat && !hasLiterals && code >= 240 ? 0 : code >> 4;
    let length: number;
    let distance: number;
    if (form > 2) {
      length = form;
      distance = (code & 15) + 1 + (((code = source[at++]) & 0xf8) << 1);
    } else if (form === 1) {
      length = (code & 15) + 3;
      distance = source[at++] + 1 + (((code = source[at++]) & 0xf8) << 5);
    } else if (form === 0) {
      length = (code & 15) + 19;
      distance = source[at++] + 1 + (((code = source[at++]) & 0x78) << 5);
      length += (code >> 3) & 16;
    } else {
      const isLong = (code & 8) !== 0;
      distance = (source[at++] | (source[at++] << 8)) + (isLong ? 1 : 0);
      length = (code & 7) + (isLong ? 256 + (source[at++] << 3) : 0);
      code = source[at++];
      length += (code & 0xf8) << (isLong ? 8 : 0);
    }
    if (at > source.length) throw impossible();
    if (length <= SHORT_REPEAT && distance <= out)
      for (const end = out + length; out < end; out++) target[out] = target[out - distance];
    else out = repeat(target, out, distance, length);
    literals = code & 7;
  }
}
