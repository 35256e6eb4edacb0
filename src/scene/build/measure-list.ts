import { EMPTY_BOX, isEmptyBox, transformBox, type Box } from '../../geometry/box.js';
import { determinant, largestScale } from '../../geometry/matrix.js';
import { ShapeMeter } from '../../geometry/measure-shape.js';
import { Form, type Shape } from '../../geometry/shape.js';
import { fillInk, thinWidthOf } from '../detail/specks.js';
import {
  Kind,
  TEXT_HEADER_LENGTH,
  kindOf,
  matrixAt,
  referenceAt,
  tagOf,
  textBoxAt,
  type MeasuredList,
  type Primitives,
} from '../display-list.js';
import { reachOf, type Style } from '../style.js';

/** What the primitives of a list refer to. */
export interface MeasureContext {
  readonly styles: readonly Style[];
  readonly lists: readonly MeasuredList[];
  /** With the clips that it lies in applied. */
  readonly clipBounds: readonly Box[];
  readonly glyphBounds: readonly Box[];
  readonly allocate: (bytes: number) => ArrayBufferLike;
}

/** Boxes are 32-bit floats, and areas must fit in them too. */
const LARGEST_COORDINATE = 1e18;
/** More than the relative error of rounding to 32 bits. */
const ROUNDING = 2 ** -23;
/** The part of a line of text's box that letters cover. */
const TEXT_DENSITY = 0.16;
const HATCH_DENSITY = 0.4;
const BATCH = 256;
const LINE = tagOf(Kind.Stroke, Form.Polyline);

export function measureList(list: Primitives, context: MeasureContext): MeasuredList {
  const measurer = new Measurer(list, context);
  for (let i = 0; i < list.count;) {
    // In batches, so that each way is compiled as a small function, and early.
    const end = Math.min(list.count, i + BATCH);
    while ((i = measurer.addPlainLines(i, end)) < end) measurer.add(i++);
  }
  const { originX, originY, boxes, inks, thinWidths, bounds, reach, depth, invalid, plotMargin, screenMargin } =
    measurer;
  const boxOf = (sides: Float64Array): Box | undefined => {
    const box: Box = [sides[0], sides[1], sides[2], sides[3]];
    return isEmptyBox(box) ? undefined : box;
  };
  return {
    ...list,
    originX,
    originY,
    boxes,
    inks,
    thinWidths,
    bounds: boxOf(bounds),
    reach: boxOf(reach),
    total: list.count + measurer.repeated,
    depth,
    invalid,
    plotMargin,
    screenMargin,
  };
}

class Measurer {
  readonly originX: number;
  readonly originY: number;
  readonly boxes: Float32Array;
  readonly inks: Float32Array;
  readonly thinWidths: Float32Array;
  readonly bounds = Float64Array.from(EMPTY_BOX);
  readonly reach = Float64Array.from(EMPTY_BOX);
  /** The primitives that instances add to the list's own. */
  repeated = 0;
  depth = 0;
  invalid = 0;
  plotMargin = 0;
  screenMargin = 0;
  private readonly meter = new ShapeMeter();
  private readonly shape: { -readonly [Key in keyof Shape]: Shape[Key] };
  /** The style and width of the last line, if that had no width on the sheet, no clip and nothing special. */
  private plainStyle = -1;
  private plainWidth = NaN;

  constructor(
    private readonly list: Primitives,
    private readonly context: MeasureContext,
  ) {
    [this.originX, this.originY] = medianPoint(list);
    this.boxes = new Float32Array(context.allocate(16 * list.count));
    this.inks = new Float32Array(context.allocate(4 * list.count));
    this.thinWidths = new Float32Array(context.allocate(4 * list.count));
    this.shape = { form: Form.Polyline, data: list.geometry, start: 0, end: 0 };
  }

