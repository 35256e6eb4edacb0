export const SPECK_BATCH_SIZE = 512;

/** Shapes that fit inside a pixel, gathered in paint order so that no call is made for each. */
export class SpeckBatch {
  count = 0;
  /**
   * For each, in pixels: the x and y of its centre, the side (0 to 1) of the square that it spreads over, and its ink,
   * signed as in the scene.
   */
  readonly numbers = new Float64Array(4 * SPECK_BATCH_SIZE);
  /** As signed numbers. */
  readonly colors = new Int32Array(SPECK_BATCH_SIZE);
}
