import { WHITE, alphaOf } from '../base/color.js';
import { CadtileError } from '../base/errors.js';
import { EMPTY_BOX, intersectBox, isEmptyBox, transformBox } from '../geometry/box.js';
import { multiply, type Matrix } from '../geometry/matrix.js';
import { Form } from '../geometry/shape.js';
import type { PictureOptions } from '../options/table.js';
import {
  Kind,
  SPECK_ITEM,
  kindOf,
  matrixAt,
  referenceAt,
  shapeAt,
  type DetailLevel,
  type DisplayList,
} from '../scene/display-list.js';
import { isQuickerToScan, searchRuns } from '../scene/run-index.js';
import type { Scene } from '../scene/scene.js';
import type { Blend } from '../scene/style.js';
import type { Frame } from '../view/frame.js';
import { TILE_SIZE } from '../view/tiles.js';
import { DeviceStyles } from './device-style.js';
import type { Device, DeviceBrush } from './device.js';
import { MarkWriter } from './mark-writer.js';
import { plottedScene } from './plotted-scene.js';
import { ReplayState, type Look } from './replay-state.js';
import { Scope, marginOf, outermostInheritance, type Inheritance } from './scope.js';
import { LayerState, layerStates, statesInside } from './visibility.js';

export interface ReplayControl {
  /** Asked every so often. Once it says yes, the replay throws an `unavailable` error. */
  readonly cancelled?: () => boolean;
  /** Draw every primitive in full, with no level of detail: the slow path that the fast one is tested against. */
  readonly plain?: boolean;
  /** Another list than the sheet's own. */
  readonly list?: number;
}

/** Paints on a device what a frame shows of a sheet. The background is the device's business. */
export function replay(
  drawn: Scene,
  sheetIndex: number,
  options: PictureOptions,
  frame: Frame,
  device: Device,
  control: ReplayControl = {},
): void {
  const scene = plottedScene(drawn, sheetIndex, options);
  const sheet = scene.sheet(sheetIndex);
  const inherited = outermostInheritance(frame, layerStates(scene, options));
  if (isEmptyBox(inherited.window)) return;
  const player = new Player(scene, new DeviceStyles(scene, sheet, options, frame), frame.pixelRatio, device, control);
  player.drawList(scene.list(control.list ?? sheet.list), frame.matrix, inherited);
  if (!device.marks || frame.width * frame.height > LARGEST_TILE) return;
  if (!lastPlayer.has(drawn)) lastPlayer = new WeakMap();
  lastPlayer.set(drawn, player);
}

/**
 * V8 forgets the layout of a class that has no object left, and with it all code compiled for it. Without this, tiles
 * would be slow again after each full collection. A player holds on to its surface, so only one small picture's is
 * kept, for as long as its scene is.
 */
let lastPlayer = new WeakMap<Scene, Player>();
const LARGEST_TILE = (2 * TILE_SIZE) ** 2;

const ITEMS_BETWEEN_CHECKS = 256;
const { Hidden, Shown } = LayerState;

class Player {
  private readonly state: ReplayState;
  private readonly scene: Scene;
  private readonly styles: DeviceStyles;
  private readonly pixelRatio: number;
  private readonly device: Device;
  private readonly cancelled: (() => boolean) | undefined;
  /** Absent where every primitive is drawn in full. */
  private readonly marks: MarkWriter | undefined;
  private untilCheck = ITEMS_BETWEEN_CHECKS;
  private readonly ink = {
    color: WHITE,
    brush: undefined as DeviceBrush | undefined,
    blend: 'normal' as Blend,
    aliased: false,
  };
  private readonly shape = { form: Form.Polyline as Form, data: new Float64Array(0) as Float64Array, start: 0, end: 0 };

  constructor(scene: Scene, styles: DeviceStyles, pixelRatio: number, device: Device, control: ReplayControl) {
    this.state = new ReplayState(scene, styles, device);
    this.scene = scene;
    this.styles = styles;
    this.pixelRatio = pixelRatio;
    this.device = device;
    this.cancelled = control.cancelled;
    this.marks = device.marks && !control.plain ? new MarkWriter(scene, styles, this.state, device.marks) : undefined;
  }

  drawList(list: DisplayList, matrix: Matrix, inherited: Inheritance): void {
    const scope = new Scope(list, matrix, inherited, marginOf(list, this.styles.plotMatrix, this.pixelRatio));
    const level = this.marks && !inherited.blend ? scope.detailLevel() : undefined;
    const index = level ? level.index : list.index;
    if (!index || isQuickerToScan(index, scope.minX, scope.minY, scope.maxX, scope.maxY)) {
      const count = level ? level.items.length : list.count;
      for (let from = 0; from < count; from += ITEMS_BETWEEN_CHECKS)
        this.drawRun(scope, level, from, Math.min(count, from + ITEMS_BETWEEN_CHECKS));
      return;
    }
    const runs = searchRuns(index, scope.minX, scope.minY, scope.maxX, scope.maxY);
    for (let i = 0; i < runs.length;) {
      // Runs that follow one another go together.
      const from = index.starts[runs[i++]];
      while (i < runs.length && runs[i] === runs[i - 1] + 1 && index.starts[runs[i]] - from < ITEMS_BETWEEN_CHECKS) i++;
      this.drawRun(scope, level, from, index.starts[runs[i - 1] + 1]);
    }
  }

