import { alphaOf, lumaOf, type Color } from '../../base/color.js';
import type { Box } from '../../geometry/box.js';
import { transformPoint, type Matrix } from '../../geometry/matrix.js';
import { FlatPath } from '../../paint/core/flat-path.js';
import type { DeviceClip, Ink } from '../../paint/device.js';
import type { Surface } from '../../paint/flat-device.js';
import { MarkBatch } from '../../paint/mark-batch.js';
import { MARKS_CAPACITY, SLOT_WORDS, STYLE_SLOTS } from '../../paint/marks.js';
import type { Blend, FillRule } from '../../scene/style.js';
import { ClipMasks } from './clip-masks.js';
import * as Mode from './kernel-modes.js';
import { fillLines } from './line-outline.js';
import { pack, packOpaque, type Packed } from './packed-color.js';
import { loadPaintKernel, type PaintKernel } from './paint-kernel.js';
import type { Pixels } from './pixels.js';
import { Scanner } from './scanner.js';
import { NO_SHADE, gradientShader, imageShader, triangleShader, type Shader } from './shaders.js';

const BLENDS: Readonly<Record<Blend, number>> = {
  normal: Mode.NORMAL,
  clear: Mode.NORMAL,
  multiply: Mode.MULTIPLY,
  screen: Mode.SCREEN,
  darken: Mode.DARKEN,
  lighten: Mode.LIGHTEN,
  difference: Mode.DIFFERENCE,
};
const COAT_STEP = 512;
const LAST_COAT = 2 ** 30 - COAT_STEP;

/** A picture, which lasts until its surface begins another. */
export interface Painted extends Pixels {
  /** Nothing was painted on it. One for which this is false may still be blank. */
  readonly isBlank: boolean;
}

/** A rectangle of pixels in the memory of the paint kernel, whose loops paint it. */
export class PixelSurface implements Surface {
  readonly marks: MarkBatch;
  /** Whether there may be fine ink for a fill to cover. */
  hasInk = false;
  private readonly kernel: PaintKernel;
  private readonly scanner: Scanner;
  private readonly clips: ClipMasks;
  private readonly data: Uint8Array;
  private readonly shades: Int32Array;
  private shader: Shader = NO_SHADE;
  private background: Color = 0;
  private isFilled = false;
  /** All opaque fills of one colour are one coat, so those that abut show no seam. */
  private readonly fillCoats = new Map<Packed, number>();
  private newestCoat = 0;
  private meshColors: Int32Array | undefined = undefined;

  /** With a `target` of `VEIL`, fills only cover the fine ink, and `finish` is given what another painter made of them. */
  constructor(
    readonly width: number,
    readonly height: number,
    private readonly target: number = Mode.PAINT,
  ) {
    const kernel = (this.kernel = loadPaintKernel(width, height, (row, column, count) => {
      const { shader, shades } = this;
      for (let i = 0; i < count; i++) shades[i] = shader(column + i, row);
    }));
    const { buffer } = kernel.memory;
    this.marks = new MarkBatch({
      numbers: new Float64Array(buffer, kernel.numbersAt(), MARKS_CAPACITY),
      styleSlots: new Int32Array(buffer, kernel.styleSlotsAt(), SLOT_WORDS * STYLE_SLOTS),
      inkMarks: (length) => {
        this.hasInk = true;
        kernel.inkMarks(length);
      },
      inkCells: (from, to, stamp) => {
        this.hasInk = true;
        return kernel.inkCells(from, to, stamp);
      },
    });
    this.scanner = new Scanner(kernel);
    this.clips = new ClipMasks(width, height, kernel, this.scanner);
    this.data = new Uint8Array(buffer, kernel.pixelsAt(), 4 * width * height);
    this.shades = new Int32Array(buffer, kernel.shadesAt(), width + 2 * Mode.APRON);
  }

  /** `view` is where the sheet's view lies, in pixels. */
  begin(background: Color, view?: Box): void {
    const { kernel } = this;
    // A picture that was cancelled may have left some.
    this.marks.length = 0;
    if (this.hasInk) kernel.settleInk(0);
    this.hasInk = this.isFilled = false;
    this.background = background;
    this.fillCoats.clear();
    this.clips.set(undefined);
    kernel.clear(pack(background));
    kernel.setViewEdges(view ? view[2] : NaN, view ? view[3] : NaN);
  }

  finish(fills?: Uint8Array | Uint8ClampedArray): Painted {
    const { kernel, width, height, data } = this;
    const isOpaque = alphaOf(this.background) === 255 ? 1 : 0;
    this.setClip(undefined);
    if (fills) {
      data.set(fills);
      kernel.fromPicture(isOpaque);
    }
    const wasInked =
      this.hasInk && kernel.settleInk(alphaOf(this.background) < 128 ? 255 : lumaOf(this.background)) !== 0;
    kernel.toPicture(isOpaque);
    this.hasInk = false;
    // An image's shader holds its scene.
    this.shader = NO_SHADE;
    return { width, height, data, isBlank: !wasInked && !this.isFilled };
  }

