/*
 * A primitive that fits inside a pixel is painted as a speck, from its stored ink alone:
 * a line's length if positive, a fill's area if negative, 0 for a dot, and NaN for what must always be drawn in full.
 * Ink adds up, so specks that share a pixel can be merged beforehand and give the same tone.
 */

/** Ink in pixels that a primitive leaves at any distance, so that nothing vanishes. */
const LINE_FLOOR = 0.25;
const FILL_FLOOR = 0.12;
const DOT_FLOOR = 4;

export function floorOf(ink: number): number {
  return ink > 0 ? LINE_FLOOR : ink < 0 ? FILL_FLOOR : DOT_FLOOR;
}

/** A stored ink in other units, where a length is `scale` times as long. */
export function scaleInk(ink: number, scale: number): number {
  return ink > 0 ? ink * scale : ink * scale * scale;
}