  /** A short way for most of a drawing: open lines like the last. Gives the first primitive that it leaves to `add`. */
  addPlainLines(first: number, end: number): number {
    const { tags, styles, widths, offsets, geometry } = this.list;
    const { boxes, inks, bounds, reach, originX, originY, plainStyle, plainWidth } = this;
    let i = first;
    for (; i < end && tags[i] === LINE && styles[i] === plainStyle && widths[i] === plainWidth; i++) {
      let at = offsets[i];
      let x = geometry[at];
      let y = geometry[at + 1];
      let minX = x,
        minY = y,
        maxX = x,
        maxY = y,
        length = 0;
      for (const last = offsets[i + 1]; (at += 2) < last;) {
        const dx = geometry[at] - x,
          dy = geometry[at + 1] - y;
        length += Math.sqrt(dx * dx + dy * dy);
        x = geometry[at];
        y = geometry[at + 1];
        if (x < minX) minX = x;
        if (x > maxX) maxX = x;
        if (y < minY) minY = y;
        if (y > maxY) maxY = y;
      }
      if (!(length >= 0 && Math.max(-minX, -minY, maxX, maxY) < LARGEST_COORDINATE)) break;
      inks[i] = length;
      widen(reach, minX, minY, maxX, maxY);
      widen(bounds, minX, minY, maxX, maxY);
      storeBox(boxes, i, minX - originX, minY - originY, originX - maxX, originY - maxY);
    }
    return i;
  }

  add(i: number): void {
    const { list, context, meter } = this;
    const { tags, widths, offsets } = list;
    const kind = kindOf(tags[i]);
    const style = context.styles[list.styles[i]];
    const { brush, pen } = style;
    let ink = NaN,
      halfWidth = 0,
      margin = 0,
      painted: Box | undefined;
    if (kind <= Kind.FillEvenOdd) {
      const { shape } = this;
      shape.form = (tags[i] & 3) as Form;
      shape.start = offsets[i];
      shape.end = offsets[i + 1];
      meter.measure(shape);
      ink = kind === Kind.Stroke ? meter.length : this.inkOfFill(i, brush !== undefined);
    } else if (kind === Kind.Instance) painted = this.measureInstance(i, style);
    else ink = measurePicture(list, i, meter, context);
    if (widths[i] > 0 && (kind === Kind.Stroke || kind === Kind.Text)) {
      if (pen?.widthUnit === 'plot') {
        this.plotMargin = Math.max(this.plotMargin, widths[i] * reachOf(pen));
      } else {
        halfWidth = widths[i] / 2;
        margin = widths[i] * (offsets[i + 1] - offsets[i] <= 5 ? Math.SQRT1_2 : reachOf(pen));
      }
    }
    const special = (brush !== undefined && brush.kind !== 'hatch') || (style.blend ?? 'normal') !== 'normal';
    this.inks[i] = special ? NaN : ink;
    if (tags[i] === LINE && margin === 0 && !special && style.clip === undefined && !style.hidden) {
      this.plainStyle = list.styles[i];
      this.plainWidth = widths[i];
    }

    let minX = meter.minX - margin,
      minY = meter.minY - margin,
      maxX = meter.maxX + margin,
      maxY = meter.maxY + margin;
    const usable = meter.length >= 0 && Math.max(-minX, -minY, maxX, maxY, margin) < LARGEST_COORDINATE;
    if (!usable) this.invalid++;
    if (style.clip !== undefined) {
      const clip = context.clipBounds[style.clip];
      minX = Math.max(minX, clip[0]);
      minY = Math.max(minY, clip[1]);
      maxX = Math.min(maxX, clip[2]);
      maxY = Math.min(maxY, clip[3]);
      // As a speck, a fill has no more ink than what the clip leaves of its box.
      if (this.inks[i] < 0) this.inks[i] = Math.max(ink, fillInk((maxX - minX) * (maxY - minY)));
    }
    if (!usable || !(minX <= maxX && minY <= maxY)) return this.boxes.set(EMPTY_BOX, 4 * i);
    widen(this.reach, minX, minY, maxX, maxY);
    if (painted) measureBox(meter, painted);
    if (!style.hidden && meter.minX <= meter.maxX) {
      widen(
        this.bounds,
        clamp(meter.minX - halfWidth, minX, maxX),
        clamp(meter.minY - halfWidth, minY, maxY),
        clamp(meter.maxX + halfWidth, minX, maxX),
        clamp(meter.maxY + halfWidth, minY, maxY),
      );
    }
    const { originX, originY } = this;
    storeBox(this.boxes, i, minX - originX, minY - originY, originX - maxX, originY - maxY);
  }

  /** Of the shape in the meter. */
  private inkOfFill(index: number, hasBrush: boolean): number {
    const area = this.meter.filledArea();
    if (!hasBrush) this.thinWidths[index] = thinWidthOf(area, this.meter.outlineLength());
    return fillInk(area * (hasBrush ? HATCH_DENSITY : 1));
  }

