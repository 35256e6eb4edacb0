import { LRUCache } from 'lru-cache';
import type { Color } from '../../base/color.js';
import type { Box } from '../../geometry/box.js';
import { FlatDevice, type Surface } from '../../paint/flat-device.js';
import { backgroundOf } from '../../paint/palette.js';
import { replay, type ReplayControl } from '../../paint/replay.js';
import type { PictureOptions } from '../../options/table.js';
import type { Scene } from '../../scene/scene.js';
import { cropFrame, type Frame } from '../../view/frame.js';
import type { Painted } from './pixel-surface.js';
import type { Pixels } from './pixels.js';

/** A surface that makes one picture after another. */
export interface PictureSurface extends Surface {
  begin(background: Color, view?: Box): void;
  finish(): Painted;
}

interface Easel {
  readonly surface: PictureSurface;
  readonly device: FlatDevice;
  readonly pixelCount: number;
}

/** A larger picture is painted in bands, to bound the working memory, which is about 50 bytes a pixel. */
export const BAND_PIXELS = 1024 * 1024;
/** Surfaces are kept for the next picture of their size: enough for both sizes of tile, and a thumbnail. */
const KEPT_PIXELS = 600_000;
const KEPT_SURFACES = 6;

/** Paints pictures on one kind of surface. */
export class Rasterizer {
  private readonly easels = new LRUCache<number, Easel>({
    max: KEPT_SURFACES,
    maxSize: KEPT_PIXELS,
    sizeCalculation: ({ pixelCount }) => pixelCount,
  });
  /** One too large to keep still serves the next strip, unless its memory has been wanted meanwhile. */
  private newest: { readonly key: number; readonly easel: WeakRef<Easel> } | undefined;

  constructor(private readonly makeSurface: (width: number, height: number) => PictureSurface) {}

  /** The pixels may belong to a surface, and last only until the next picture. */
  paint(scene: Scene, sheetIndex: number, options: PictureOptions, frame: Frame, control?: ReplayControl): Painted {
    const { width, height } = frame;
    const background = backgroundOf(scene.sheet(sheetIndex), options);
    const bandHeight = Math.ceil(height / Math.ceil((width * height) / BAND_PIXELS));
    const { surface, device } = this.easelFor(width, bandHeight);
    const paintBand = (band: Frame): Painted => {
      surface.begin(background, band.view);
      replay(scene, sheetIndex, options, band, device, control);
      return surface.finish();
    };
    if (bandHeight === height) return paintBand(frame);
    const data = new Uint8Array(4 * width * height);
    for (let top = 0; top < height; top += bandHeight) {
      const band = paintBand(cropFrame(frame, 0, top, width, bandHeight));
      data.set(band.data.subarray(0, 4 * width * (height - top)), 4 * width * top);
    }
    return { width, height, data, isBlank: false };
  }

  /** The pixels are the caller's own. */
  pixels(...picture: Parameters<Rasterizer['paint']>): Pixels {
    const { width, height, data } = this.paint(...picture);
    return { width, height, data: data.length === data.buffer.byteLength ? data : data.slice() };
  }

  private easelFor(width: number, height: number): Easel {
    const key = width * BAND_PIXELS + height;
    let easel = this.easels.get(key) ?? (this.newest?.key === key ? this.newest.easel.deref() : undefined);
    if (!easel) {
      const surface = this.makeSurface(width, height);
      easel = { surface, device: new FlatDevice(surface, [0, 0, width, height]), pixelCount: width * height };
      this.easels.set(key, easel);
      this.newest = { key, easel: new WeakRef(easel) };
    }
    return easel;
  }
}
