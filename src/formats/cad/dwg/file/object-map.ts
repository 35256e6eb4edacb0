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

  /** `section` is runs of up to 2 KB, each of pairs: a step to the next handle, and one to its place. */
  constructor(section: Uint8Array) {
    const [LENGTH_BYTES, CRC_BYTES, LONGEST_RUN] = [2, 2, 2034];
    const { handles, offsets } = this;
    let isRising = true;
    for (let at = 0; ; at += CRC_BYTES) {
      const length = (section[at] << 8) | section[at + 1];
      if (length === LENGTH_BYTES) break;
      const end = at + Math.min(length, LONGEST_RUN);
      expect(length > LENGTH_BYTES && end <= section.length && handles.length <= MAX_OBJECTS);
      const start = at;
      at += LENGTH_BYTES;
      for (let handle = 0, offset = 0; at < end;) {
        let step = 0;
        let unit = 1;
        for (; section[at] > 127; unit *= 128) step += (section[at++] & 127) * unit;
        step += section[at++] * unit;
        let move = 0;
        for (unit = 1; section[at] > 127; unit *= 128) move += (section[at++] & 127) * unit;
        move += (section[at] & 63) * unit;
        offset += section[at++] & 64 ? -move : move;
        if (!(step > 0)) continue;
        handle += step;
        if (handles.length > 0 && handle <= handles[handles.length - 1]) isRising = false;
        handles.push(handle);
        offsets.push(offset);
      }
      if (crcOf(section, start, at) !== ((section[at] << 8) | section[at + 1])) this.isIntact = false;
    }
    if (!isRising) this.sort();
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

  /** Those of the objects that may be this long: one that the next follows more closely cannot be. */
  handlesWithRoomFor(bytes: number): number[] {
    const { offsets } = this;
    return this.handles.filter((_, i) => {
      const room = i + 1 < offsets.length ? offsets[i + 1] - offsets[i] : 0;
      return room <= 0 || room >= bytes;
    });
  }

  private sort(): void {
    const pairs = [...new Map(this.handles.map((handle, i) => [handle, this.offsets[i]]))].sort((a, b) => a[0] - b[0]);
    this.handles = pairs.map(([handle]) => handle);
    this.offsets = pairs.map(([, offset]) => offset);
  }
}
