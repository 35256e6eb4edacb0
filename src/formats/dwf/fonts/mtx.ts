// MicroType Express (a W3C member submission). Of its three blocks only the first is read: the others are hints.
import { expandLzcomp } from './lzcomp.js';

const HEADER_LENGTH = 10;
/** Hinting tables are stored in forms of their own, and outlines need none of them. */
const KEPT_TABLES = ['OS/2', 'cmap', 'glyf', 'head', 'hhea', 'hmtx', 'loca', 'maxp', 'name', 'post'];
const HAS_OWN_BOX = 0x7fff;
const Component = { Words: 0x1, Scale: 0x8, More: 0x20, TwoScales: 0x40, Matrix: 0x80, Hinted: 0x100 } as const;

/** Gives a TrueType font without hints. Throws a `RangeError` if the data is damaged. */
export function expandMtx(data: Buffer): Buffer {
  const font = expandLzcomp(data.subarray(HEADER_LENGTH, data.readUIntBE(4, 3)), data[0]);
  const tables = new Map<string, Buffer>();
  for (let i = 0, at = 12; i < font.readUInt16BE(4); i++, at += 16) {
    const start = font.readUInt32BE(at + 8);
    tables.set(font.toString('latin1', at, at + 4), font.subarray(start, start + font.readUInt32BE(at + 12)));
  }
  const table = (tag: string): Buffer => tables.get(tag) ?? Buffer.alloc(0);

  const source = new GlyphSource(table('glyf'));
  const glyphs = Array.from({ length: table('maxp').readUInt16BE(4) }, () => source.glyph());
  const offsets = Buffer.alloc(4 * glyphs.length + 4);
  for (const [i, glyph] of glyphs.entries())
    offsets.writeUInt32BE(offsets.readUInt32BE(4 * i) + glyph.length, 4 * i + 4);
  tables.set('glyf', Buffer.concat(glyphs)).set('loca', offsets);
  // The offsets are now of the long kind.
  table('head').writeUInt16BE(1, 50);
  return assemble(KEPT_TABLES.filter((tag) => tables.has(tag)).map((tag) => [tag, table(tag)]));
}

function assemble(tables: readonly (readonly [tag: string, content: Buffer])[]): Buffer {
  const directory = Buffer.alloc(12 + 16 * tables.length);
  directory.writeUInt32BE(0x10000, 0);
  directory.writeUInt16BE(tables.length, 4);
  let offset = directory.length;
  const parts = tables.map(([tag, content], i) => {
    const padded = Buffer.concat([content], 4 * Math.ceil(content.length / 4));
    directory.write(tag, 12 + 16 * i, 'latin1');
    directory.writeUInt32BE(offset, 20 + 16 * i);
    directory.writeUInt32BE(content.length, 24 + 16 * i);
    offset += padded.length;
    return padded;
  });
  return Buffer.concat([directory, ...parts]);
}

const words = (values: readonly number[]): Buffer => Buffer.from(Int16Array.from(values).buffer).swap16();

/** Turns compact glyph records into TrueType's. */
class GlyphSource {
  private readonly bytes: Buffer;
  private at = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  glyph(): Buffer {
    const contours = this.number(2);
    if (contours === 0) return Buffer.alloc(0);
    if (contours > HAS_OWN_BOX) return this.composite();
    if (contours !== HAS_OWN_BOX) return this.simple(contours);
    const count = this.number(2);
    this.at += 8;
    return this.simple(count);
  }

  private composite(): Buffer {
    const start = this.at - 2;
    this.at += 8;
    let flags: number;
    do {
      flags = this.number(2);
      this.bytes.writeUInt16BE(flags & ~Component.Hinted, this.at - 2);
      const transform =
        flags & Component.Matrix ? 8 : flags & Component.TwoScales ? 4 : flags & Component.Scale ? 2 : 0;
      this.at += (flags & Component.Words ? 6 : 4) + transform;
    } while (flags & Component.More);
    const record = this.bytes.subarray(start, this.at);
    if (flags & Component.Hinted) this.skipHintSizes();
    return record;
  }

  private simple(contours: number): Buffer {
    let last = 0;
    const ends = Array.from({ length: contours }, () => (last += this.shortNumber()));
    const flags = this.bytes.subarray(this.at, (this.at += last + 1));
    const steps = Array.from(flags, (flag) => this.step(flag & 0x7f));
    this.skipHintSizes();
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    const point = [0, 0];
    for (const step of steps) {
      for (const axis of [0, 1]) {
        point[axis] += step[axis];
        box[axis] = Math.min(box[axis], point[axis]);
        box[axis + 2] = Math.max(box[axis + 2], point[axis]);
      }
    }
    const onCurve = flags.map((flag) => (flag & 0x80 ? 0 : 1));
    const header = words([contours, ...box, ...ends, 0]);
    return Buffer.concat([header, onCurve, words(steps.map(([x]) => x)), words(steps.map(([, y]) => y))]);
  }

  /** The flag gives the signs, how many bits each of x and y has, and what to add to them. */
  private step(flag: number): readonly [number, number] {
    const signed = (size: number, bit: number): number => (flag & bit ? size : -size);
    if (flag < 10) return [0, signed(256 * (flag >> 1) + this.number(1), 1)];
    if (flag < 20) return [signed(256 * ((flag - 10) >> 1) + this.number(1), 1), 0];
    const bits = flag < 84 ? 4 : flag < 120 ? 8 : flag < 124 ? 12 : 16;
    const both = this.number(bits / 4);
    let [x, y] = [both >>> bits, both & (2 ** bits - 1)];
    if (flag < 120) {
      const [kind, kindsOfY] = flag < 84 ? [(flag - 20) >> 2, 4] : [(flag - 84) >> 2, 3];
      x += 1 + (Math.floor(kind / kindsOfY) << bits);
      y += 1 + ((kind % kindsOfY) << bits);
    }
    return [signed(x, 1), signed(y, 2)];
  }

  private skipHintSizes(): void {
    this.shortNumber();
    this.shortNumber();
  }

  private shortNumber(): number {
    const first = this.number(1);
    if (first < 253) return first;
    return first === 253 ? this.number(2) : this.number(1) + (first === 255 ? 253 : 506);
  }

  private number(length: number): number {
    return this.bytes.readUIntBE((this.at += length) - length, length);
  }
}
