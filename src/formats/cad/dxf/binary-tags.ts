import { MAX_CODE, type Group } from './group.js';
import { BINARY_SENTINEL } from './sniff.js';
import { TagReader, VALUE_TYPES, ValueType } from './tag-reader.js';

/** The sentinel is followed by CR, LF, SUB and NUL. */
const FIRST_TAG = BINARY_SENTINEL.length + 4;
/** By `ValueType`; for a string and a chunk, the least. */
const VALUE_BYTES: readonly number[] = [1, 8, 2, 4, 8, 1, 1];
const LONG_CODE = 255;

export class BinaryTagReader extends TagReader {
  /** Up to R12 a code is one byte. The first tag tells: its code is 0, and its value is not empty. */
  private readonly wideCodes: boolean;
  private readonly view: DataView;

  constructor(bytes: Buffer) {
    super(bytes);
    this.position = FIRST_TAG;
    this.wideCodes = bytes[FIRST_TAG + 1] === 0 || bytes[FIRST_TAG + 1] === 3;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  takePlainVertices(): void {
    // `next` has no text to parse, and is quick enough.
  }

  skipSection(): void {
    // Any run of bytes may be a number, so only reading finds the end.
  }

  data(indexes: readonly number[], group: Group = this.group): Uint8Array {
    return Buffer.concat(indexes.map((index) => group.bytesAt(index)));
  }

  restarted(): TagReader {
    return new BinaryTagReader(this.bytes);
  }

  protected readTags(): boolean {
    const { bytes, group, view } = this;
    const { length } = bytes;
    let at = this.position;
    while (at + 3 <= length) {
      const tagStart = at;
      let code = bytes[at++];
      if (this.wideCodes) {
        code |= bytes[at++] << 8;
      } else if (code === LONG_CODE) {
        code = view.getUint16(at, true);
        at += 2;
      }
      if (code === 0 && group.count > 0) {
        this.position = tagStart;
        return true;
      }
      if (code > MAX_CODE) {
        this.noteFault(tagStart);
        at = this.nextGroupAfter(at);
        continue;
      }
      const type = VALUE_TYPES[code];
      if (at + VALUE_BYTES[type] > length) break;
      if (type === ValueType.String) {
        const start = at;
        while (at < length && bytes[at] !== 0) at++;
        group.add(code, start, at);
      } else if (type === ValueType.Chunk) {
        group.add(code, at + 1, Math.min(length, at + 1 + bytes[at]));
        at += bytes[at];
      } else {
        group.add(code, this.numberAt(at, type), 0);
      }
      at += VALUE_BYTES[type];
    }
    this.position = length;
    return false;
  }

  private numberAt(at: number, type: number): number {
    const { view } = this;
    if (type === ValueType.Double) return view.getFloat64(at, true);
    if (type === ValueType.Int16) return view.getInt16(at, true);
    if (type === ValueType.Int32) return view.getInt32(at, true);
    return type === ValueType.Int64 ? Number(view.getBigInt64(at, true)) : view.getUint8(at);
  }

  /** The next code 0 that three capitals follow. */
  private nextGroupAfter(from: number): number {
    const { bytes } = this;
    const codeBytes = this.wideCodes ? 2 : 1;
    const isCapital = (at: number): boolean => bytes[at] >= 65 && bytes[at] <= 90;
    for (let at = from + codeBytes; at + 2 < bytes.length; at++) {
      if (bytes[at - 1] !== 0 || bytes[at - codeBytes] !== 0) continue;
      if (isCapital(at) && isCapital(at + 1) && isCapital(at + 2)) return at - codeBytes;
    }
    return bytes.length;
  }
}
