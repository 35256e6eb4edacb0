import { FlatDevice } from '../../paint/flat-device.js';
import type { Color } from '../../scene/color.js';
import { PixelSurface } from './pixel-surface.js';

/** The shared core, painting on our own pixels. */
export class RasterDevice extends FlatDevice {
  readonly pixels: PixelSurface;

  constructor(width: number, height: number) {
    const pixels = new PixelSurface(width, height);
    super(pixels, [0, 0, width, height]);
    this.pixels = pixels;
  }

  speck(x: number, y: number, size: number, amount: number, ofLines: boolean, color: Color): void {
    this.pixels.speck(x, y, size, amount, ofLines, color);
  }
}
