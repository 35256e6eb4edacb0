import { createHash } from 'node:crypto';
import { cached } from '../../base/memo.js';
import { meanScale } from '../../geometry/matrix.js';
import type { Shape } from '../../geometry/shape.js';
import type { DeviceBrush, DeviceClip, DeviceImage } from '../../paint/device.js';
import { widthOf, type Painted } from './painted.js';

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** Two 32-bit multiplicative hashes side by side. */
class Hash {
  private low = 0x811c9dc5;
  private high = 0x2545f491;

  add(value: number): this {
    double[0] = value + 0;
    for (let i = 0; i < 2; i++) {
      this.low = Math.imul(this.low ^ words[i], 0x9e3779b1);
      this.low ^= this.low >>> 15;
      this.high = Math.imul(this.high ^ words[i], 0x85ebca6b);
      this.high ^= this.high >>> 13;
    }
    return this;
  }

  addAll(values: ArrayLike<number>, start: number = 0, end: number = values.length): this {
    for (let i = start; i < end; i++) this.add(values[i]);
    return this;
  }

  addText(text: string): this {
    for (let i = 0; i < text.length; i++) this.high = Math.imul(this.high ^ text.charCodeAt(i), 0x01000193);
    return this.add(text.length);
  }

  /** A whole number of 53 bits. */
  get value(): number {
    return (this.high >>> 0) * 2 ** 21 + (this.low >>> 11);
  }
}

const known = new WeakMap<object, number>();

function once(thing: object, fill: (hash: Hash) => Hash): number {
  return cached(known, thing, () => fill(new Hash()).value);
}

/** A number that is equal for what is painted just the same, in any scene. */
export function fingerprintOf(painted: Painted): number {
  const { content, matrix, ink, clip } = painted;
  const hash = new Hash().add(lookOf(painted)).add(ink.color).add(widthOf(painted)).add(ofClip(clip)).addAll(matrix);
  // Lines that are cut differently start elsewhere in the same dashes, so this is no part of the look.
  const dash = content.kind === 'stroke' ? content.pen.dash : undefined;
  if (dash)
    hash
      .addAll(dash.lengths)
      .add(dash.offset)
      .addText(dash.fit ?? '');
  if ('shape' in content) {
    const { form, data, start, end } = content.shape;
    hash.add(form).addAll(data, start, end);
  } else if (content.kind === 'text') {
    for (const { outline } of content.run.glyphs) hash.add(ofShape(outline));
    hash.addAll(content.run.positions);
  } else if (content.kind === 'mesh') {
    hash.addAll(content.corners);
  }
  return hash.value;
}

/** The same for all but its place, shape, colour and width. */
export function lookOf({ content, matrix, ink: { brush, blend } }: Painted): number {
  const hash = new Hash().addText(content.kind).addText(blend);
  if (brush) hash.add(ofBrush(brush)).addAll(brush.matrix.map(Math.fround));
  if (content.kind === 'fill') hash.addText(content.rule);
  if (content.kind === 'image') hash.add(ofImage(content.image));
  if (content.kind === 'stroke') {
    const { startCap, endCap, dashStartCap, dashEndCap, join, dash } = content.pen;
    const scale = dash?.inPixels ? 1 : meanScale(matrix);
    hash.addText(startCap).addText(endCap).addText(join);
    if (dash) hash.addText(dashStartCap).addText(dashEndCap);
    // To half a percent, since another export has other rounding.
    for (const length of dash?.lengths ?? []) hash.add(Math.round(200 * Math.log(length * scale)));
  }
  return hash.value;
}

/** For shapes that last, such as those of glyphs and clips. */
export const ofShape = (shape: Shape): number => once(shape, (hash) => hash.addAll(shape.data, shape.start, shape.end));

const ofClip = (clip: DeviceClip | undefined): number =>
  clip
    ? once(clip, (hash) =>
        hash.add(ofShape(clip.shape)).addAll(clip.matrix).addText(clip.rule).add(ofClip(clip.parent)),
      )
    : 0;

const ofImage = ({ levels }: DeviceImage): number =>
  once(levels, (hash) => {
    const [{ width, pixels, ramp = [] }] = levels;
    return hash.add(width).addAll(ramp).addAll(createHash('sha1').update(pixels).digest());
  });

function ofBrush(brush: DeviceBrush): number {
  if (brush.kind === 'image') return ofImage(brush.image);
  const parts = brush.kind === 'hatch' ? brush.families : brush.stops;
  const hash = new Hash().add(once(parts, (own) => own.addText(JSON.stringify(parts))));
  if (brush.kind === 'hatch') return hash.add(Math.fround(brush.width ?? 0)).value;
  return hash
    .addText(brush.kind)
    .addText(brush.spread ?? 'pad')
    .addAll(brush.focus ?? [0, 0]).value;
}
