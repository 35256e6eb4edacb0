/*
 * Cuts a band into tokens: a pixel, or some pixels that repeat earlier ones. A token is four 16-bit items of the table
 * in `deflate.ts`, whichever it is, so that no loop has to guess a branch on what the picture holds.
 */
import { DISTANCE_ITEMS, LENGTH_ITEMS, LONGEST_MATCH, NO_ITEM, RAW_ITEMS, SHORTEST_MATCH } from './deflate';
import { FULL, forgetPalette, placeOf } from './palette';

/** Deflate's reach, in bytes. */
const WINDOW = 32768;
/** So many bits of a mask come with one read, wherever they start. */
const SURE_BITS = 56;
const SLOT_BITS = 11;
/** For each hash of a colour, or with a palette of two: where it was last, among the pixels and in the rows. */
const lastSeen = memory.data(8 << SLOT_BITS, 16);
const FILTER_TOKEN: u64 = ((<u64>NO_ITEM) << 16) | ((<u64>NO_ITEM) << 32) | ((<u64>NO_ITEM) << 48);

/** A bit for each pixel of the row in hand, set where it is the same as that neighbour. */
let likeLeft: usize = 0;
let likeAbove: usize = 0;

/** Each needs a bit for each pixel of a row, and some slack. */
export function setMasks(one: usize, other: usize): void {
  likeLeft = one;
  likeAbove = other;
}

/** Gives where the tokens end, or 0 if there are too many colours. With one channel it writes the rows too. */
export function tokenize(pixels: usize, width: i32, height: i32, channels: i32, rows: usize, out: usize): usize {
  if (channels == 1) {
    forgetPalette();
    memory.fill(lastSeen, 0, 8 << SLOT_BITS);
  } else
    for (let at: usize = 0; at < <usize>(8 << SLOT_BITS); at += 8) store<i64>(at, (<i64>(-2 * WINDOW)) << 32, lastSeen);
  const rowBytes = width * channels + 1;
  for (let row = 0, lastRow = out; row < height && out != 0; row++, pixels += (<usize>width) << 2) {
    compareRow(pixels, width, row > 0 && rowBytes <= WINDOW);
    // In a full row, looking for longer repeats takes more time than its few bytes are worth.
    const looksFurther = (row & 15) == 0 || <i32>(out - lastRow) < (8 * width) / 3;
    store<u64>((lastRow = out), FILTER_TOKEN);
    if (channels == 1) out = tokenizeIndexed(pixels, width, rows + row * rowBytes + 1, out + 8);
    else if (channels == 4) out = tokenizeColors(pixels, width, 4, true, row * rowBytes, out + 8);
    else if (looksFurther) out = tokenizeColors(pixels, width, 3, true, row * rowBytes, out + 8);
    else out = tokenizeColors(pixels, width, 3, false, row * rowBytes, out + 8);
  }
  return out;
}

function compareRow(pixels: usize, width: i32, seesAbove: bool): void {
  const above = pixels - (seesAbove ? (<usize>width) << 2 : 0);
  const toLeft = likeLeft;
  const toAbove = likeAbove;
  for (let at: usize = 0, end = (<usize>(width + 7)) >> 3; at < end; at += 2) {
    const from = pixels + (at << 5);
    store<u16>(toLeft + at, sameOfSixteen(from, from - 4));
    store<u16>(toAbove + at, seesAbove ? sameOfSixteen(from, above + (at << 5)) : 0);
  }
  // No run starts before its row, or goes past it.
  const last = <usize>(width >> 3);
  store<u8>(toLeft, load<u8>(toLeft) & 0xfe);
  store<u8>(toLeft + last, (<i32>load<u8>(toLeft + last)) & ~(1 << (width & 7)));
  store<u8>(toAbove + last, (<i32>load<u8>(toAbove + last)) & ~(1 << (width & 7)));
}

// @inline
function sameOfSixteen(one: usize, other: usize): i32 {
  const first = i32x4.eq(v128.load(one), v128.load(other));
  const second = i32x4.eq(v128.load(one, 16), v128.load(other, 16));
  const third = i32x4.eq(v128.load(one, 32), v128.load(other, 32));
  const fourth = i32x4.eq(v128.load(one, 48), v128.load(other, 48));
  return i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(first, second), i16x8.narrow_i32x4_s(third, fourth)));
}

/** How many bits are set from a column on. It is only sure to be right below `SURE_BITS`. */
// @inline
function runAt(mask: usize, column: i32): i32 {
  return <i32>ctz(~(load<u64>(mask + (column >> 3)) >> (<u64>(column & 7))));
}

// @inline
function longRunAt(mask: usize, column: i32, most: i32): i32 {
  let length = 0;
  for (let run = SURE_BITS; run == SURE_BITS && length < most; length += run)
    run = min(SURE_BITS, runAt(mask, column + length));
  return min(length, most);
}

// @inline
function matchToken(length: i32, distance: i32): u64 {
  const back = distance - 1;
  const bits = 30 - clz(back | 2);
  const high = back >> bits;
  const raw = back - ((high - 1) << bits);
  const offsets =
    (<u64>LENGTH_ITEMS) | ((<u64>DISTANCE_ITEMS) << 16) | ((<u64>RAW_ITEMS) << 32) | ((<u64>NO_ITEM) << 48);
  return offsets + ((<u64>(<u32>(length | ((2 * bits + high) << 16)))) | ((<u64>(<u32>raw)) << 32));
}

