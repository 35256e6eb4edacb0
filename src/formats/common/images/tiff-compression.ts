const CLEAR = 256;
const END = 257;
const TABLE_SIZE = 4096;

/** TIFF's LZW. Each table entry is a stretch of the output so far. */
export function expandLzw(data: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  const starts = new Uint32Array(TABLE_SIZE);
  const lengths = new Uint32Array(TABLE_SIZE);
  let used = 0;
  for (let bit = 0, free = END + 1; used < size;) {
    const width = Math.min(12, 32 - Math.clz32(free));
    if (bit + width > 8 * data.length) break;
    const at = bit >>> 3;
    const code = (((data[at] << 24) | (data[at + 1] << 16) | (data[at + 2] << 8)) << (bit & 7)) >>> (32 - width);
    bit += width;
    if (code === END || code >= free) break;
    if (code === CLEAR) {
      free = END + 1;
      continue;
    }
    const start = used;
    if (code < CLEAR) out[used++] = code;
    else for (let i = starts[code], end = i + lengths[code]; i < end; i++) out[used++] = out[i];
    if (free === TABLE_SIZE) continue;
    starts[free] = start;
    lengths[free++] = used - start + 1;
  }
  return out.subarray(0, used);
}

export function expandPackBits(data: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  let used = 0;
  for (let at = 0; at < data.length && used < size;) {
    const control = data[at++];
    if (control > 128) out.fill(data[at++], used, (used += 257 - control));
    else if (control < 128) for (let i = 0; i <= control; i++) out[used++] = data[at++];
  }
  return out.subarray(0, used);
}
