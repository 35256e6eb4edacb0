/*
 * Fine lines and specks reach a raster device as a run of numbers, so that no call is made for each. A mark starts with
 * its kind, its colour as a signed number, and the true width of its pen. Lengths are pixels. This file is compiled
 * into the paint kernel too.
 */

/** Then a count, and that many x, y pairs. One point is a dot. */
export const LINE_MARK = 0;
/** Then the centre, the two half-axes as vectors, and the start and sweep of the angle. */
export const ARC_MARK = 1;
/** Then its centre, the side (0 to 1) of the square that it spreads over, and its ink, signed as in the scene. For a fill, the width is its `thinWidths`. */
export const SPECK_MARK = 2;

export const LINE_HEADER_LENGTH = 4;
export const ARC_LENGTH = 11;
export const SPECK_LENGTH = 7;

/**
 * Merged specks take the whole batch. It then starts with the scale from their list to pixels, the side of their cells
 * and the matrix from column and row to pixels. Their records follow, as they are in the scene.
 */
export const CELLS_HEADER_LENGTH = 8;
/** What their styles come to is kept in so many slots of 32-bit words: the style, a stamp, and its pixels for a width of 1. */
export const STYLE_SLOTS = 256;
export const SLOT_WORDS = 4;
/** In place of those pixels. */
export const NOT_SHOWN = -1;

/** The numbers in a batch. */
export const MARKS_CAPACITY = 4096;
/** A larger arc costs less when only its part in the window is followed. */
export const LARGEST_ARC_MARK = 64;
