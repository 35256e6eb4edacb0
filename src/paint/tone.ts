/*
 * No line is thinner than a pixel, so from afar crowded detail would add up to a black blot. Small shapes therefore have
 * a strength below 1: however many overlap, they take a pixel only that share of the way from the paper to their colour.
 */

export const SPECK_STRENGTH = 0.6;
/** In pixels. Strength rises evenly from the first extent to the second, so tone does not jump between zooms. */
const SPECK_STRENGTH_EXTENT = 2;
export const FULL_STRENGTH_EXTENT = 6;

/** However small, a shape alone on the paper takes its pixel this share of the way to its colour. */
export const FAINTEST_SPECK = 0.24;

/** In pixels to the em. Smaller text is drawn as a bar, with this much ink for each pixel of its height. */
export const SMALLEST_TEXT = 2;
export const BARRED_TEXT_DENSITY = 0.16;

/** A dot has no extent at any zoom, and keeps its full strength. */
export function strengthOf(extent: number): number {
  if (extent >= FULL_STRENGTH_EXTENT || extent === 0) return 1;
  if (extent <= SPECK_STRENGTH_EXTENT) return SPECK_STRENGTH;
  const rise = (extent - SPECK_STRENGTH_EXTENT) / (FULL_STRENGTH_EXTENT - SPECK_STRENGTH_EXTENT);
  return SPECK_STRENGTH + (1 - SPECK_STRENGTH) * rise;
}

/** The share of a pixel that so many pixels of ink cover. Painting two amounts in turn equals painting their sum. */
export function coverageOf(amount: number): number {
  return 1 - Math.exp(-1.25 * amount);
}
