// The code words of ITU-T T.4, for runs of 0 to 63 and then for multiples of 64.
const WHITE_CODES = `
  00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100 110101 101010 101011
  0100111 0001100 0001000 0010111 0000011 0000100 0101000 0101011 0010011 0100100 0011000 00000010 00000011 00011010
  00011011 00010010 00010011 00010100 00010101 00010110 00010111 00101000 00101001 00101010 00101011 00101100 00101101
  00000100 00000101 00001010 00001011 01010010 01010011 01010100 01010101 00100100 00100101 01011000 01011001 01011010
  01011011 01001010 01001011 00110010 00110011 00110100 11011 10010 010111 0110111 00110110 00110111 01100100 01100101
  01101000 01100111 011001100 011001101 011010010 011010011 011010100 011010101 011010110 011010111 011011000
  011011001 011011010 011011011 010011000 010011001 010011010 011000 010011011`;
const BLACK_CODES = `
  0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 0000111 00000100 00000111 000011000
  0000010111 0000011000 0000001000 00001100111 00001101000 00001101100 00000110111 00000101000 00000010111 00000011000
  000011001010 000011001011 000011001100 000011001101 000001101000 000001101001 000001101010 000001101011 000011010010
  000011010011 000011010100 000011010101 000011010110 000011010111 000001101100 000001101101 000011011010 000011011011
  000001010100 000001010101 000001010110 000001010111 000001100100 000001100101 000001010010 000001010011 000000100100
  000000110111 000000111000 000000100111 000000101000 000001011000 000001011001 000000101011 000000101100 000001011010
  000001100110 000001100111 0000001111 000011001000 000011001001 000001011011 000000110011 000000110100 000000110101
  0000001101100 0000001101101 0000001001010 0000001001011 0000001001100 0000001001101 0000001110010 0000001110011
  0000001110100 0000001110101 0000001110110 0000001110111 0000001010010 0000001010011 0000001010100 0000001010101
  0000001011010 0000001011011 0000001100100 0000001100101`;
const SHARED_CODES = `
  00000001000 00000001100 00000001101 000000010010 000000010011 000000010100 000000010101 000000010110 000000010111
  000000011100 000000011101 000000011110 000000011111`;

const LONGEST_CODE = 13;
/** Codes for shorter runs end a run, and those for longer ones are followed by more. */
export const FIRST_MAKE_UP = 64;

/** For each value of the next 13 bits: the run times 16, plus the length of its code. */
function lookupTable(codes: string): Uint16Array {
  const table = new Uint16Array(1 << LONGEST_CODE);
  for (const [i, code] of (codes + SHARED_CODES).trim().split(/\s+/).entries()) {
    const spare = LONGEST_CODE - code.length;
    const first = parseInt(code, 2) << spare;
    const run = i < FIRST_MAKE_UP ? i : (i - 63) * FIRST_MAKE_UP;
    table.fill(16 * run + code.length, first, first + (1 << spare));
  }
  return table;
}

const TABLES = [lookupTable(WHITE_CODES), lookupTable(BLACK_CODES)];
const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) =>
  parseInt([...byte.toString(2).padStart(8, '0')].reverse().join(''), 2),
);

/** Turns data that is packed lowest bit first into the usual order. */
export function reverseBits(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes).map((byte) => REVERSED[byte]);
}

/** Reads bits, highest first. Past the end they are zeros, which are no code. */
export class FaxBits {
  position = 0;
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get ended(): boolean {
    return this.position >= 8 * this.bytes.length;
  }

  /** At most 17 bits. */
  peek(count: number): number {
    const { bytes, position } = this;
    const at = position >>> 3;
    return (((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8)) << (position & 7)) >>> (32 - count);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.position += count;
    return value;
  }

  /** The run that one code stands for, or -1 if the bits are no code. `color` is 0 for white and 1 for black. */
  code(color: number): number {
    const entry = TABLES[color][this.peek(LONGEST_CODE)];
    this.position += entry & 15;
    return entry === 0 ? -1 : entry >> 4;
  }

  /** A whole run, or -1. */
  run(color: number): number {
    for (let total = 0; ;) {
      const run = this.code(color);
      if (run < 0) return -1;
      total += run;
      if (run < FIRST_MAKE_UP) return total;
    }
  }
}
