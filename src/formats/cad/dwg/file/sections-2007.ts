// 2007 alone has pages with Reed-Solomon codes, and a packing of its own.
import { bufferOf } from '../../../../base/bytes.js';
import { MAX_MAP_BYTES, expect } from './limits.js';
import { Section, type Page, type Sections } from './section.js';
import { dataOfBlocks, unpack2007 } from './unpack.js';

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
    return unpacked(dataOfBlocks(file.subarray(place), length, MAP_BLOCK).subarray(0, packedSize), size);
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
        const data = encoding === INTERLEAVED ? dataOfBlocks(stored, padded(packedSize), DATA_BLOCK) : stored;
        if (packedSize === length) target.set(data.subarray(0, length));
        else unpack2007(data.subarray(0, packedSize), target);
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
  const data = dataOfBlocks(file.subarray(0x80), 3 * MAP_BLOCK, MAP_BLOCK);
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

function unpacked(source: Uint8Array, size: number): Buffer {
  const target = new Uint8Array(size);
  if (source.length === size) target.set(source);
  else unpack2007(source, target);
  return bufferOf(target);
}
