/* Where each fact lies in a speck's record of 32-bit words. This file is compiled into the paint kernel too. */

export const SPECK_COLUMN = 0;
export const SPECK_ROW = 1;
export const SPECK_COLOR = 2;
export const SPECK_STYLE = 3;
/** A float: the sum of the primitives' inks. */
export const SPECK_INK = 4;
/** A float: the mean, by length, of their pens' widths, or for fills of their `thinWidths`. */
export const SPECK_WIDTH = 5;
export const SPECK_WORDS = 6;