  setClip(clip: DeviceClip | undefined): void {
    this.marks.flush();
    this.clips.set(clip);
  }

  fill(path: FlatPath, rule: FillRule, ink: Ink, thinWidth: number): void {
    const isThin = isThinFill(thinWidth, ink);
    if (!this.takePaint(ink, shaderOf(ink), isThin)) return;
    this.scanner.scan(path, false);
    if (isThin) this.kernel.boostThinFill(ink.color | 0, thinWidth, this.target);
    this.kernel.sweep(rule === 'evenodd' ? 1 : 0, this.target);
  }

  fillOutline(path: FlatPath, ink: Ink): void {
    if (!this.takePaint(ink, shaderOf(ink), false)) return;
    this.scanner.scan(path, true);
    this.kernel.sweep(0, this.target);
  }

  lines(path: FlatPath, width: number, ink: Ink): void {
    const { marks, kernel } = this;
    const { color, blend } = ink;
    if (ink.brush || ink.aliased || (blend === 'clear' && alphaOf(color) < 255))
      return fillLines(this, path, width, ink);
    if (blend === 'normal') return marks.addLines(path, color, width);
    marks.flush();
    kernel.setPenBlend(BLENDS[blend]);
    marks.addLines(path, color, width);
    marks.flush();
    kernel.setPenBlend(Mode.NORMAL);
  }

  /** Each triangle colours every pixel that it touches, and then all are filled as one shape from those colours. */
  mesh(corners: ArrayLike<number>, matrix: Matrix, ink: Ink): void {
    const stride = this.width + 2 * Mode.APRON;
    const colors = (this.meshColors ??= new Int32Array(stride * (this.height + 2 * Mode.APRON)));
    const origin = Mode.APRON * (stride + 1);
    const one = new FlatPath(),
      all = new FlatPath();
    this.marks.flush();
    for (let at = 0; at + 9 <= corners.length; at += 9) {
      const triangle = [at, at + 3, at + 6].flatMap((i) => [
        ...transformPoint(matrix, corners[i], corners[i + 1]),
        corners[i + 2],
      ]);
      const [x0, y0, , x1, y1, , x2, y2] = triangle;
      const area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
      if (area === 0) continue;
      for (const path of [one.reset(), all]) {
        for (const corner of area > 0 ? [0, 3, 6] : [0, 6, 3]) path.add(triangle[corner], triangle[corner + 1]);
        path.endSubpath();
      }
      const shader = triangleShader(triangle);
      this.shader = (x, y) => (colors[origin + y * stride + x] = shader(x, y));
      this.scanner.scan(one, true);
      this.kernel.sweep(0, Mode.VISIT);
    }
    if (!this.takePaint(ink, (x, y) => colors[origin + y * stride + x], false)) return;
    this.scanner.scan(all, true);
    this.kernel.sweep(0, this.target);
  }

  /** Gets ready for a fill. False if it would do nothing here. */
  private takePaint({ color, blend, aliased }: Ink, shader: Shader | undefined, addsInk: boolean): boolean {
    this.marks.flush();
    this.isFilled = true;
    if (addsInk) this.hasInk = true;
    if (this.target === Mode.VEIL && !this.hasInk) return false;
    const clears = blend === 'clear';
    const pixel = clears ? pack(this.background) : packOpaque(color);
    const alpha = clears ? 255 : alphaOf(color);
    const isShaded = shader !== undefined && !clears;
    const coat = alpha === 255 && !isShaded && BLENDS[blend] === Mode.NORMAL ? this.coatOf(pixel) : this.newCoat();
    this.shader = shader ?? NO_SHADE;
    this.kernel.setPaint(pixel, alpha, BLENDS[blend], coat, isShaded ? 1 : 0, aliased ? 1 : 0);
    return true;
  }

  private coatOf(pixel: Packed): number {
    let coat = this.fillCoats.get(pixel);
    if (coat === undefined) this.fillCoats.set(pixel, (coat = this.newCoat()));
    return coat;
  }

  private newCoat(): number {
    if (this.newestCoat === LAST_COAT) {
      this.kernel.forgetCoats();
      this.fillCoats.clear();
      this.newestCoat = 0;
    }
    return (this.newestCoat += COAT_STEP);
  }
}

/** Whether a fill gets the tone of a fine line. A surface that only veils then takes all of it as fine ink. */
export function isThinFill(thinWidth: number, { blend, brush, aliased }: Ink): boolean {
  return thinWidth > 0 && thinWidth < 1 && blend === 'normal' && !brush && !aliased;
}

function shaderOf({ brush }: Ink): Shader | undefined {
  if (!brush || brush.kind === 'hatch') return undefined;
  return brush.kind === 'image' ? imageShader(brush.image, brush.matrix, brush.repeat) : gradientShader(brush);
}
