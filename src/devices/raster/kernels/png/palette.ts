/** What `placeOf` gives for one colour too many. */
export const FULL = 256;
const SLOT_BITS = 11;
const palette = memory.data(4 * FULL, 16);
/** An open hash table of places in the palette, each plus one. */
const slots = memory.data(2 << SLOT_BITS, 16);
let colorCount = 0;

export function paletteAt(): usize {
  return palette;
}

export function paletteSize(): i32 {
  return colorCount;
}

export function forgetPalette(): void {
  memory.fill(slots, 0, 2 << SLOT_BITS);
  colorCount = 0;
}

// @inline
export function placeOf(color: u32): i32 {
  let slot = (color * 0x9e3779b1) >> (32 - SLOT_BITS);
  let place = <i32>load<u16>(slots + (slot << 1)) - 1;
  while (place >= 0 && load<u32>(palette + ((<usize>place) << 2)) != color) {
    slot = (slot + 1) & ((1 << SLOT_BITS) - 1);
    place = <i32>load<u16>(slots + (slot << 1)) - 1;
  }
  if (place >= 0) return place;
  if (colorCount == FULL) return FULL;
  store<u32>(palette + ((<usize>colorCount) << 2), color);
  store<u16>(slots + (slot << 1), ++colorCount);
  return colorCount - 1;
}
