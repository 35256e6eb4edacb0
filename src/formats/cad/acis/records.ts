// ACIS data as a list of records, the same whether it was saved as text (SAT) or binary (SAB).
import { bufferOf, hasSignature } from '../../../base/bytes.js';
import type { Vector } from '../model/entities.js';

/** A casting with every fillet modelled has a few million. */
export const MAX_ACIS_VALUES = 20_000_000;
const MAX_SUBTYPE_DEPTH = 100;
/** From this version on, a record has a history number and a link to a pattern. */
const PATTERNED_VERSION = 700;

/** A keyword is a string, and what stood in braces is a list. A flag is a boolean, a keyword, or in old files a number. */
export type Value = number | string | boolean | Value[];

export interface AcisRecord {
  /** From the most derived class to its base, such as `tedge-edge`. */
  readonly type: string;
  /** The last of those. */
  readonly base: string;
  /** The numbers of other records, or −1. Those of its attributes and its pattern are left out. */
  readonly links: readonly number[];
  readonly values: readonly Value[];
}

export interface AcisFile {
  readonly records: readonly (AcisRecord | undefined)[];
  /** Curves and surfaces in braces, which later records refer to by number. */
  readonly subtypes: readonly (readonly Value[])[];
  /** It ends in the middle of a record, or at something that is not ACIS. */
  readonly broken: boolean;
}

/** Throws a `RangeError` past a limit. */
export function readAcis(data: Uint8Array): AcisFile {
  const bytes = bufferOf(data);
  return hasSignature(bytes, 'ACIS BinaryFile') || hasSignature(bytes, 'ASM BinaryFile')
    ? readBinary(bytes)
    : readText(bytes.toString('latin1'));
}

/** Undoes, in place, the mirroring of the alphabet that hides SAT text in DXF and DWG. */
export function deciphered(bytes: Uint8Array): Uint8Array {
  for (let i = 0; i < bytes.length; i++) if (bytes[i] > 32) bytes[i] = 159 - bytes[i];
  return bytes;
}

class Collector {
  private readonly records: (AcisRecord | undefined)[] = [];
  private readonly subtypes: Value[][] = [];
  private readonly unwantedLinks: number;
  private type = '';
  private base = '';
  private links: number[] = [];
  private linkCount = 0;
  /** The record's values, or those of the innermost open brace, and the lists that it lies in. */
  private values: Value[] = [];
  private readonly outer: Value[][] = [];
  private count = 0;

  constructor(version: number) {
    this.unwantedLinks = version >= PATTERNED_VERSION ? 2 : 1;
  }

  /** Says whether there is more to read. */
  word(word: string): boolean {
    if (this.type) this.value(word);
    else if (word.startsWith('End-of-') || word.startsWith('Begin-of-')) return false;
    else {
      this.type = word;
      this.base = word.slice(word.lastIndexOf('-') + 1);
    }
    return true;
  }

  value(value: Value): void {
    this.spend(1);
    if (!this.type) return;
    const { values } = this;
    if (values.length === 0 && this.outer.length > 0 && value !== 'ref') this.subtypes.push(values);
    values.push(value);
  }

  /** Takes the binary doubles, single or in threes, from the tag at `at` on. They are most of a file. Gives where they end. */
  doubles(view: DataView, at: number): number {
    const values = this.type ? this.values : [];
    if (values.length === 0 && this.outer.length > 0 && this.type) this.subtypes.push(values);
    const before = values.length;
    const most = before + MAX_ACIS_VALUES - this.count;
    for (const end = view.byteLength; at < end && values.length <= most;) {
      const tag = view.getUint8(at);
      const size = tag === Tag.Double ? 8 : tag === Tag.Position || tag === Tag.Direction ? 24 : 0;
      if (size === 0) break;
      const last = ++at + size;
      if (last > end) return last;
      for (; at < last; at += 8) values.push(view.getFloat64(at, true));
    }
    this.spend(values.length - before);
    return at;
  }

