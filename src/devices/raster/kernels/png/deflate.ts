/* One block with dynamic Huffman codes, as in RFC 1951. */
import { addToEntry, entry, makeCodes, setEntry } from './huffman';

const END_OF_BLOCK = 256;
const LITERAL_SYMBOLS = 286;
const DISTANCE_SYMBOLS = 30;
const LENGTH_SYMBOLS = 19;
export const SHORTEST_MATCH = 3;
export const LONGEST_MATCH = 258;
/** Four such codes, and what is left of a byte, fit in 64 bits. */
const LONGEST_CODE = 14;
const FEW_ZEROS = 17;
const MANY_ZEROS = 18;

/** Each holds counts at first, and then codes. The first two are written as one sequence. */
const literals = memory.data(4 * (LITERAL_SYMBOLS + DISTANCE_SYMBOLS + LENGTH_SYMBOLS), 16);
const distances = literals + 4 * LITERAL_SYMBOLS;
const codeLengths = distances + 4 * DISTANCE_SYMBOLS;
const CODE_LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

/** An item is a byte, a match's length, its distance's symbol, or some raw bits, which a 1 in front of them counts. */
export const LENGTH_ITEMS = 256;
export const DISTANCE_ITEMS = LENGTH_ITEMS + LONGEST_MATCH + 1;
export const RAW_ITEMS = DISTANCE_ITEMS + DISTANCE_SYMBOLS;
export const NO_ITEM = RAW_ITEMS + 1;
const RAW_COUNT = 2 << 13;
/** Each item's count at first, and then its bits, above a byte that has their number. */
const items = memory.data(4 * (RAW_ITEMS + RAW_COUNT), 16);

/** Of more tokens than this, only some are counted. An odd step falls in with fewer patterns. */
const MOST_COUNTED_BYTES: usize = 8 * 10_000;
const COUNTING_STEP = 5;

let out: usize = 0;
let heldBits: u64 = 0;
let heldCount: u64 = 0;

for (let raw = 1; raw < RAW_COUNT; raw++) {
  const count = 31 - clz(raw);
  setEntry(items, RAW_ITEMS + raw, ((raw - (1 << count)) << 8) | count);
}

/** Gives where the output ends, which is on a whole byte. Without `hasFour`, no token's last item is read. */
export function deflate(tokens: usize, end: usize, hasFour: bool, isLast: bool, output: usize): usize {
  countSymbols(tokens, end, hasFour);
  makeCodes(literals, LITERAL_SYMBOLS, LONGEST_CODE);
  makeCodes(distances, DISTANCE_SYMBOLS, LONGEST_CODE);
  codeItems();
  out = output;
  heldBits = heldCount = 0;
  putHeader(isLast);
  if (hasFour) putTokens(tokens, end, true);
  else putTokens(tokens, end, false);
  putSymbol(literals, END_OF_BLOCK, 0, 0, true);
  // An empty stored block brings the stream to a whole byte.
  if (!isLast) put(0, 3);
  put(0, <i32>(-heldCount & 7));
  if (!isLast) put(0xffff0000, 32);
  return out;
}

function countSymbols(tokens: usize, end: usize, hasFour: bool): void {
  const isSampled = end - tokens > MOST_COUNTED_BYTES;
  memory.fill(items, 0, 4 * (RAW_ITEMS + 1));
  for (const step: usize = isSampled ? 8 * COUNTING_STEP : 8; tokens < end; tokens += step) {
    addToEntry(items, load<u16>(tokens), 1);
    addToEntry(items, min<i32>(RAW_ITEMS, load<u16>(tokens, 2)), 1);
    addToEntry(items, min<i32>(RAW_ITEMS, load<u16>(tokens, 4)), 1);
    if (hasFour) addToEntry(items, min<i32>(RAW_ITEMS, load<u16>(tokens, 6)), 1);
  }
  memory.fill(literals, 0, 4 * (LITERAL_SYMBOLS + DISTANCE_SYMBOLS + LENGTH_SYMBOLS));
  memory.copy(literals, items, 4 * LENGTH_ITEMS);
  memory.copy(distances, items + 4 * DISTANCE_ITEMS, 4 * DISTANCE_SYMBOLS);
  for (let length = SHORTEST_MATCH; length <= LONGEST_MATCH; length++)
    addToEntry(literals, symbolOfLength(length), entry(items, LENGTH_ITEMS + length));
  setEntry(literals, END_OF_BLOCK, 1);
  // What a sample missed needs a code too.
  if (isSampled)
    for (let symbol = 0; symbol < LITERAL_SYMBOLS + DISTANCE_SYMBOLS; symbol++) addToEntry(literals, symbol, 1);
}

