import { indexOfWord } from '../../../base/bytes.js';
import { MAX_CODE, type Group } from './group.js';
import { wideEncodingOf } from './sniff.js';
import { TagReader, VALUE_TYPES, ValueType } from './tag-reader.js';

const LF = 10;
const CR = 13;
const SPACE = 32;
const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const COMMENT = 999;
const VERTEX = Buffer.from('VERTEX');
/** By code: the tags that say nothing of a flat vertex's shape. They are its handle, names, owner, z and colour. */
const SAYS_NOTHING = new Uint8Array(MAX_CODE + 1);
for (const code of [5, 6, 8, 30, 62, 100, 330]) SAYS_NOTHING[code] = 1;
/** The most bytes that a plain code or number is looked for in. */
const LOOK_AHEAD = 64;
const GROUP_START = /^[ \t]*0[ \t]*[\r\n]+ *\d?[a-z]{2}/i;
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Without a byte-order mark, and as UTF-8 if it was UTF-16. */
export function narrowed(bytes: Buffer): Buffer {
  const encoding = wideEncodingOf(bytes);
  if (!encoding) return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
  const CHUNK = 1 << 24;
  const decoder = new TextDecoder(encoding);
  const chunks: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += CHUNK) {
    chunks.push(Buffer.from(decoder.decode(bytes.subarray(at, at + CHUNK), { stream: true })));
  }
  return Buffer.concat(chunks);
}

/** A line with the code, then a line with the value. */
export class TextTagReader extends TagReader {
  private hasSectionEnds = true;
  /** What `plainNumber` last read. */
  private readonly parsed = new Float64Array(1);
  /** How many blanks each line has been given at its end, which are no part of a text. */
  private readonly padding = /^ *SECTION([ \t]*)$/im.exec(this.bytes.toString('latin1', 0, 4096))?.[1].length ?? 0;

  skipSection(): void {
    const { bytes } = this;
    if (!this.hasSectionEnds) return;
    // No code is a word, so a line of ENDSEC after a line of 0 can only be the tag.
    for (let at = this.position - 1; (at = indexOfWord(bytes, 'ENDSEC', 'S', at + 1)) > 0;) {
      const from = Math.max(0, at - 32);
      const tag = /[\r\n]([ \t]*0+[ \t]*[\r\n]+[ \t]*ENDSEC\s*)$/.exec(bytes.toString('latin1', from, at + 7));
      if (!tag) continue;
      this.position = from + tag.index + 1;
      return;
    }
    this.hasSectionEnds = false;
  }

  takePlainVertices(points: number[]): void {
    const { bytes, parsed } = this;
    const last = bytes.length - LOOK_AHEAD;
    let x = NaN;
    let y = NaN;
    for (let at = this.position; at < last;) {
      const tagStart = at;
      let byte = bytes[at];
      while (byte === SPACE && at < last) byte = bytes[++at];
      let code = byte - ZERO;
      if (code < 0 || code > 9) return;
      while ((byte = bytes[++at]) >= ZERO && byte <= ZERO + 9 && code < 100) code = 10 * code + byte - ZERO;
      if (byte === CR) byte = bytes[++at];
      if (byte !== LF) return;
      at++;
      if (code === 0) {
        if (tagStart !== this.position) {
          if (Number.isNaN(x + y)) return;
          points.push(x, y);
          this.position = tagStart;
          x = y = NaN;
        }
        for (let i = 0; i < VERTEX.length; i++) if (bytes[at++] !== VERTEX[i]) return;
      } else if (tagStart === this.position) return;
      else if (SAYS_NOTHING[code] === 1) {
        while (at < last && (byte = bytes[at]) !== LF && byte !== CR) at++;
      } else {
        if ((at = this.plainNumber(at)) < 0) return;
        if (code === 10 && Number.isNaN(x)) x = parsed[0];
        else if (code === 20 && Number.isNaN(y)) y = parsed[0];
        else if ((code !== 70 && code !== 42) || parsed[0] !== 0) return;
      }
      if (bytes[at] === CR) at++;
      if (bytes[at++] !== LF) return;
    }
  }

  data(indexes: readonly number[], group: Group = this.group): Uint8Array {
    return Buffer.concat(indexes.map((index) => Buffer.from(group.bytesAt(index).toString().trim(), 'hex')));
  }

  restarted(): TagReader {
    return new TextTagReader(this.bytes);
  }

