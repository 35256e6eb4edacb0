import { ShapeMeter } from '../../geometry/measure-shape.js';
import { Form, Verb, traceShape, verbLength } from '../../geometry/shape.js';
import { Kind, tagOf, type MeasuredList } from '../display-list.js';
import { reachOf, type Style } from '../style.js';

/** A piece has from half this many numbers to somewhat more. */
const PIECE_NUMBERS = 100;
const SHORTEST_CUT = 800;
const LONG_LINE = tagOf(Kind.Stroke, Form.Path);

const meter = new ShapeMeter();

/**
 * The boxes of a long line's pieces, measured as the list's own are, since its one box may hold half the sheet.
 * Undefined for any other primitive.
 */
export function piecesOf(list: MeasuredList, index: number, styles: readonly Style[]): number[] | undefined {
  const { geometry: data, offsets, originX, originY } = list;
  const end = offsets[index + 1];
  if (list.tags[index] !== LONG_LINE || end - offsets[index] < SHORTEST_CUT) return undefined;
  const { pen } = styles[list.styles[index]];
  const margin = pen?.widthUnit === 'plot' ? 0 : list.widths[index] * reachOf(pen);
  const boxes: number[] = [];
  meter.reset();
  for (let at = offsets[index], pieceStart = at, next; at < end; at = next) {
    next = at + verbLength(data, at);
    if (data[at] < Verb.Bounds) {
      traceShape({ form: Form.Path, data, start: at, end: next }, meter);
    } else if (data[at + 5] <= PIECE_NUMBERS) {
      meter.include(data[at + 1], data[at + 2]);
      meter.include(data[at + 3], data[at + 4]);
      if (data[at] === Verb.Bounds) meter.lineTo(data[at + 6], data[at + 7]);
      next += data[at + 5];
    }
    if ((next < end && 2 * (next - pieceStart) < PIECE_NUMBERS) || meter.minX > meter.maxX) continue;
    const [left, bottom, right, top] = [
      meter.minX - originX,
      meter.minY - originY,
      meter.maxX - originX,
      meter.maxY - originY,
    ];
    // Enough that rounding to single precision cannot shrink the box.
    const slack = margin + 2 ** -22 * (margin + Math.max(-left, -bottom, right, top));
    boxes.push(left - slack, bottom - slack, right + slack, top + slack);
    pieceStart = next;
    meter.minX = meter.minY = Infinity;
    meter.maxX = meter.maxY = -Infinity;
    if (data[at] !== Verb.Subpaths) meter.include(meter.x, meter.y);
  }
  return boxes;
}
