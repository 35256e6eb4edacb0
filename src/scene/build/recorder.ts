import { BLACK, type Color } from '../../base/color.js';
import { grown, nextCapacity } from '../../base/growth.js';
import { FULL_TURN, type Matrix } from '../../geometry/matrix.js';
import { Form, type Shape } from '../../geometry/shape.js';
import { Kind, TEXT_HEADER_LENGTH, kindOf, tagOf, type Primitives } from '../display-list.js';
import type { Glyph, GlyphRun } from '../glyphs.js';
import type { FillRule } from '../style.js';
import { LONG_SHAPE, withBounds } from './bounded-path.js';
import { ObjectRecorder } from './object-recorder.js';
import type { ObjectStore } from './object-store.js';

/** What a recorder needs of the scene that it records for. */
export interface RecorderHost {
  readonly objects: ObjectStore;
  /** Zeroed memory for a column. */
  allocate(bytes: number): ArrayBufferLike;
  glyphId(glyph: Glyph): number;
  stringId(text: string): number;
  /** Accounts for what is about to be stored, and throws if the scene would pass a limit. */
  reserve(primitives: number, bytes: number): void;
  addList(primitives: Primitives, objects: ObjectRecorder): number;
}

/** Tag, colour, width, style and offset; then the box and ink that measuring adds. */
const COLUMN_BYTES = 17 + 20;
const ACCOUNTING_BATCH = 4096;
const MOST_EXPECTED = 2 ** 24;

/** Records one display list, in paint order. Each primitive takes the colour, width and style set at the time. */
export class Recorder {
  /** For an image, a mesh or an instance only the alpha counts, as its opacity. */
  color: Color = BLACK;
  /** 0 is a hairline. The style's pen says in what unit. */
  width = 0;
  /** From `SceneBuilder.style`. 0 is the empty style. */
  style = 0;
  readonly objects: ObjectRecorder;

  private readonly host: RecorderHost;
  private length = 0;
  private used = 0;
  private accountedLength = 0;
  private accountedUsed = 0;
  /** The length at which the columns are full, or it is time to account for them. */
  private checkAt = 8;
  private tags: Uint8Array = new Uint8Array(8);
  private colors: Uint32Array = new Uint32Array(8);
  private widths: Float32Array = new Float32Array(8);
  private styles: Uint32Array = new Uint32Array(8);
  private offsets: Uint32Array = new Uint32Array(9);
  private geometry: Float64Array = new Float64Array(32);

  constructor(host: RecorderHost) {
    this.host = host;
    this.objects = new ObjectRecorder(host.objects, this);
  }

  /** Call first, with how large the list may be, to spare the copying of growth. Unused room costs nothing. */
  expect(primitives: number, numbers: number): void {
    if (primitives > this.tags.length) this.growColumns(Math.min(MOST_EXPECTED, Math.ceil(primitives)));
    if (numbers > this.geometry.length) this.growGeometry(Math.min(8 * MOST_EXPECTED, Math.ceil(numbers)));
  }

  get count(): number {
    return this.length;
  }

  /** The list that the last primitive draws, if that is an instance. */
  get lastInstance(): number | undefined {
    const last = this.length - 1;
    return kindOf(this.tags[last]) === Kind.Instance ? this.geometry[this.offsets[last]] : undefined;
  }

  /** A line of no length is a dot, and always leaves a mark. */
  line(x0: number, y0: number, x1: number, y1: number): void {
    const at = this.add(Kind.Stroke, Form.Polyline, 4);
    const { geometry } = this;
    geometry[at] = x0;
    geometry[at + 1] = y0;
    geometry[at + 2] = x1;
    geometry[at + 3] = y1;
  }

  /** Strokes the first `count` x, y pairs. One point is a dot. */
  polyline(points: ArrayLike<number>, count: number = points.length / 2, closed: boolean = false): void {
    this.addShape(Kind.Stroke, closed ? Form.Polygon : Form.Polyline, points, 0, 2 * count);
  }

  /** Fills the first `count` x, y pairs, with no outline. */
  polygon(points: ArrayLike<number>, count: number = points.length / 2, rule: FillRule = 'evenodd'): void {
    this.addShape(fillKind(rule), Form.Polygon, points, 0, 2 * count);
  }

  /** Strokes a circle, or an arc of it: radians, counter-clockwise when `sweep` is positive. */
  circle(x: number, y: number, radius: number, start: number = 0, sweep: number = FULL_TURN): void {
    const whole = Math.abs(sweep) >= FULL_TURN;
    const at = this.add(Kind.Stroke, Form.Circle, whole ? 3 : 5);
    const { geometry } = this;
    geometry[at] = x;
    geometry[at + 1] = y;
    geometry[at + 2] = radius;
    if (whole) return;
    geometry[at + 3] = start;
    geometry[at + 4] = sweep;
  }

  stroke(shape: Shape): void {
    this.addShape(Kind.Stroke, shape.form, shape.data, shape.start, shape.end);
  }

