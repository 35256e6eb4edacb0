import { alphaOf, withAlpha, type Color } from '../base/color.js';
import { IDENTITY, meanScale, multiply, scaling, transformPoint, type Matrix } from '../geometry/matrix.js';
import { unitsPer } from '../geometry/units.js';
import type { PictureOptions } from '../options/table.js';
import type { Scene } from '../scene/scene.js';
import type { Sheet } from '../scene/sheet.js';
import { DEFAULT_MITER_LIMIT, type Brush, type Dash, type Pen } from '../scene/style.js';
import type { Frame } from '../view/frame.js';
import type { DeviceBrush, DeviceDash, DeviceImage, DevicePen } from './device.js';
import { Palette } from './palette.js';

export const HAIRLINE_PEN: DevicePen = {
  width: 0,
  matrix: IDENTITY,
  millimetres: undefined,
  startCap: 'butt',
  endCap: 'butt',
  dashStartCap: 'butt',
  dashEndCap: 'butt',
  join: 'miter',
  miterLimit: DEFAULT_MITER_LIMIT,
  dash: undefined,
};

const SCREEN_PIXELS_PER_MM = unitsPer('px', 'mm');

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** From millimetres of lineweight to pixels. */
export function plotMatrixOf({ unitsPerMm }: Sheet, { matrix, pixelRatio }: Frame): Matrix {
  return unitsPerMm ? multiply(matrix, scaling(unitsPerMm)) : scaling(SCREEN_PIXELS_PER_MM * pixelRatio);
}

/** Settles a scene's pens and brushes for one picture. */
export class DeviceStyles {
  readonly palette: Palette;
  readonly plotMatrix: Matrix;
  private readonly scene: Scene;
  private readonly frame: Frame;
  private readonly dashScale: number;
  private readonly plotScale: number;
  private readonly lineweights: boolean;
  private readonly images = new Map<number, DeviceImage>();
  private source: Pen | undefined = undefined;
  private readonly current: Mutable<DevicePen> = { ...HAIRLINE_PEN };

  constructor(scene: Scene, sheet: Sheet, options: PictureOptions, frame: Frame) {
    this.scene = scene;
    this.frame = frame;
    this.dashScale = sheet.dashScale ?? 1;
    this.palette = new Palette(sheet, options);
    this.lineweights = options.lineweights !== 'off';
    this.plotMatrix = plotMatrixOf(sheet, frame);
    this.plotScale = meanScale(this.plotMatrix);
  }

  color(color: Color, role: 'line' | 'fill' | 'text', opacity: number): Color {
    const { palette } = this;
    const shown = palette.isOriginal ? color : palette[role](color);
    return opacity === 1 ? shown : withAlpha(shown, alphaOf(shown) * opacity);
  }

  /** How wide a pen of width 1 is drawn, on average over all directions, where a shape is drawn at `scale`. */
  pixelsPerWidth(source: Pen | undefined, scale: number): number {
    const unit = source?.widthUnit;
    if (!this.lineweights && unit !== 'geometry') return 0;
    return unit === 'plot' ? this.plotScale : scale;
  }

  /** The result is reused by the next call. */
  pen(source: Pen | undefined, width: number, matrix: Matrix, dashed: boolean): DevicePen {
    const pen = this.current;
    if (source !== this.source) {
      this.source = source;
      pen.startCap = source?.startCap ?? 'butt';
      pen.endCap = source?.endCap ?? 'butt';
      pen.dashStartCap = source?.dashStartCap ?? 'butt';
      pen.dashEndCap = source?.dashEndCap ?? 'butt';
      pen.join = source?.join ?? 'miter';
      pen.miterLimit = source?.miterLimit ?? DEFAULT_MITER_LIMIT;
    }
    const unit = source?.widthUnit;
    pen.width = width > 0 && (this.lineweights || unit === 'geometry') ? width : 0;
    pen.matrix = unit === 'plot' ? this.plotMatrix : matrix;
    pen.millimetres = unit === 'plot' && this.lineweights ? width : undefined;
    pen.dash = dashed && source?.dash ? this.dash(source.dash, pen, matrix) : undefined;
    return pen;
  }

  brush(brush: Brush, matrix: Matrix): DeviceBrush {
    switch (brush.kind) {
      case 'hatch': {
        const { families, lineweight = 0, screen } = brush;
        const width = this.lineweights ? lineweight * this.plotScale : 0;
        return { kind: 'hatch', families, matrix: screen ? this.onScreen(matrix, -1) : matrix, width };
      }
      case 'image': {
        const placed = multiply(brush.screen ? this.onScreen(matrix, 1) : matrix, brush.matrix);
        return { kind: 'image', image: this.image(brush.image), matrix: placed, repeat: brush.repeat ?? false };
      }
      default: {
        const { palette } = this;
        const shaded = (color: Color): Color => palette.shade(color);
        const stops = !palette.isGray
          ? brush.stops
          : brush.stops.map(({ offset, color }) => ({ offset, color: shaded(color) }));
        return { ...brush, stops, matrix: multiply(matrix, brush.matrix) };
      }
    }
  }

  image(id: number): DeviceImage {
    let image = this.images.get(id);
    if (!image) this.images.set(id, (image = { levels: this.scene.image(id), gray: this.palette.isGray }));
    return image;
  }

  /** From screen pixels, measured from a point in local coordinates, to device pixels. */
  onScreen(matrix: Matrix, yDirection: 1 | -1, x: number = 0, y: number = 0): Matrix {
    const { pixelRatio } = this.frame;
    return [pixelRatio, 0, 0, yDirection * pixelRatio, ...transformPoint(matrix, x, y)];
  }

  private dash({ lengths, unit, offset = 0, fit }: Dash, pen: DevicePen, matrix: Matrix): DeviceDash {
    let scale = 1;
    if (unit === 'screen') scale = this.frame.pixelRatio;
    else if (unit === 'sheet') scale = (this.dashScale * meanScale(this.frame.matrix)) / meanScale(matrix);
    else if (unit === 'width')
      scale = Math.max(pen.width * meanScale(pen.matrix), this.frame.pixelRatio) / meanScale(matrix);
    return {
      lengths: scale === 1 ? lengths : lengths.map((length) => length * scale),
      offset: offset * scale,
      inPixels: unit === 'screen',
      fit,
    };
  }
}