  /** Measures its reach into the meter, and gives the box of what it paints. */
  private measureInstance(index: number, { screenSized }: Style): Box {
    const child = this.context.lists[referenceAt(this.list, index)];
    const matrix = matrixAt(this.list, index);
    this.repeated += child.total - 1;
    this.depth = Math.max(this.depth, child.depth + 1);
    this.invalid += child.invalid;
    this.plotMargin = Math.max(this.plotMargin, child.plotMargin);
    this.screenMargin = Math.max(this.screenMargin, child.screenMargin);
    let box = transformBox(matrix, child.reach ?? EMPTY_BOX);
    let painted = transformBox(matrix, child.bounds ?? EMPTY_BOX);
    if (screenSized && child.reach) {
      const margin = Math.SQRT2 * largestScale(matrix) * Math.max(...child.reach.map(Math.abs)) || 0;
      this.screenMargin = Math.max(this.screenMargin, margin);
      box = painted = [matrix[4], matrix[5], matrix[4], matrix[5]];
    }
    measureBox(this.meter, box);
    this.meter.length += 0 * matrix.reduce((sum, value) => sum + value);
    return painted;
  }
}

function widen(box: Float64Array, minX: number, minY: number, maxX: number, maxY: number): void {
  if (minX < box[0]) box[0] = minX;
  if (minY < box[1]) box[1] = minY;
  if (maxX > box[2]) box[2] = maxX;
  if (maxY > box[3]) box[3] = maxY;
}

/** Rounds outwards. The far sides are given with their signs turned. */
function storeBox(boxes: Float32Array, index: number, left: number, bottom: number, right: number, top: number): void {
  boxes[4 * index] = left - Math.abs(left) * ROUNDING;
  boxes[4 * index + 1] = bottom - Math.abs(bottom) * ROUNDING;
  boxes[4 * index + 2] = -(right - Math.abs(right) * ROUNDING);
  boxes[4 * index + 3] = -(top - Math.abs(top) * ROUNDING);
}

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

function measureBox(meter: ShapeMeter, box: Box): void {
  meter.reset();
  if (box[0] > box[2]) return;
  meter.include(box[0], box[1]);
  meter.include(box[2], box[3]);
}

/** Measures a text, an image or a mesh into the meter, and returns its ink. */
function measurePicture(list: Primitives, index: number, meter: ShapeMeter, context: MeasureContext): number {
  const { geometry, offsets } = list;
  const kind = kindOf(list.tags[index]);
  if (kind === Kind.Mesh) {
    meter.reset();
    for (let at = offsets[index]; at < offsets[index + 1]; at += 3) meter.include(geometry[at], geometry[at + 1]);
    return NaN;
  }
  const matrix = matrixAt(list, index);
  if (kind === Kind.Image) {
    measureBox(meter, transformBox(matrix, [0, 0, 1, 1]));
    return NaN;
  }
  const lineBox = textBoxAt(list, index);
  measureBox(meter, lineBox);
  for (let at = offsets[index] + TEXT_HEADER_LENGTH; at < offsets[index + 1]; at += 3) {
    const box = context.glyphBounds[geometry[at]];
    if (box[0] > box[2]) continue;
    meter.include(box[0] + geometry[at + 1], box[1] + geometry[at + 2]);
    meter.include(box[2] + geometry[at + 1], box[3] + geometry[at + 2]);
  }
  measureBox(meter, transformBox(matrix, meter.box()));
  return fillInk(TEXT_DENSITY * (lineBox[2] - lineBox[0]) * determinant(matrix));
}

/** A point among most of the primitives, wherever a few strays may be. */
function medianPoint(list: Primitives): [number, number] {
  const samples = Math.min(list.count, 31);
  const median = (axis: number): number => {
    const values: number[] = [];
    for (let sample = 0; sample < samples; sample++) {
      const index = Math.floor((sample * list.count) / samples);
      const tag = list.tags[index];
      const kind = kindOf(tag);
      let skip = kind <= Kind.FillEvenOdd || kind === Kind.Mesh ? 0 : 5;
      if ((tag & 3) === Form.Path) skip = 1;
      const value = list.geometry[list.offsets[index] + skip + axis];
      if (Math.abs(value) < LARGEST_COORDINATE) values.push(value);
    }
    return values.sort((a, b) => a - b)[values.length >> 1] ?? 0;
  };
  return [median(0), median(1)];
}
