import type { Decoder } from '../../../../base/code-pages.js';
import { decodeEscapes } from '../../text/escapes.js';
import { Bits } from './bits.js';
import { crcOf } from './checksums.js';
import { MAX_OBJECT_BYTES, expect } from './limits.js';
import type { ObjectMap } from './object-map.js';
import type { Section } from './section.js';

/** By its year, which is 1994 for R13 and 1997 for R14. */
export type Release = 1994 | 1997 | 2000 | 2004 | 2007 | 2010 | 2013 | 2018;

const CRC_BYTES = 2;
/** An object starts with its size, from 2010 on that of its handles, and its type. */
const LONGEST_START = 12;

/** One object at a time, as the three streams that it is stored in: its values, its strings, and the handles of others. */
export class ObjectStreams {
  readonly release: Release;
  readonly data: Bits;
  readonly handles: Bits;
  /** Of the open object: its own handle, where it starts and ends in the section, and where its extended data is in `data`. */
  handle = 0;
  offset = 0;
  endOffset = 0;
  extendedDataAt = 0;
  hasExtendedData = false;
  private readonly strings: Bits;
  private readonly section: Section;
  private readonly offsets: ObjectMap;
  private readonly decodeText: Decoder;
  private handlesAt = 0;
  private hasFoundStrings = false;

  constructor(release: Release, section: Section, offsets: ObjectMap, decodeText: Decoder) {
    this.release = release;
    this.section = section;
    this.offsets = offsets;
    this.decodeText = decodeText;
    this.data = new Bits(section.bytes);
    this.handles = new Bits(section.bytes);
    this.strings = release >= 2007 ? new Bits(section.bytes) : this.data;
  }

  /**
   * Moves to an object, past its extended data, and gives the number of its type. What follows is read by
   * `readEntityHead` or `readObjectHead`. Undefined if there is no such object, and it throws if the object is damaged.
   */
  open(handle: number): number | undefined {
    const offset = this.offsets.get(handle);
    if (offset === undefined) return undefined;
    const { data, release } = this;
    expect(this.frame(offset));
    this.checkFrame();
    const type = this.readType();
    if (release >= 2000 && release < 2010) this.findHandles();
    this.handle = data.handle();
    expect(this.handle === handle || this.offsets.isIntact);
    this.extendedDataAt = data.at;
    for (let size = data.short(); size !== 0; size = data.short()) {
      data.handle();
      data.skipBytes(size & 0xffff);
    }
    this.hasExtendedData = data.at - this.extendedDataAt > 2;
    return type;
  }

  /** The type that an object states, unchecked. -1 if it has none. */
  peekType(handle: number): number {
    return this.frame(this.offsets.get(handle) ?? -1) ? this.readType() : -1;
  }

  /** Up to 2007, the values say where they end and the handles start. */
  findHandles(): void {
    this.handles.at = this.handlesAt = this.data.rawLong();
    expect(this.handles.at >= 0);
  }

  /** Throws if reading has left the object. */
  checkEnd(): void {
    expect(this.data.isWithin && this.handles.isWithin);
  }

  /** TV */
  text(): string {
    const { strings } = this;
    if (this.release >= 2007 && !this.hasFoundStrings) {
      this.hasFoundStrings = true;
      strings.origin = this.data.origin;
      findStrings(strings, this.handlesAt);
    }
    const length = strings.isWithin ? strings.short() & 0xffff : 0;
    return length === 0 ? '' : this.decode(strings.bytes(this.release >= 2007 ? 2 * length : length));
  }

  /** The characters of this release's strings. */
  decode(bytes: Buffer): string {
    const text =
      this.release >= 2007
        ? bytes.toString('utf16le')
        : bytes.every((byte) => byte < 128)
          ? bytes.toString('latin1')
          : this.decodeText(bytes);
    return decodeEscapes(text.includes('\0') ? text.replaceAll('\0', '') : text);
  }

  private readType(): number {
    const { data } = this;
    if (this.release < 2010) return data.short();
    const form = data.few(2);
    return form > 1 ? data.rawShort() : data.byte() + form * 0x1f0;
  }

  private checkFrame(): void {
    const { section, offset, endOffset } = this;
    const end = endOffset - CRC_BYTES;
    if (section.soundAt === offset) return;
    section.need(offset, endOffset);
    expect(crcOf(section.bytes, offset, end) === (section.bytes[end] | (section.bytes[end + 1] << 8)));
    section.soundAt = offset;
  }

  /** False if no object could be at the offset. */
  private frame(offset: number): boolean {
    const { section, data, handles } = this;
    const { bytes } = section;
    if (!(offset >= 0 && offset < bytes.length)) return false;
    section.need(offset, offset + LONGEST_START);
    let at = offset + 2;
    let size = bytes[offset] | ((bytes[offset + 1] & 127) << 8);
    if (bytes[offset + 1] > 127) size += (bytes[at++] | (bytes[at++] << 8)) << 15;
    let handleBits = 0;
    for (let shift = 0, goesOn = this.release >= 2010; goesOn && shift < 32; shift += 7) {
      goesOn = bytes[at] > 127;
      handleBits |= (bytes[at++] & 127) << shift;
    }
    const end = at + size;
    if (size <= 0 || size > MAX_OBJECT_BYTES || end + CRC_BYTES > bytes.length) return false;
    if (handleBits < 0 || handleBits > 8 * size) return false;
    this.offset = offset;
    this.endOffset = end + CRC_BYTES;
    data.origin = handles.origin = at;
    data.end = handles.end = 8 * size;
    data.at = 0;
    handles.at = this.handlesAt = 8 * size - handleBits;
    this.hasFoundStrings = false;
    return true;
  }
}

/** From 2007 on, strings are kept apart, before `end`. After them come their length, in one word or two, and a bit that says if there are any. */
export function findStrings(strings: Bits, end: number): void {
  strings.at = strings.end = end - 1;
  if (!strings.bit()) return;
  strings.at = strings.end -= 16;
  let length = strings.rawShort();
  if (length & 0x8000) {
    strings.at = strings.end -= 16;
    length = (length & 0x7fff) + strings.rawShort() * 0x8000;
  }
  expect(length <= strings.end);
  strings.at = strings.end - length;
}
