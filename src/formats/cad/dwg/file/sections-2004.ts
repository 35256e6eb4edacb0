// In 2004, and from 2010 on, a file is packed pages. One map says where each page is, and another which section it is of.
import { pageSumOf } from './checksums.js';
import { MAX_MAP_BYTES, expect } from './limits.js';
import { Section, type Page, type Sections } from './section.js';
import { unpack2004 } from './unpack.js';

const FIRST_PAGE_AT = 0x100;
const PAGE_HEADER_BYTES = 32;
const PACKED = 2;

export function isOf2004(file: Buffer): boolean {
  return headerOf(file).toString('latin1', 0, 11) === 'AcFssFcAJMB';
}

export function sectionsOf2004(file: Buffer): Sections {
  const [PAGE_MAP_AT, SECTION_MAP_ID_AT, MAP_HEADER, SECTION_HEADER, PAGE_ENTRY] = [0x54, 0x5c, 20, 96, 16];
  const header = headerOf(file);
  const places = placesOfPages(mapAt(file, FIRST_PAGE_AT + header.readUInt32LE(PAGE_MAP_AT)));
  const map = mapAt(file, places.get(header.readInt32LE(SECTION_MAP_ID_AT)) ?? file.length);
  const sections = new Map<string, () => Section>();
  for (let left = map.readInt32LE(0), next = MAP_HEADER; left > 0; left--) {
    const at = next;
    const [count, length] = [map.readUInt32LE(at + 8), map.readUInt32LE(at + 12)];
    const isPacked = map.readInt32LE(at + 20) === PACKED;
    next += SECTION_HEADER + count * PAGE_ENTRY;
    expect(next <= map.length);
    const pageOf = (_: unknown, i: number): Page => {
      const entry = at + SECTION_HEADER + i * PAGE_ENTRY;
      const from = (places.get(map.readInt32LE(entry)) ?? file.length) + PAGE_HEADER_BYTES;
      const stored = (): Buffer => file.subarray(from, from + map.readUInt32LE(entry + 4));
      return {
        start: map.readUInt32LE(entry + 8),
        length,
        unpack: (target) => (isPacked ? unpack2004(file, from, target) : target.set(stored().subarray(0, length))),
        isIntact: () => from <= file.length && pageSumOf(stored()) === storedSum(file, from - PAGE_HEADER_BYTES),
      };
    };
    const [name] = map.toString('latin1', at + 32, at + SECTION_HEADER).split('\0');
    sections.set(name, () => Section.of(Array.from({ length: count }, pageOf)));
  }
  return sections;
}

/** It is masked by the bytes of a random number generator. */
function headerOf(file: Buffer): Buffer {
  const header = Buffer.from(file.subarray(0x80, 0xec));
  for (let i = 0, state = 1; i < header.length; i++) {
    state = (Math.imul(state, 0x343fd) + 0x269ec3) | 0;
    header[i] ^= state >> 16;
  }
  return header;
}

/** The last number of a page's header, which is masked by its place. */
function storedSum(file: Buffer, page: number): number {
  return file.readInt32LE(page + PAGE_HEADER_BYTES - 4) ^ 0x4164536b ^ page;
}

function mapAt(file: Buffer, at: number): Buffer {
  const size = file.readUInt32LE(at + 4);
  expect(size <= MAX_MAP_BYTES);
  const map = Buffer.alloc(size);
  unpack2004(file, at + 20, new Uint8Array(map.buffer, map.byteOffset, size));
  return map;
}

/** Pages follow one another. A negative number is a gap, whose entry is longer. */
function placesOfPages(map: Buffer): Map<number, number> {
  const places = new Map<number, number>();
  for (let at = 0, place = FIRST_PAGE_AT; at + 8 <= map.length;) {
    const id = map.readInt32LE(at);
    places.set(id, place);
    place += map.readUInt32LE(at + 4);
    at += id < 0 ? 24 : 8;
  }
  return places;
}
