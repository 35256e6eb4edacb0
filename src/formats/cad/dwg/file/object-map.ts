import { crcOf } from './checksums.js';
import { MAX_OBJECTS, expect } from './limits.js';

/** Where each object is, by handle. */
export class ObjectMap {
  /** If not, a handle may be missing, or lead to another object. */
  isIntact = true;
  /** Rising. */
  private handles: number[] = [];
  private offsets: number[] = [];
  private last = 0;
  private isRising = true;

  /** `section` is runs of up to 2 KB, each of pairs: a step to the next handle, and one to its place. */
  constructor(section: Uint8Array) {
    const [LENGTH_BYTES, CRC_BYTES, LONGEST_RUN] = [2, 2, 2034];
    for (let at = 0; ; at += CRC_BYTES) {
      const length = (section[at] << 8) | section[at + 1];
      if (length === LENGTH_BYTES) break;
      const end = at + Math.min(length, LONGEST_RUN);
      expect(length > LENGTH_BYTES && end <= section.length && this.size <= MAX_OBJECTS);
      const start = at;
      at = this.addRun(section, at + LENGTH_BYTES, end);
      if (crcOf(section, start, at) !== ((section[at] << 8) | section[at + 1])) this.isIntact = false;
    }
    if (!this.isRising) this.sort();
  }

  get size(): number {
    return this.handles.length;
  }

  has(handle: number): boolean {
    return this.get(handle) !== undefined;
  }

  get(handle: number): number | undefined {
    const { handles } = this;
    // Objects are mostly asked for in order.
    let low = this.last + 1;
    if (low >= handles.length || handles[low] !== handle) {
      low = 0;
      for (let high = handles.length; high - low > 1;) {
        const middle = (low + high) >> 1;
        if (handles[middle] <= handle) low = middle;
        else high = middle;
      }
      if (handles[low] !== handle) return undefined;
    }
    this.last = low;
    return this.offsets[low];
  }

  /** Whether an object may be this long: one that the next follows more closely cannot be. */
  hasRoomFor(handle: number, bytes: number): boolean {
    const offset = this.get(handle);
    if (offset === undefined) return false;
    const room = this.last + 1 < this.size ? this.offsets[this.last + 1] - offset : 0;
    return room <= 0 || room >= bytes;
  }

  all(): readonly number[] {
    return this.handles;
  }

  /** Gives where its last pair ends. */
  private addRun(section: Uint8Array, at: number, end: number): number {
    const { handles, offsets } = this;
    const first = handles.length;
    for (let handle = 0, offset = 0, byte; at < end;) {
      let step = 0;
      let unit = 1;
      for (; (byte = section[at++]) > 127; unit *= 128) step += (byte & 127) * unit;
      step += byte * unit;
      let move = 0;
      for (unit = 1; (byte = section[at++]) > 127; unit *= 128) move += (byte & 127) * unit;
      move += (byte & 63) * unit;
      offset += byte & 64 ? -move : move;
      if (!(step > 0)) continue;
      handles.push((handle += step));
      offsets.push(offset);
    }
    if (first > 0 && handles.length > first && handles[first] <= handles[first - 1]) this.isRising = false;
    return at;
  }

  private sort(): void {
    const pairs = [...new Map(this.handles.map((handle, i) => [handle, this.offsets[i]]))].sort((a, b) => a[0] - b[0]);
    this.handles = pairs.map(([handle]) => handle);
    this.offsets = pairs.map(([, offset]) => offset);
  }
}