  protected readTags(): boolean {
    const { bytes, group } = this;
    const { length } = bytes;
    let at = this.position;
    let previousValue = at;
    while (at < length) {
      const tagStart = at;
      let byte = bytes[at];
      while (byte <= SPACE && ++at < length) byte = bytes[at];
      const codeStart = at;
      let code = 0;
      while (byte >= ZERO && byte <= ZERO + 9 && code <= MAX_CODE && ++at < length) {
        code = 10 * code + byte - ZERO;
        byte = bytes[at];
      }
      while (byte <= SPACE && byte !== LF && byte !== CR && ++at < length) byte = bytes[at];
      if (at >= length) break;
      if ((byte !== LF && byte !== CR) || code > MAX_CODE) {
        at = this.recover(codeStart, previousValue);
        continue;
      }
      if (code === 0 && group.count > 0) {
        this.position = tagStart;
        return true;
      }
      const start = (previousValue = at = byte === LF ? at + 1 : this.nextLine(at));
      const type = VALUE_TYPES[code];
      if (type === ValueType.String || type === ValueType.Chunk) {
        at = this.lineEnd(at);
        let end = at;
        while (at - end < this.padding && end > start && bytes[end - 1] <= SPACE) end--;
        if (code !== COMMENT) group.add(code, start, end);
      } else {
        at = this.readNumber(code, at);
      }
      if (at < length) at = bytes[at] === LF ? at + 1 : this.nextLine(at);
    }
    this.position = length;
    return false;
  }

  /** Reads digits with a sign and a point, or a comma, that fill their line. Returns where that ends, or else −1. */
  private plainNumber(start: number): number {
    const { bytes } = this;
    if (start + LOOK_AHEAD > bytes.length) return -1;
    const limit = start + LOOK_AHEAD - 4;
    let at = start;
    let byte = bytes[at];
    while (byte === SPACE && at < limit) byte = bytes[++at];
    const negative = byte === MINUS;
    if (negative || byte === PLUS) byte = bytes[++at];
    let digits = 0;
    for (; byte >= ZERO && byte <= ZERO + 9 && at < limit; byte = bytes[++at]) digits = 10 * digits + (byte - ZERO);
    if (byte === DOT || byte === COMMA) {
      const first = ++at;
      for (; (byte = bytes[at]) >= ZERO && byte <= ZERO + 9 && at < limit; at++) digits = 10 * digits + (byte - ZERO);
      if (at - first >= POWERS_OF_TEN.length) return -1;
      digits /= POWERS_OF_TEN[at - first];
    }
    this.parsed[0] = negative ? 0 - digits : digits;
    return byte === LF || byte === CR ? at : -1;
  }

  /** Adds the tag, and returns where its line ends. */
  private readNumber(code: number, start: number): number {
    const end = this.plainNumber(start);
    const value = this.parsed[0];
    if (end < 0 || (VALUE_TYPES[code] !== ValueType.Double && !Number.isSafeInteger(value)))
      return this.readOddNumber(code, start);
    this.group.add(code, value, 0);
    return end;
  }

  private readOddNumber(code: number, start: number): number {
    const { bytes } = this;
    const LONGEST_NUMBER = 400;
    const end = this.lineEnd(start);
    const value = Number(bytes.toString('latin1', start, Math.min(end, start + LONGEST_NUMBER)).replace(',', '.'));
    if (Number.isNaN(value)) this.noteFault(start);
    this.group.add(code, VALUE_TYPES[code] === ValueType.Double || Number.isSafeInteger(value) ? value : value | 0, 0);
    return end;
  }

  /** Given a line that should be a code and is not, returns where to carry on. */
  private recover(line: number, previousValue: number): number {
    const { bytes, group } = this;
    const last = group.count - 1;
    if (last >= 0 && (group.codes[last] === 1 || group.codes[last] === 3)) {
      // Some programs write the line breaks of a text as they are.
      group.ends[last] = this.lineEnd(line);
      return this.nextLine(group.ends[last]);
    }
    this.noteFault(line);
    // If a line was lost, what was read as the last value may be the 0 that starts the next group.
    for (let at = group.count > 1 ? previousValue : line; at < bytes.length;) {
      const end = this.lineEnd(at);
      const mayBeCode = end > at && end - at < 8 && (bytes[end - 1] === ZERO || bytes[end - 1] <= SPACE);
      if (mayBeCode && GROUP_START.test(bytes.toString('latin1', at, end + 8))) return at;
      at = this.nextLine(end);
    }
    return bytes.length;
  }

  private lineEnd(from: number): number {
    const { bytes } = this;
    const { length } = bytes;
    let at = from;
    while (at < length && bytes[at] !== LF && bytes[at] !== CR) at++;
    return at;
  }

  /** Steps over LF, CR, CR LF, or the CR CR LF of a file that was converted twice. */
  private nextLine(end: number): number {
    const { bytes } = this;
    if (end + 1 >= bytes.length || bytes[end] === LF) return end + 1;
    if (bytes[end + 1] === LF) return end + 2;
    return bytes[end + 1] === CR && bytes[end + 2] === LF ? end + 3 : end + 1;
  }
}
