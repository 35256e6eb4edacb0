/* A band's pixels as the rows of a PNG, for their checksum: each a filter byte of 0, and then the pixels' bytes. */

/** False if some pixel is not opaque. */
export function toRgbRows(pixels: usize, width: i32, height: i32, rows: usize): bool {
  let common = i32x4.splat(-1);
  for (let row = 0; row < height; row++) {
    store<u8>(rows++, 0);
    let rest = width;
    for (; rest >= 4; rest -= 4, pixels += 16, rows += 12) {
      const four = v128.load(pixels);
      common = v128.and(common, four);
      v128.store(rows, i8x16.shuffle(four, four, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0));
    }
    for (; rest > 0; rest--, pixels += 4, rows += 3) {
      common = v128.and(common, v128.load32_splat(pixels));
      store<u32>(rows, load<u32>(pixels));
    }
  }
  return i32x4.all_true(i32x4.eq(i32x4.shr_u(common, 24), i32x4.splat(255)));
}

export function toRgbaRows(pixels: usize, width: i32, height: i32, rows: usize): i32 {
  const rowBytes = (<usize>width) << 2;
  for (let row = 0; row < height; row++, pixels += rowBytes, rows += rowBytes) {
    store<u8>(rows++, 0);
    memory.copy(rows, pixels, rowBytes);
  }
  return 4;
}