/** A pixel like neither neighbour may still repeat the last of its colour, which is shorter to say than its bytes. */
// @inline
function tokenizeColors(
  pixels: usize,
  width: i32,
  channels: i32,
  looksFurther: bool,
  rowStart: i32,
  out: usize,
): usize {
  const rowBytes = width * channels + 1;
  for (let column = 0, toLeft = likeLeft, toAbove = likeAbove; column < width; out += 8) {
    let left = runAt(toLeft, column);
    let above = runAt(toAbove, column);
    if (left + above >= SURE_BITS) {
      left = longRunAt(toLeft, column, LONGEST_MATCH / channels);
      above = longRunAt(toAbove, column, LONGEST_MATCH / channels);
    }
    const at = pixels + ((<usize>column) << 2);
    const pixel = load<u32>(at);
    const slot = (<usize>((pixel * 0x9e3779b1) >> (32 - SLOT_BITS))) << 3;
    const place = rowStart + column * channels;
    const earlier = <usize>load<u32>(slot, lastSeen);
    const same = looksFurther
      ? i32x4.bitmask(i32x4.eq(v128.load(at), v128.load(earlier)))
      : <i32>(load<u32>(earlier) == pixel);
    const sinceSeen = select(place - load<i32>(slot, lastSeen + 4), WINDOW + 1, same & 1);
    store<u32>(slot, <u32>at, lastSeen);
    store<i32>(slot, place, lastSeen + 4);
    let distance = select(rowBytes, select(channels, sinceSeen, left > 0), above > left);
    let length = max(1, max(left, above));
    if (looksFurther && (same | (max(0, length - 3) << 4)) == 15 && sinceSeen <= WINDOW) {
      const repeated = commonLength(at, earlier, sinceSeen, column, width, channels);
      if (repeated > length) distance = sinceSeen;
      length = max(length, repeated);
    }
    const literal = i64x2.extract_lane(v128.load8x8_u(at), 0);
    store<u64>(out, select(literal, matchToken(length * channels, distance), distance > WINDOW));
    column += length;
  }
  return out;
}

function tokenizeIndexed(pixels: usize, width: i32, row: usize, out: usize): usize {
  const aboveToken = matchToken(0, min(WINDOW, width + 1));
  store<u8>(row - 1, 0);
  for (let column = 0, toLeft = likeLeft, toAbove = likeAbove; column < width; out += 8) {
    let left = runAt(toLeft, column);
    let above = runAt(toAbove, column);
    if (left + above >= SURE_BITS) {
      left = longRunAt(toLeft, column, LONGEST_MATCH);
      above = longRunAt(toAbove, column, LONGEST_MATCH);
    }
    const place = placeOf(load<u32>(pixels + ((<usize>column) << 2)));
    if (place == FULL) return 0;
    const run = max(left, above);
    if (run < SHORTEST_MATCH) {
      const repeated = repeatEarlier(pixels + ((<usize>column) << 2), row + column, column, width, out);
      column += repeated;
      if (repeated > 0) continue;
    }
    const length = select(run, 1, run >= SHORTEST_MATCH);
    const match = select(aboveToken, matchToken(0, 1), above > left) + <u64>run;
    store<u64>(out, select(match, FILTER_TOKEN + <u64>place, run >= SHORTEST_MATCH));
    const same = i8x16.splat(<i8>place);
    const fromAbove = i8x16.splat(-(<i8>(above > left)));
    let at = row + column;
    const end = at + length;
    do v128.store(at, v128.bitselect(v128.load(at - width - 1), same, fromAbove));
    while ((at += 16) < end);
    column += length;
  }
  return out;
}

/** Tries the last place that had the same two pixels. Writes the token and the bytes, and gives their number, or 0. */
function repeatEarlier(pixel: usize, byte: usize, column: i32, width: i32, out: usize): i32 {
  const hash = (load<u32>(pixel) * 0x85ebca6b + load<u32>(pixel, 4)) * 0x9e3779b1;
  const slot = (<usize>(hash >> (32 - SLOT_BITS))) << 3;
  const earlier = <usize>load<u32>(slot, lastSeen);
  const distance = <i32>(byte - <usize>load<u32>(slot, lastSeen + 4));
  store<u32>(slot, <u32>pixel, lastSeen);
  store<u32>(slot, <u32>byte, lastSeen + 4);
  if (earlier == 0 || distance > WINDOW) return 0;
  const length = commonLength(pixel, earlier, distance, column, width, 1);
  if (length < SHORTEST_MATCH) return 0;
  store<u64>(out, matchToken(length, distance));
  for (let at = byte, end = byte + length; at < end; at++) store<u8>(at, load<u8>(at - distance));
  return length;
}

/** How many pixels repeat the earlier ones, as a hatch's rows do. `distance` is in the rows' bytes. */
// @inline
function commonLength(pixel: usize, earlier: usize, distance: i32, column: i32, width: i32, channels: i32): i32 {
  // Each row between them has a byte besides its pixels. A match stays within both of its rows.
  const pixelsBack = <i32>((pixel - earlier) >> 2);
  const earlierColumn = column - pixelsBack + (distance - pixelsBack * channels) * width;
  const most = min(LONGEST_MATCH / channels, width - max(column, earlierColumn));
  let length = 0;
  while (length < most && load<u32>(pixel + (length << 2)) == load<u32>(earlier + (length << 2))) length++;
  return length;
}
