import { Group, MAX_CODE } from './group.js';
import { Strings } from './strings.js';

export const ValueType = { String: 0, Double: 1, Int16: 2, Int32: 3, Int64: 4, Boolean: 5, Chunk: 6 } as const;

const TYPED_RANGES: readonly (readonly [first: number, last: number, type: number])[] = [
  [10, 59, ValueType.Double],
  [60, 79, ValueType.Int16],
  [90, 99, ValueType.Int32],
  [110, 149, ValueType.Double],
  [160, 169, ValueType.Int64],
  [170, 179, ValueType.Int16],
  [210, 239, ValueType.Double],
  [270, 289, ValueType.Int16],
  [290, 299, ValueType.Boolean],
  [310, 319, ValueType.Chunk],
  [370, 389, ValueType.Int16],
  [400, 409, ValueType.Int16],
  [420, 429, ValueType.Int32],
  [440, 459, ValueType.Int32],
  [460, 469, ValueType.Double],
  [1004, 1004, ValueType.Chunk],
  [1010, 1059, ValueType.Double],
  [1060, 1070, ValueType.Int16],
  [1071, 1071, ValueType.Int32],
];

/** By group code. */
export const VALUE_TYPES = new Uint8Array(MAX_CODE + 1);
for (const [first, last, type] of TYPED_RANGES) VALUE_TYPES.fill(type, first, last + 1);

/** Reads a file group by group, from any group's offset. */
export abstract class TagReader {
  position = 0;
  readonly strings: Strings;
  readonly group: Group;
  /** Where tags made no sense. A set, since parts of a file are read more than once. */
  readonly faults = new Set<number>();
  protected readonly bytes: Buffer;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.strings = new Strings(bytes);
    this.group = new Group(this.strings);
  }

  /** Reads the next group into `group`. False at the end of the file, and for a group that the end cuts short. */
  next(): boolean {
    const { group } = this;
    let complete: boolean;
    do {
      group.offset = this.position;
      group.count = 0;
      complete = this.readTags();
    } while (complete && !group.has(0));
    group.type = group.has(0) ? group.keywordAt(group.indexOf(0)) : '';
    return complete || group.type === 'ENDSEC' || group.type === 'SEQEND';
  }

  readAt(offset: number): boolean {
    this.position = offset;
    return this.next();
  }

  /**
   * Reads on through VERTEX groups that hold no more than a place, and adds their x and y to `points`. It is only a
   * short cut: it may stop before any group, which `next` then reads.
   */
  abstract takePlainVertices(points: number[]): void;

  /** Moves to the end of the section, if that can be found faster than by reading up to it. */
  abstract skipSection(): void;

  /** The binary data of the tags with these indexes, by default in the current group. */
  abstract data(indexes: readonly number[], group?: Group): Uint8Array;

  /** A reader of the same bytes, at their start. */
  abstract restarted(): TagReader;

  /** Adds tags to the group up to the next code 0, and says whether there was one. */
  protected abstract readTags(): boolean;

  protected noteFault(offset: number): void {
    const ENOUGH_TO_REPORT = 100_000;
    const { group } = this;
    const isPastEnd = group.has(0) && group.keywordAt(group.indexOf(0)).startsWith('EOF');
    if (!isPastEnd && this.faults.size < ENOUGH_TO_REPORT) this.faults.add(offset);
  }
}