  /** Open subpaths are closed. */
  fill(shape: Shape, rule: FillRule): void {
    this.addShape(fillKind(rule), shape.form, shape.data, shape.start, shape.end);
  }

  /** The matrix runs from the run's ems (y up, the baseline starting at 0,0) to local coordinates. */
  text({ text, glyphs, positions, advance, ascent, descent }: GlyphRun, matrix: Matrix): void {
    let at = this.addReference(Kind.Text, this.host.stringId(text), matrix, TEXT_HEADER_LENGTH + 3 * glyphs.length);
    const { geometry } = this;
    geometry[at++] = advance;
    geometry[at++] = ascent;
    geometry[at++] = descent;
    for (let i = 0; i < glyphs.length; i++) {
      geometry[at++] = this.host.glyphId(glyphs[i]);
      geometry[at++] = positions[2 * i];
      geometry[at++] = positions[2 * i + 1];
    }
  }

  /** The matrix starts from the image's unit square: 0,0 starts the first (top) row and 1,1 ends the last. */
  image(image: number, matrix: Matrix): void {
    this.addReference(Kind.Image, image, matrix, 7);
  }

  /** Smoothly shaded triangles, painted as one with no seams: x, y and colour for each corner of each. */
  mesh(corners: ArrayLike<number>): void {
    const at = this.add(Kind.Mesh, Form.Polyline, corners.length);
    this.geometry.set(corners, at);
  }

  /** Draws a finished list again without copying it. */
  instance(list: number, matrix: Matrix): void {
    this.objects.noteInstance(list);
    this.addReference(Kind.Instance, list, matrix, 7);
  }

  /** Ends the list and gives its number, for a sheet or for instances. */
  finish(): number {
    this.account(0);
    const count = this.length;
    return this.host.addList(
      {
        count,
        tags: this.tags.subarray(0, count),
        colors: this.colors.subarray(0, count),
        widths: this.widths.subarray(0, count),
        styles: this.styles.subarray(0, count),
        offsets: this.offsets.subarray(0, count + 1),
        geometry: this.geometry.subarray(0, this.used),
      },
      this.objects,
    );
  }

  private addShape(kind: Kind, form: Form, data: ArrayLike<number>, start: number, end: number): void {
    if (end <= start) return;
    if (end - start > LONG_SHAPE) {
      const bounded = withBounds({ form, data, start, end });
      const at = this.add(kind, Form.Path, bounded.length);
      this.geometry.set(bounded, at);
      return;
    }
    let at = this.add(kind, form, end - start);
    const { geometry } = this;
    for (let i = start; i < end; i++) geometry[at++] = data[i];
  }

  /** Returns where the numbers after the matrix go. */
  private addReference(kind: Kind, reference: number, matrix: Matrix, numbers: number): number {
    const at = this.add(kind, Form.Polyline, numbers);
    this.geometry[at] = reference;
    for (let i = 0; i < 6; i++) this.geometry[at + 1 + i] = matrix[i];
    return at + 7;
  }

  /** Returns where the primitive's numbers go. It may replace `geometry`. */
  private add(kind: Kind, form: Form, numbers: number): number {
    const { length: index, used: at } = this;
    if (index === this.checkAt || at + numbers > this.geometry.length) this.makeRoom(numbers);
    this.tags[index] = tagOf(kind, form);
    this.colors[index] = this.color;
    this.widths[index] = this.width;
    this.styles[index] = this.style;
    this.offsets[++this.length] = this.used = at + numbers;
    return at;
  }

  private makeRoom(numbers: number): void {
    const { length, used } = this;
    this.account(numbers);
    if (length === this.tags.length) this.growColumns(nextCapacity(length));
    if (used + numbers > this.geometry.length) this.growGeometry(nextCapacity(used) + numbers);
    this.checkAt = Math.min(this.tags.length, length + ACCOUNTING_BATCH);
  }

  private account(comingNumbers: number): void {
    const primitives = this.length - this.accountedLength;
    const used = this.used + comingNumbers;
    this.host.reserve(primitives, primitives * COLUMN_BYTES + 8 * (used - this.accountedUsed));
    this.accountedLength = this.length;
    this.accountedUsed = used;
  }

  private growColumns(capacity: number): void {
    const { host } = this;
    this.tags = grown(this.tags, new Uint8Array(host.allocate(capacity)));
    this.colors = grown(this.colors, new Uint32Array(host.allocate(4 * capacity)));
    this.widths = grown(this.widths, new Float32Array(host.allocate(4 * capacity)));
    this.styles = grown(this.styles, new Uint32Array(host.allocate(4 * capacity)));
    this.offsets = grown(this.offsets, new Uint32Array(host.allocate(4 * (capacity + 1))));
  }

  private growGeometry(capacity: number): void {
    this.geometry = grown(this.geometry, new Float64Array(this.host.allocate(8 * capacity)));
  }
}

function fillKind(rule: FillRule): Kind {
  return rule === 'nonzero' ? Kind.FillNonzero : Kind.FillEvenOdd;
}
