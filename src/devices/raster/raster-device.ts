import { FlatDevice } from '../../paint/flat-device.js';
import type { SpeckBatch } from '../../paint/speck-batch.js';
import { PixelSurface } from './pixel-surface.js';

/** The shared core, painting on our own pixels. */
export class RasterDevice extends FlatDevice {
  readonly pixels: PixelSurface;

  constructor(width: number, height: number) {
    const pixels = new PixelSurface(width, height);
    super(pixels, [0, 0, width, height]);
    this.pixels = pixels;
  }

  specks(batch: SpeckBatch): void {
    this.pixels.specks(batch);
  }
}
