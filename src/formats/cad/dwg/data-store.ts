// The section AcDb:AcDsPrototype_1b, where files from 2013 on keep the ACIS data of their solids.
// It is never compacted, so only its indexes tell live records from those of earlier saves.
import { bufferOf, hasSignature } from '../../../base/bytes.js';
import type { Database } from './database.js';

const SEGMENT_HEADER_BYTES = 48;
const INDEX_ENTRY_BYTES = 12;
const PAGE_HEADER_BYTES = 32;
/** In place of a record's length, when it is spread over segments of its own. */
const PAGED = 0xbb106bb1;

const stores = new WeakMap<Database, DataStore>();

/** The section is unpacked for the first solid. */
export function storedModel(database: Database, handle: number): Uint8Array | undefined {
  let store = stores.get(database);
  if (!store) stores.set(database, (store = new DataStore(sectionOf(database))));
  return store.modelOf(handle);
}

/** As much as its pages give. */
function sectionOf({ container, warnings }: Database): Uint8Array {
  const warn = (): void => warnings.add('damaged', 'The data of solids is damaged, so they may be wrong or missing');
  try {
    const section = container.section('AcDb:AcDsPrototype_1b');
    section?.need(0, section.bytes.length);
    if (section?.isIntact === false) warn();
    return section?.bytes ?? new Uint8Array();
  } catch {
    warn();
    return new Uint8Array();
  }
}

export class DataStore {
  private readonly bytes: Buffer;
  /** Where each entity's records are, by its handle. */
  private readonly records = new Map<number, number[]>();

  /** Of a damaged section it keeps the records that are listed before the damage. */
  constructor(section: Uint8Array) {
    const bytes = (this.bytes = bufferOf(section));
    unlessDamaged(() => {
      const index = this.segment(bytes.readUInt32LE(40)) + SEGMENT_HEADER_BYTES;
      for (let left = bytes.readUInt32LE(index), at = index + 8; left > 0; left--, at += INDEX_ENTRY_BYTES) {
        const number = bytes.readUInt32LE(at);
        if (number > 0) this.addRecord(this.segment(number), bytes.readUInt32LE(at + 4));
      }
    });
  }

  modelOf(handle: number): Uint8Array | undefined {
    for (const at of this.records.get(handle) ?? []) {
      const data = unlessDamaged(() => this.dataAt(at));
      if (data && (hasSignature(data, 'ACIS') || hasSignature(data, 'ASM'))) return data;
    }
    return undefined;
  }

  private segment(number: number): number {
    const { bytes } = this;
    return bytes.readUInt32LE(bytes.readUInt32LE(24) + SEGMENT_HEADER_BYTES + number * INDEX_ENTRY_BYTES);
  }

  private addRecord(segment: number, offset: number): void {
    const { bytes, records } = this;
    const header = segment + SEGMENT_HEADER_BYTES + offset;
    const handle = Number(bytes.readBigUInt64LE(header + 8));
    const at = segment + 16 * bytes.readUInt32LE(segment + 36) + bytes.readUInt32LE(header + 16);
    // An entity has one record of each schema, and there are few of those.
    records.set(handle, [at, ...(records.get(handle)?.slice(0, 3) ?? [])]);
  }

  private dataAt(at: number): Uint8Array {
    const { bytes } = this;
    const length = bytes.readUInt32LE(at);
    if (length !== PAGED) return bytes.subarray(at + 4, at + 4 + length);
    const pages: Buffer[] = [];
    for (let i = 0, total = 0; i < bytes.readUInt32LE(at + 12); i++) {
      const entry = at + 36 + 8 * i;
      const start = this.segment(bytes.readUInt32LE(entry)) + SEGMENT_HEADER_BYTES + PAGE_HEADER_BYTES;
      pages.push(bytes.subarray(start, start + bytes.readUInt32LE(entry + 4)));
      if ((total += pages[i].length) > bytes.length) throw new RangeError('A record is larger than its section');
    }
    return Buffer.concat(pages);
  }
}

function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
