/* Numbers that the paint kernel and its callers share. This file is compiled into both. */

/** A surface paints this many pixels round its picture too, since a pixel's tone depends on its neighbours. */
export const APRON = 2;

export const NORMAL = 0;
export const MULTIPLY = 1;
export const SCREEN = 2;
export const DARKEN = 3;
export const LIGHTEN = 4;
export const DIFFERENCE = 5;

/** What a sweep does with the pixels of a polygon. */
export const PAINT = 0;
/** Covers the fine ink there, and leaves the pixels to another painter. */
export const VEIL = 1;
export const MASK = 2;
/** Only asks for their shades. */
export const VISIT = 3;

/** Pixels on each side of the picture: the apron, and room to read whole vectors past it. The kernel's coordinates include it. */
export const MARGIN = 4;