  link(record: number): void {
    this.spend(1);
    if (++this.linkCount > this.unwantedLinks) this.links.push(record);
    else if (this.linkCount === 2) (this.outer.at(0) ?? this.values).length = 0;
  }

  openBrace(): void {
    const values: Value[] = [];
    this.value(values);
    if (this.outer.push(this.values) >= MAX_SUBTYPE_DEPTH) throw new RangeError('The model is nested too deeply');
    this.values = values;
  }

  closeBrace(): void {
    this.values = this.outer.pop() ?? this.values;
  }

  endRecord(): void {
    this.spend(1);
    while (this.outer.length > 0) this.closeBrace();
    const { type, base, links, values } = this;
    this.records.push(base.endsWith('attrib') ? undefined : { type, base, links, values });
    this.type = this.base = '';
    this.links = [];
    this.linkCount = 0;
    this.values = [];
  }

  finish(broken: boolean): AcisFile {
    return { records: this.records, subtypes: this.subtypes, broken: broken || this.type !== '' };
  }

  private spend(values: number): void {
    if ((this.count += values) > MAX_ACIS_VALUES) throw new RangeError('The model has too many values');
  }
}

function readText(text: string): AcisFile {
  const version = Number.parseInt(text.slice(0, 32), 10);
  const collector = new Collector(version);
  const HEADER_LINES = version >= 200 ? 3 : 1;
  const tokens = /[#{}]|[^\s#{}]+/g;
  for (let line = 0; line < HEADER_LINES; line++) tokens.lastIndex = text.indexOf('\n', tokens.lastIndex) + 1;
  for (let match; (match = tokens.exec(text));) {
    const [token] = match;
    if (token === '#') collector.endRecord();
    else if (token === '{') collector.openBrace();
    else if (token === '}') collector.closeBrace();
    else if (token[0] === '$') collector.link(Number(token.slice(1)));
    else if (token[0] === '@') tokens.lastIndex += 1 + Math.max(0, Number(token.slice(1)) || 0);
    else if (!Number.isNaN(Number(token))) collector.value(Number(token));
    else if (!collector.word(token)) break;
  }
  return collector.finish(!(version > 0));
}

/** The build inlines an enum only within its file, and a `switch` needs literals to be a jump table. */
const enum Tag {
  Byte = 2,
  Short = 3,
  Integer = 4,
  Float = 5,
  Double = 6,
  ShortString = 7,
  String = 8,
  LongString = 9,
  True = 10,
  False = 11,
  Link = 12,
  Name = 13,
  NamePart = 14,
  OpenBrace = 15,
  CloseBrace = 16,
  End = 17,
  Literal = 18,
  Position = 19,
  Direction = 20,
  Choice = 21,
  Pair = 22,
  LongInteger = 23,
}

function readBinary(bytes: Buffer): AcisFile {
  const SIGNATURE_BYTES = 15;
  // Links, counts and choices are as wide as the signature's last character says.
  const integerBytes = bytes[SIGNATURE_BYTES - 1] === '8'.charCodeAt(0) ? 8 : 4;
  const start = SIGNATURE_BYTES + 4 * integerBytes;
  const collector = new Collector(bytes.length > start ? bytes.readInt32LE(SIGNATURE_BYTES) : 0);
  const reader = new BinaryReader(bytes, start, integerBytes, collector);
  try {
    while (reader.at < bytes.length && reader.readTag());
  } catch (error) {
    if (!(error instanceof RangeError && reader.at > bytes.length)) throw error;
  }
  return collector.finish(reader.isLost || reader.at > bytes.length);
}

class BinaryReader {
  /** It has met a tag that ACIS does not have. */
  isLost = false;
  private readonly view: DataView;
  private readonly text: string;
  private nameParts = '';

  constructor(
    bytes: Buffer,
    public at: number,
    private readonly integerBytes: number,
    private readonly collector: Collector,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.text = bytes.toString('latin1');
  }

  /** Says whether there is more to read. */
  readTag(): boolean {
    const { view, collector } = this;
    const tag: Tag = view.getUint8(this.at++);
    switch (tag) {
      case Tag.Link:
        collector.link(view.getInt32(this.take(this.integerBytes), true));
        return true;
      case Tag.Double:
      case Tag.Position:
      case Tag.Direction:
        this.at = collector.doubles(view, this.at - 1);
        return true;
      case Tag.End:
        collector.endRecord();
        return true;
      case Tag.NamePart:
        this.nameParts += `${this.string(view.getUint8(this.take(1)))}-`;
        return true;
      case Tag.Name: {
        const name = this.nameParts + this.string(view.getUint8(this.take(1)));
        this.nameParts = '';
        return collector.word(name);
      }
      case Tag.OpenBrace:
        collector.openBrace();
        return true;
      case Tag.CloseBrace:
        collector.closeBrace();
        return true;
      case Tag.Pair:
        for (let i = 0; i < 2; i++) collector.value(view.getFloat64(this.take(8), true));
        return true;
      default: {
        const value = this.valueOf(tag);
        if (value === undefined) this.isLost = true;
        else collector.value(value);
        return !this.isLost;
      }
    }
  }

  private valueOf(tag: Tag): Value | undefined {
    const { view } = this;
    switch (tag) {
      case Tag.Integer:
        return view.getInt32(this.take(this.integerBytes), true);
      case Tag.True:
      case Tag.False:
        return tag === Tag.True;
      case Tag.ShortString:
        return this.string(view.getUint8(this.take(1)));
      case Tag.String:
        return this.string(view.getUint16(this.take(2), true));
      case Tag.LongString:
      case Tag.Literal:
        return this.string(Math.max(0, view.getInt32(this.take(this.integerBytes), true)));
      case Tag.Choice:
        return `choice ${view.getInt32(this.take(this.integerBytes), true)}`;
      case Tag.Byte:
        return view.getInt8(this.take(1));
      case Tag.Short:
        return view.getInt16(this.take(2), true);
      case Tag.Float:
        return view.getFloat32(this.take(4), true);
      case Tag.LongInteger:
        return Number(view.getBigInt64(this.take(8), true));
      default:
        return undefined;
    }
  }

  private take(length: number): number {
    return (this.at += length) - length;
  }

  private string(length: number): string {
    return this.text.slice(this.take(length), this.at);
  }
}

/** Reads values in order. Throws a `RangeError` at one that is not of the kind asked for. */
export class ValueReader {
  at: number;
  private readonly values: readonly Value[];

  constructor(values: readonly Value[], at: number = 0) {
    this.values = values;
    this.at = at;
  }

  get remaining(): number {
    return this.values.length - this.at;
  }

  next(): Value | undefined {
    return this.values[this.at++];
  }

  number(): number {
    const value = this.values[this.at++];
    if (typeof value !== 'number' || !Number.isFinite(value)) throw new RangeError('A number is missing');
    return value;
  }

  vector(): Vector {
    return [this.number(), this.number(), this.number()];
  }

  /** Each end is a flag, and a number if it is finite. */
  interval(): [number, number] {
    const end = (endless: number): number => (isSet(this.next()) ? this.number() : endless);
    return [end(-Infinity), end(Infinity)];
  }

  skipKeywords(): void {
    while (this.remaining > 0 && typeof this.values[this.at] !== 'number') this.at++;
  }
}

/** Whether a flag says reversed, or finite. */
export function isSet(flag: Value | undefined): boolean {
  return flag === true || flag === 1 || flag === 'reversed' || flag === 'F';
}

/** What a curve's or a surface's record holds in braces, there or in the record that first had it. */
export function subtypeOf({ values }: AcisRecord, { subtypes }: AcisFile): readonly Value[] {
  const own = values.find((value) => Array.isArray(value)) ?? [];
  return own[0] === 'ref' ? (subtypes[Number(own[1])] ?? []) : own;
}
