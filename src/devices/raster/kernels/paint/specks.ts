/* Inks what is too small to have a shape. */
import { WIDEST_FINE_LINE } from '../../../../paint/tone';
import { topUpInk } from './fine-ink';
import { addHit, hideNothing, mixHits, takePen } from './hits';
import { inkPoint } from './lines';
import { bottom, greatest, least, left, right, stride, top } from './planes';

/** A square that reaches less than this into a pixel is not in it. */
export const SLIVER: f64 = 1e-3;
export const THINNEST: f64 = 1e-12;

export function inkSpeck(color: u32, width: f64, x: f64, y: f64, side: f64, ink: f64): void {
  // A thin fill is a line of its width. Any other is all true ink, as a line a pixel wide is.
  if (ink < 0 && !(width > THINNEST && width < 1)) width = 1;
  takePen(color, width);
  hideNothing();
  if (width > WIDEST_FINE_LINE) return inkHeavyDot(x, y, width / 2);
  let amount = ink > 0 ? ink : ink < 0 ? -ink / width : 1;
  if (width > 1) {
    amount *= width;
    side = width;
  }
  const minX = x - side / 2;
  const minY = y - side / 2;
  const column = floor(minX + SLIVER);
  const row = floor(minY + SLIVER);
  if (side == 0) inkPoint(x, y, <f32>amount);
  else if (minX + side > column + 1 + SLIVER || minY + side > row + 1 + SLIVER) inkSquare(minX, minY, side, amount);
  else if (column >= left && column < right && row >= top && row < bottom)
    addHit(<i32>row * stride + <i32>column, <f32>amount);
}

/** Shares ink between the pixels that a square overlaps. */
function inkSquare(minX: f64, minY: f64, side: f64, amount: f64): void {
  const fromX = greatest(minX, left);
  const toX = least(minX + side, right);
  const toY = least(minY + side, bottom);
  const density = amount / (side * side);
  for (let y = greatest(minY, top), nextY = floor(y) + 1; y < toY; y = nextY++) {
    const across = density * (least(nextY, toY) - y);
    let index = <i32>y * stride + <i32>fromX;
    for (let x = fromX, nextX = floor(x) + 1; x < toX; x = nextX++)
      addHit(index++, <f32>(across * (least(nextX, toX) - x)));
  }
}

/** A speck of a lineweight that keeps its size on screen is as large as its pen. */
function inkHeavyDot(x: f64, y: f64, radius: f64): void {
  mixHits();
  const firstColumn = <i32>greatest(x - radius - 0.5, left);
  const endColumn = <i32>least(x + radius + 1.5, right);
  const endRow = <i32>least(y + radius + 1.5, bottom);
  for (let row = <i32>greatest(y - radius - 0.5, top); row < endRow; row++) {
    const down = <f64>row + 0.5 - y;
    for (let column = firstColumn; column < endColumn; column++) {
      const across = <f64>column + 0.5 - x;
      const coverage = radius + 0.5 - sqrt(across * across + down * down);
      if (coverage > 0) topUpInk(row * stride + column, <f32>least(1, coverage));
    }
  }
}
