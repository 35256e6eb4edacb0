import { CadtileError } from '../../../../base/errors.js';
import { MAX_SECTION_BYTES, expect } from './limits.js';

export interface Page {
  /** Its place in the section. */
  readonly start: number;
  readonly length: number;
  /** Throws if the page is damaged. */
  readonly unpack: (target: Uint8Array) => void;
  /** By its checksum, where that is read. */
  readonly isIntact?: () => boolean;
}

/** The sections of a file by name, such as `AcDb:Header`. */
export type Sections = ReadonlyMap<string, () => Section>;

/** Pages are unpacked when they are first needed: most of a file's objects may never be drawn. */
export class Section {
  /** Zeros where no page has been unpacked. */
  readonly bytes: Uint8Array;
  /** Where the object is whose checksum was last found right. Many are opened several times in a row. */
  soundAt = -1;
  private readonly pages: readonly Page[];
  private readonly waiting: Set<Page>;
  private readyFrom = 0;
  private readyTo = 0;

  constructor(bytes: Uint8Array, pages: readonly Page[] = []) {
    this.bytes = bytes;
    this.pages = pages;
    this.waiting = new Set(pages);
  }

  /** `pages` are in order, with gaps where there are only zeros. */
  static of(pages: readonly Page[]): Section {
    let size = 0;
    for (const { start, length } of pages) {
      expect(start >= size && length >= 0);
      size = start + length;
    }
    if (size > MAX_SECTION_BYTES) {
      const limit = `the limit of ${MAX_SECTION_BYTES / 1e6} MB`;
      throw new CadtileError('unshowable', `The DWG file is damaged, or unpacks past ${limit}`);
    }
    return new Section(new Uint8Array(size), pages);
  }

  whole(): Uint8Array {
    for (const page of this.waiting) this.unpack(page);
    return this.bytes;
  }

  /** For a section whose contents have no checksums of their own. */
  get isIntact(): boolean {
    return this.pages.every((page) => page.isIntact?.() ?? true);
  }

  /** Makes a range of `bytes` ready. A damaged page gives what it can, since each object has its own checksum. */
  need(from: number, to: number): void {
    if (from < this.readyFrom || to > this.readyTo) this.unpackRange(from, to);
  }

  private unpackRange(from: number, to: number): void {
    const { pages } = this;
    let first = 0;
    for (let last = pages.length; last - first > 1;) {
      const middle = (first + last) >> 1;
      if (pages[middle].start <= from) first = middle;
      else last = middle;
    }
    let next = first;
    for (; next < pages.length && pages[next].start < to; next++) {
      try {
        if (this.waiting.has(pages[next])) this.unpack(pages[next]);
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
      }
    }
    this.readyFrom = first === 0 ? 0 : pages[first].start;
    this.readyTo = next < pages.length ? pages[next].start : this.bytes.length;
  }

  private unpack(page: Page): void {
    this.waiting.delete(page);
    page.unpack(this.bytes.subarray(page.start, page.start + page.length));
  }
}
