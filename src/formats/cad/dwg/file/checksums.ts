/** What the CRC becomes over a byte of zeros, and over two. */
const [OVER_ONE, OVER_TWO] = [8, 16].map((bits) =>
  Uint16Array.from({ length: 256 }, (_, crc) => {
    for (let bit = 0; bit < bits; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
    return crc;
  }),
);

/** That of an object, a run of the object map, the header or the classes. */
export function crcOf(bytes: Uint8Array, from: number, to: number): number {
  let crc = 0xc0c1;
  let i = from;
  for (; i + 1 < to; i += 2) crc = OVER_TWO[(crc ^ bytes[i]) & 255] ^ OVER_ONE[(crc >> 8) ^ bytes[i + 1]];
  return i < to ? (crc >> 8) ^ OVER_ONE[(crc ^ bytes[i]) & 255] : crc;
}

/** Of a page as it is stored: Adler-32, but starting from 0. */
export function pageSumOf(bytes: Uint8Array): number {
  const [MODULUS, RUN] = [0xfff1, 2048];
  let [low, high] = [0, 0];
  for (let at = 0; at < bytes.length; low %= MODULUS, high %= MODULUS) {
    for (const end = Math.min(at + RUN, bytes.length); at < end; high += low) low += bytes[at++];
  }
  return (high << 16) | low;
}