  private drawRun(scope: Scope, level: DetailLevel | undefined, from: number, to: number): void {
    if ((this.untilCheck -= to - from) < 0) {
      this.untilCheck = ITEMS_BETWEEN_CHECKS;
      if (this.cancelled?.()) throw new CadtileError('unavailable', 'The picture was cancelled');
    }
    const { state, marks } = this;
    const { list, minX, minY, maxX, maxY } = scope;
    const { boxes, styles } = list;
    for (let i = from; i < to; i++) {
      const item = level ? level.items[i] : i;
      if (marks && level && item >= SPECK_ITEM) {
        i = marks.addMergedSpecks(scope, level, i, to) - 1;
        continue;
      }
      const at = 4 * item;
      if (boxes[at + 2] < minX || boxes[at] > maxX || boxes[at + 3] < minY || boxes[at + 1] > maxY) continue;
      const look = state.take(scope, styles[item]);
      // A block on a layer that is left out may still hold layers that are on.
      if (look.state !== Shown && (look.state === Hidden || kindOf(list.tags[item]) !== Kind.Instance)) continue;
      const next = marks ? marks.addPrimitives(scope, look, level?.items, i, to) : i;
      if (next > i) i = next - 1;
      else this.draw(scope, look, item);
    }
  }

  private draw(scope: Scope, look: Look, index: number): void {
    const { device, styles, ink, shape, scene } = this;
    const { style } = look;
    const { list, matrix } = scope;
    const tag = list.tags[index];
    const kind = kindOf(tag);
    if (kind === Kind.Instance) return this.drawInstance(scope, look, index);
    if (style.hidden) return this.drawHidden(scope, index);
    const filled = kind === Kind.FillNonzero || kind === Kind.FillEvenOdd;
    const role = kind === Kind.Text ? 'text' : filled && !style.brush ? 'fill' : 'line';
    ink.blend = look.blend;
    ink.aliased = style.aliased ?? false;
    ink.color =
      ink.blend === 'clear'
        ? styles.palette.background
        : styles.color(list.colors[index], role, scope.inherited.opacity);
    ink.brush = style.brush && (filled || style.brush.kind !== 'hatch') ? styles.brush(style.brush, matrix) : undefined;
    if (kind <= Kind.FillEvenOdd) {
      shape.form = (tag & 3) as Form;
      shape.data = list.geometry;
      shape.start = list.offsets[index];
      shape.end = list.offsets[index + 1];
      const rule = kind === Kind.FillNonzero ? 'nonzero' : 'evenodd';
      if (filled) device.fill(shape, matrix, rule, ink, list.thinWidths[index] * scope.scale);
      else device.stroke(shape, matrix, styles.pen(style.pen, list.widths[index], matrix, true), ink);
    } else if (kind === Kind.Text) {
      const pen = styles.pen(style.pen, list.widths[index], matrix, false);
      device.text(scene.glyphRunAt(list, index), multiply(matrix, matrixAt(list, index)), pen, ink);
    } else if (kind === Kind.Image) {
      device.image(styles.image(referenceAt(list, index)), multiply(matrix, matrixAt(list, index)), ink);
    } else {
      const corners = list.geometry.subarray(list.offsets[index], list.offsets[index + 1]);
      const { palette } = styles;
      device.mesh(
        palette.isGray ? corners.map((value, i) => (i % 3 === 2 ? palette.shade(value) : value)) : corners,
        matrix,
        ink,
      );
    }
  }

  private drawHidden({ list, matrix }: Scope, index: number): void {
    const kind = kindOf(list.tags[index]);
    if (kind === Kind.Text)
      this.device.hidden?.(this.scene.glyphRunAt(list, index), undefined, multiply(matrix, matrixAt(list, index)));
    else if (kind <= Kind.FillEvenOdd) this.device.hidden?.(undefined, shapeAt(list, index), matrix);
  }

  private drawInstance({ list, matrix, inherited }: Scope, { style, blend }: Look, index: number): void {
    const { state, scene } = this;
    if (style.hidden) return;
    const local = matrixAt(list, index);
    const placed = style.screenSized
      ? multiply(this.styles.onScreen(matrix, -1, local[4], local[5]), [local[0], local[1], local[2], local[3], 0, 0])
      : multiply(matrix, local);
    const window =
      style.clip === undefined
        ? inherited.window
        : intersectBox(inherited.window, transformBox(matrix, scene.clip(style.clip).bounds ?? EMPTY_BOX));
    if (isEmptyBox(window)) return;
    this.drawList(scene.list(referenceAt(list, index)), placed, {
      window,
      clip: state.clip,
      layers: statesInside(style, inherited.layers),
      opacity: (inherited.opacity * alphaOf(list.colors[index])) / 255,
      blend: blend === 'normal' ? undefined : blend,
      structure: state.structure,
    });
  }
}
