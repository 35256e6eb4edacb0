/** At 256 × n + a byte: what the checksum of that byte becomes over n more of zeros. */
const CRC_STEPS = new Uint16Array(4 * 256);
for (let i = 0; i < CRC_STEPS.length; i++) {
  let crc = i < 256 ? i : CRC_STEPS[i - 256];
  if (i < 256) for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  CRC_STEPS[i] = i < 256 ? crc : (crc >> 8) ^ CRC_STEPS[crc & 255];
}

/** That of an object, a run of the object map, the header or the classes. */
export function crcOf(bytes: Uint8Array, from: number, to: number): number {
  const steps = CRC_STEPS;
  let crc = 0xc0c1;
  let i = from;
  for (; i + 3 < to; i += 4) {
    const later = steps[256 + bytes[i + 2]] ^ steps[bytes[i + 3]];
    crc = steps[768 + ((crc ^ bytes[i]) & 255)] ^ steps[512 + ((crc >> 8) ^ bytes[i + 1])] ^ later;
  }
  for (; i < to; i++) crc = (crc >> 8) ^ steps[(crc ^ bytes[i]) & 255];
  return crc;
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
