import { growBox, intersectBox, transformBox, type Box } from '../geometry/box.js';
import { IDENTITY, invert, largestScale, meanScale, type Matrix } from '../geometry/matrix.js';
import { Path } from '../geometry/path.js';
import type { DetailLevel, DisplayList } from '../scene/display-list.js';
import type { Scene } from '../scene/scene.js';
import type { Blend } from '../scene/style.js';
import type { Frame } from '../view/frame.js';
import type { DeviceClip, Structure } from './device.js';
import type { LayerStates } from './visibility.js';

/** What the contents of an instance take over from the instances round it. */
export interface Inheritance {
  /** The pixels that can be painted, as far as the clips' boxes tell. */
  readonly window: Box;
  readonly clip: DeviceClip | undefined;
  readonly layers: LayerStates;
  readonly opacity: number;
  readonly blend: Blend | undefined;
  readonly structure: Structure;
}

export const NO_STRUCTURE: Structure = { layer: undefined, links: [], groups: [] };

export function outermostInheritance({ width, height, chop }: Frame, layers: LayerStates): Inheritance {
  const whole: Box = [0, 0, width, height];
  const window = chop ? intersectBox(whole, chop) : whole;
  const around = growBox(whole, HAIRLINE_MARGIN);
  const shown = chop && intersectBox(around, chop);
  const clip: DeviceClip | undefined = shown?.some((side, i) => side !== around[i])
    ? { shape: new Path().addBox(shown), matrix: IDENTITY, rule: 'nonzero', parent: undefined }
    : undefined;
  return { window, clip, layers, opacity: 1, blend: undefined, structure: NO_STRUCTURE };
}

/** Fine lines, and their effect on their neighbours' tone, reach this far, in pixels, outside a primitive's box. */
const HAIRLINE_MARGIN = 3.5;

/** How far outside their boxes a list's primitives can paint, in pixels. */
export function marginOf(list: DisplayList, plotMatrix: Matrix, pixelRatio: number): number {
  return (
    HAIRLINE_MARGIN + (list.plotMargin && list.plotMargin * largestScale(plotMatrix)) + list.screenMargin * pixelRatio
  );
}

/** One list at one place in a picture. */
export class Scope {
  readonly list: DisplayList;
  readonly matrix: Matrix;
  readonly inherited: Inheritance;
  /** The matrix's linear part. */
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly d: number;
  readonly scale: number;
  /** The larger side, in pixels, of the box round a unit square. */
  readonly unitExtent: number;
  /** Where the list's origin falls, in pixels. */
  readonly originX: number;
  readonly originY: number;
  /** What can show, measured as the list's boxes are. */
  readonly minX: number = -Number.MAX_VALUE;
  readonly minY: number = -Number.MAX_VALUE;
  readonly maxX: number = Number.MAX_VALUE;
  readonly maxY: number = Number.MAX_VALUE;
  private clips: Map<number, DeviceClip> | undefined = undefined;

  constructor(list: DisplayList, m: Matrix, inherited: Inheritance, margin: number) {
    this.list = list;
    this.matrix = m;
    this.inherited = inherited;
    this.a = m[0];
    this.b = m[1];
    this.c = m[2];
    this.d = m[3];
    this.scale = meanScale(m);
    this.unitExtent = Math.max(Math.abs(m[0]) + Math.abs(m[2]), Math.abs(m[1]) + Math.abs(m[3]));
    this.originX = m[0] * list.originX + m[2] * list.originY + m[4];
    this.originY = m[1] * list.originX + m[3] * list.originY + m[5];
    const inverse = invert([m[0], m[1], m[2], m[3], this.originX, this.originY]);
    if (!inverse) return;
    const { window } = inherited;
    const seen = transformBox(inverse, [
      window[0] - margin,
      window[1] - margin,
      window[2] + margin,
      window[3] + margin,
    ]);
    this.minX = seen[0];
    this.minY = seen[1];
    this.maxX = seen[2];
    this.maxY = seen[3];
  }

  /** The coarsest level whose cells are no larger than a pixel. */
  detailLevel(): DetailLevel | undefined {
    for (const level of this.list.levels) if (level.cellSize * this.unitExtent <= 1 + 1e-9) return level;
    return undefined;
  }

  /** Whether a primitive's box reaches what can show. */
  sees(index: number): boolean {
    const { boxes } = this.list;
    const at = 4 * index;
    return (
      boxes[at + 2] >= this.minX && boxes[at] <= this.maxX && boxes[at + 3] >= this.minY && boxes[at + 1] <= this.maxY
    );
  }

  /** One of the list's clips, inside those that it inherits. */
  clip(scene: Scene, id: number | undefined): DeviceClip | undefined {
    const missing: number[] = [];
    let clip: DeviceClip | undefined;
    for (; id !== undefined && !(clip = this.clips?.get(id)); id = scene.clip(id).parent) missing.push(id);
    clip ??= this.inherited.clip;
    for (const child of missing.reverse()) {
      const { shape, rule } = scene.clip(child);
      clip = { shape, rule, matrix: this.matrix, parent: clip };
      (this.clips ??= new Map()).set(child, clip);
    }
    return clip;
  }
}
