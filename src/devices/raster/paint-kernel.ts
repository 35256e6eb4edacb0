import type { Kernel } from '../../base/web-assembly.js';
import { loadKernel } from './load-kernel.js';
import type { Packed } from './packed-color.js';

/** Enough for what `allocate` takes. */
const BYTES_A_PIXEL = 52;
const MOST_SPARE_COLUMNS = 44;
const SPARE_ROWS = 9;

/** The exports of `kernels/paint/`, where each is described. An instance holds one surface. */
export interface PaintKernel extends Kernel {
  allocate(width: number, height: number): void;
  numbersAt(): number;
  styleSlotsAt(): number;
  pixelsAt(): number;
  shadesAt(): number;
  maskRowAt(row: number): number;

  clear(background: Packed): void;
  setScissor(left: number, top: number, right: number, bottom: number, isMasked: number): void;
  setViewEdges(x: number, y: number): void;

  setPenBlend(blend: number): void;
  inkMarks(length: number): void;
  inkCells(from: number, to: number, stamp: number): number;
  settleInk(paperLuma: number): number;

  setPaint(pixel: Packed, alpha: number, blend: number, coat: number, isShaded: number, isAliased: number): void;
  forgetCoats(): void;
  beginPolygon(isSampled: number): void;
  boostThinFill(color: number, width: number, target: number): void;
  addEdges(count: number): void;
  sweep(isEvenOdd: number, target: number): number;

  toPicture(isOpaque: number): void;
  fromPicture(isOpaque: number): void;
}

/** `shade` is to put the colours of some pixels of a row at `shadesAt`. */
export function loadPaintKernel(
  width: number,
  height: number,
  shade: (row: number, column: number, count: number) => void,
): PaintKernel {
  const bytes = BYTES_A_PIXEL * (width + MOST_SPARE_COLUMNS) * (height + SPARE_ROWS);
  const kernel = loadKernel<PaintKernel>('paint', bytes, { compositor: { shade } });
  kernel.allocate(width, height);
  return kernel;
}
