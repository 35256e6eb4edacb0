// The container of an OLE object: a small file system of chained sectors.
// The `cfb` package reads every stream at once, and sets no bound on chains that loop or share their sectors.

export const COMPOUND_SIGNATURE = Buffer.from('d0cf11e0a1b11ae1', 'hex');

const HEADER_BYTES = 512;
const FIRST_TABLE_SECTOR_AT = 76;
const ENTRY_BYTES = 128;
const SMALL_SECTOR_BYTES = 64;
const SMALL_STREAM_BYTES = 4096;
const LAST_SECTOR = 0xfffffffa;
const STREAM = 2;

/** The streams at the top level, by name in capitals. Each is read when called. Damage throws a `RangeError`, then or now. */
export function streamsOf(file: Buffer): Map<string, () => Buffer> {
  const shift = file.readUInt16LE(30);
  if (shift !== 9 && shift !== 12) throw damaged();
  const sectorBytes = 1 << shift;
  const sectors = file.subarray(sectorBytes);
  const table = allocationTable(file, sectors, sectorBytes);
  const read = (first: number): Buffer => chain(sectors, sectorBytes, table, first);
  const directory = read(file.readUInt32LE(48));
  const entryAt = (index: number): Buffer => directory.subarray(index * ENTRY_BYTES, (index + 1) * ENTRY_BYTES);
  const root = entryAt(0);
  const contentOf = (entry: Buffer): Buffer => {
    const [first, length] = [entry.readUInt32LE(116), entry.readUInt32LE(120)];
    if (length >= SMALL_STREAM_BYTES) return read(first).subarray(0, length);
    const smallTable = read(file.readUInt32LE(60));
    return chain(read(root.readUInt32LE(116)), SMALL_SECTOR_BYTES, smallTable, first).subarray(0, length);
  };

  const streams = new Map<string, () => Buffer>();
  // The entries of one folder are a tree of siblings. A set visits each once, even as it grows.
  const siblings = new Set([root.readUInt32LE(76)]);
  for (const index of siblings) {
    const entry = entryAt(index);
    if (entry.length < ENTRY_BYTES) continue;
    siblings.add(entry.readUInt32LE(68)).add(entry.readUInt32LE(72));
    const [name] = entry.toString('utf16le', 0, 64).split('\0');
    if (entry[66] === STREAM) streams.set(name.toUpperCase(), () => contentOf(entry));
  }
  return streams;
}

/** The sector that follows each. The header lists where its first parts are, and further sectors list the rest. */
function allocationTable(file: Buffer, sectors: Buffer, sectorBytes: number): Buffer {
  const sectorAt = (number: number): Buffer => sectors.subarray(number * sectorBytes, (number + 1) * sectorBytes);
  const count = file.readUInt32LE(44);
  if (count * sectorBytes > file.length) throw damaged();
  const parts: Buffer[] = [];
  let [list, next] = [file.subarray(FIRST_TABLE_SECTOR_AT, HEADER_BYTES), file.readUInt32LE(68)];
  for (let at = 0; parts.length < count; at += 4) {
    if (at === list.length) {
      const sector = sectorAt(next);
      [list, next, at] = [sector.subarray(0, -4), sector.readUInt32LE(sectorBytes - 4), 0];
    }
    parts.push(sectorAt(list.readUInt32LE(at)));
  }
  return Buffer.concat(parts);
}

function chain(sectors: Buffer, sectorBytes: number, table: Buffer, first: number): Buffer {
  const parts: Buffer[] = [];
  for (let number = first; number <= LAST_SECTOR; number = table.readUInt32LE(4 * number)) {
    if (parts.length * sectorBytes >= sectors.length) throw damaged();
    parts.push(sectors.subarray(number * sectorBytes, (number + 1) * sectorBytes));
  }
  return Buffer.concat(parts);
}

function damaged(): RangeError {
  return new RangeError('The compound file is damaged');
}