// @inline
function extraBitsOf(length: i32): i32 {
  return 29 - clz((length - SHORTEST_MATCH) | 4);
}

// @inline
function symbolOfLength(length: i32): i32 {
  const bits = extraBitsOf(length);
  return 257 + 4 * bits + ((length - SHORTEST_MATCH) >> bits) + <i32>(length == LONGEST_MATCH);
}

function codeItems(): void {
  for (let byte = 0; byte < LENGTH_ITEMS; byte++) codeItem(byte, entry(literals, byte), 0, 0);
  for (let length = SHORTEST_MATCH; length <= LONGEST_MATCH; length++) {
    const bits = length == LONGEST_MATCH ? 0 : extraBitsOf(length);
    codeItem(LENGTH_ITEMS + length, entry(literals, symbolOfLength(length)), length - SHORTEST_MATCH, bits);
  }
  for (let symbol = 0; symbol < DISTANCE_SYMBOLS; symbol++)
    codeItem(DISTANCE_ITEMS + symbol, entry(distances, symbol), 0, 0);
}

// @inline
function codeItem(item: i32, code: i32, extra: i32, extraBits: i32): void {
  setEntry(items, item, (withExtra(code, extra, extraBits) << 8) | ((code >> 16) + extraBits));
}

/** After the code come the lowest bits of `extra`. */
// @inline
function withExtra(code: i32, extra: i32, extraBits: i32): i32 {
  return (code & 0xffff) | ((extra & ((1 << extraBits) - 1)) << (code >> 16));
}

/** A shift reads only the lowest six bits of its count, so whole entries can be added up for it. */
// @inline
function putTokens(tokens: usize, end: usize, hasFour: bool): void {
  let at = out;
  let bits = heldBits;
  let count = heldCount;
  for (; tokens < end; tokens += 8) {
    const first = itemAt(tokens);
    const second = itemAt(tokens + 2);
    const third = itemAt(tokens + 4);
    const fourth = hasFour ? itemAt(tokens + 6) : 0;
    const lastTwo = hasFour ? (third >> 8) | ((fourth >> 8) << third) : third >> 8;
    bits |= ((first >> 8) | (((second >> 8) | (lastTwo << second)) << first)) << count;
    count += first + second + third + fourth;
    store<u64>(at, bits);
    at += (<usize>(count & 56)) >> 3;
    bits >>= count & 56;
    count &= 7;
  }
  out = at;
  heldBits = bits;
  heldCount = count;
}

// @inline
function itemAt(at: usize): u64 {
  return <u64>load<u32>((<usize>load<u16>(at)) << 2, items);
}

/** Counts a symbol, or writes it. */
// @inline
function putSymbol(table: usize, symbol: i32, extra: i32, extraBits: i32, writes: bool): void {
  if (writes) put(<u64>withExtra(entry(table, symbol), extra, extraBits), (entry(table, symbol) >> 16) + extraBits);
  else addToEntry(table, symbol, 1);
}

// @inline
function put(bits: u64, count: i32): void {
  const all = heldBits | (bits << heldCount);
  const total = heldCount + <u64>count;
  const at = out;
  store<u64>(at, all);
  out = at + <usize>(total >> 3);
  heldBits = all >> (total & 56);
  heldCount = total & 7;
}

function putHeader(isLast: bool): void {
  putCodeLengths(false);
  makeCodes(codeLengths, LENGTH_SYMBOLS, 7);
  put(isLast ? 5 : 4, 3);
  put(LITERAL_SYMBOLS - 257, 5);
  put(DISTANCE_SYMBOLS - 1, 5);
  put(LENGTH_SYMBOLS - 4, 4);
  for (let i = 0; i < LENGTH_SYMBOLS; i++) put(entry(codeLengths, load<u8>(CODE_LENGTH_ORDER + i)) >> 16, 3);
  putCodeLengths(true);
}

function putCodeLengths(writes: bool): void {
  const count = LITERAL_SYMBOLS + DISTANCE_SYMBOLS;
  for (let symbol = 0; symbol < count;) {
    let zeros = 0;
    while (zeros < 138 && symbol + zeros < count && entry(literals, symbol + zeros) == 0) zeros++;
    if (zeros >= 11) putSymbol(codeLengths, MANY_ZEROS, zeros - 11, 7, writes);
    else if (zeros >= 3) putSymbol(codeLengths, FEW_ZEROS, zeros - 3, 3, writes);
    else putSymbol(codeLengths, entry(literals, symbol) >> 16, 0, 0, writes);
    symbol += zeros >= 3 ? zeros : 1;
  }
}
