import { BLACK, alphaOf, withAlpha, type Color } from '../scene/color.js';
import {
  Kind,
  SPECK_ITEM,
  kindOf,
  matrixAt,
  referenceAt,
  shapeAt,
  type DetailLevel,
  type DisplayList,
  type Specks,
} from '../scene/display-list.js';
import { CadtileError } from '../scene/errors.js';
import { EMPTY_BOX, intersectBox, isEmptyBox, multiply, transformBox, type Matrix } from '../scene/geometry.js';
import { searchRuns } from '../scene/run-index.js';
import type { Scene } from '../scene/scene.js';
import { Form } from '../scene/shape.js';
import { floorOf, scaleInk } from '../scene/specks.js';
import type { Blend, Style } from '../scene/style.js';
import type { Frame } from '../view/frame.js';
import type { PictureOptions } from '../view/options.js';
import { DeviceStyles } from './device-style.js';
import type { Device, DeviceBrush, DeviceClip, Structure } from './device.js';
import { NO_STRUCTURE, Scope, marginOf, outermostInheritance, type Inheritance } from './scope.js';
import { layersInside, layersShow, visibleLayers } from './visibility.js';

export interface ReplayControl {
  /** Asked every so often. Once it says yes, the replay throws an `unavailable` error. */
  readonly cancelled?: () => boolean;
  /** Draw every primitive in full, with no level of detail: the slow path that the fast one is tested against. */
  readonly plain?: boolean;
}

/** Paints on a device what a frame shows of a sheet. The background is the device's business. */
export function replay(
  scene: Scene,
  sheetIndex: number,
  options: PictureOptions,
  frame: Frame,
  device: Device,
  control: ReplayControl = {},
): void {
  const sheet = scene.sheet(sheetIndex);
  const inherited = outermostInheritance(frame, visibleLayers(scene, options));
  if (isEmptyBox(inherited.window)) return;
  const player = new Player(scene, new DeviceStyles(scene, sheet, options, frame), frame.pixelRatio, device, control);
  player.drawList(scene.list(sheet.list), frame.matrix, inherited);
}

const ITEMS_BETWEEN_CHECKS = 256;
const STYLE_CACHE_SIZE = 64;

class Player {
  private readonly scene: Scene;
  private readonly styles: DeviceStyles;
  private readonly pixelRatio: number;
  private readonly device: Device;
  private readonly cancelled: (() => boolean) | undefined;
  private readonly usesSpecks: boolean;
  private untilCheck = ITEMS_BETWEEN_CHECKS;

  /** The style in hand, and the scope that it was settled for. */
  private scope: Scope | undefined;
  private styleId = -1;
  private style: Style = {};
  private shows = false;
  private readonly recentStyleIds = new Int32Array(STYLE_CACHE_SIZE).fill(-1);
  private readonly recentStyles = new Array<Style>(STYLE_CACHE_SIZE);
  /** What the device was last told. */
  private clip: DeviceClip | undefined;
  private structure: Structure = NO_STRUCTURE;

  private readonly ink = {
    color: BLACK,
    brush: undefined as DeviceBrush | undefined,
    blend: 'normal' as Blend,
    aliased: false,
  };
  private readonly shape = { form: Form.Polyline as Form, data: new Float64Array(0) as Float64Array, start: 0, end: 0 };

  constructor(scene: Scene, styles: DeviceStyles, pixelRatio: number, device: Device, control: ReplayControl) {
    this.scene = scene;
    this.styles = styles;
    this.pixelRatio = pixelRatio;
    this.device = device;
    this.cancelled = control.cancelled;
    this.usesSpecks = device.speck !== undefined && !control.plain;
  }

  drawList(list: DisplayList, matrix: Matrix, inherited: Inheritance): void {
    const scope = new Scope(list, matrix, inherited, marginOf(list, this.styles.plotMatrix, this.pixelRatio));
    const level =
      this.usesSpecks && !inherited.blend
        ? list.levels.find(({ cellSize }) => cellSize * scope.unitExtent <= 1 + 1e-9)
        : undefined;
    const index = level ? level.index : list.index;
    if (!index) return this.drawRun(scope, level, 0, level ? level.items.length : list.count);
    const runs = searchRuns(index, scope.minX, scope.minY, scope.maxX, scope.maxY);
    for (let i = 0; i < runs.length; i++) this.drawRun(scope, level, index.starts[runs[i]], index.starts[runs[i] + 1]);
  }

  private drawRun(scope: Scope, level: DetailLevel | undefined, from: number, to: number): void {
    if ((this.untilCheck -= to - from) < 0) {
      this.untilCheck = ITEMS_BETWEEN_CHECKS;
      if (this.cancelled?.()) throw new CadtileError('unavailable', 'The picture was cancelled');
    }
    if (!level) {
      for (let i = from; i < to; i++) this.drawIfSeen(scope, i);
      return;
    }
    const { items, specks, cellSize, gridX, gridY } = level;
    const size = Math.min(1, cellSize * scope.unitExtent);
    for (let i = from; i < to; i++) {
      if (items[i] < SPECK_ITEM) {
        this.drawIfSeen(scope, items[i]);
        continue;
      }
      const speck = items[i] - SPECK_ITEM;
      const x = gridX + (specks.cells[2 * speck] + 0.5) * cellSize,
        y = gridY + (specks.cells[2 * speck + 1] + 0.5) * cellSize;
      if (
        x < scope.minX ||
        x > scope.maxX ||
        y < scope.minY ||
        y > scope.maxY ||
        !this.take(scope, specks.styles[speck])
      )
        continue;
      this.drawSpeck(
        scope,
        x,
        y,
        size,
        scaleInk(specks.inks[speck], scope.scale),
        specks.floors[speck],
        specks.colors[speck],
      );
    }
  }

  private drawIfSeen(scope: Scope, index: number): void {
    const { list, matrix: m } = scope;
    if (!scope.sees(index) || !this.take(scope, list.styles[index])) return;
    const { boxes } = list;
    const minX = boxes[4 * index],
      minY = boxes[4 * index + 1],
      maxX = boxes[4 * index + 2],
      maxY = boxes[4 * index + 3];
    const width = maxX - minX,
      height = maxY - minY;
    const fitsInPixel =
      this.usesSpecks &&
      Math.abs(m[0]) * width + Math.abs(m[2]) * height < 1 &&
      Math.abs(m[1]) * width + Math.abs(m[3]) * height < 1;
    if (fitsInPixel && this.ink.blend === 'normal') {
      const ink = list.inks[index];
      const x = (minX + maxX) / 2,
        y = (minY + maxY) / 2;
      // A dot has its width to show, if that is a width on screen.
      if (ink === ink && (ink !== 0 || list.widths[index] === 0 || this.style.pen?.widthUnit !== 'plot')) {
        return this.drawSpeck(scope, x, y, 0, scaleInk(ink, scope.scale), floorOf(ink), list.colors[index]);
      }
      if (kindOf(list.tags[index]) === Kind.Instance && !this.style.screenSized) {
        const { summary } = this.scene.list(referenceAt(list, index));
        if (summary) return this.drawSummary(scope, index, summary, x, y);
      }
    }
    this.draw(scope, index);
  }

  /** `x` and `y` are measured from the list's origin, and `ink` is in pixels. */
  private drawSpeck(scope: Scope, x: number, y: number, size: number, ink: number, floor: number, color: Color): void {
    const m = scope.matrix;
    const shown = this.colorOf(color, ink < 0, scope.inherited.opacity);
    this.device.speck?.(
      m[0] * x + m[2] * y + scope.originX,
      m[1] * x + m[3] * y + scope.originY,
      size,
      Math.abs(ink) + floor,
      ink > 0,
      shown,
    );
  }

  private drawSummary(
    scope: Scope,
    index: number,
    { colors, styles, inks, floors }: Specks,
    x: number,
    y: number,
  ): void {
    const { geometry: g, offsets } = scope.list;
    const at = offsets[index];
    const scale = scope.scale * Math.sqrt(Math.abs(g[at + 1] * g[at + 4] - g[at + 2] * g[at + 3]));
    const visible = layersInside(this.style, scope.inherited.visibleLayers);
    const opacity = alphaOf(scope.list.colors[index]) / 255;
    for (let i = 0; i < colors.length; i++) {
      if (!layersShow(this.styleOf(styles[i]), visible)) continue;
      this.drawSpeck(
        scope,
        x,
        y,
        0,
        scaleInk(inks[i], scale),
        floors[i],
        withAlpha(colors[i], alphaOf(colors[i]) * opacity),
      );
    }
  }

  private draw(scope: Scope, index: number): void {
    const { device, styles, style, ink, shape, scene } = this;
    const { list, matrix } = scope;
    const tag = list.tags[index];
    const kind = kindOf(tag);
    if (kind === Kind.Instance) return this.drawInstance(scope, index);
    if (style.hidden) return this.drawHidden(scope, index);
    const filled = kind === Kind.FillNonzero || kind === Kind.FillEvenOdd;
    ink.color =
      ink.blend === 'clear'
        ? styles.palette.background
        : this.colorOf(list.colors[index], filled && !style.brush, scope.inherited.opacity);
    ink.brush = style.brush && (filled || style.brush.kind !== 'hatch') ? styles.brush(style.brush, matrix) : undefined;
    if (kind <= Kind.FillEvenOdd) {
      shape.form = (tag & 3) as Form;
      shape.data = list.geometry;
      shape.start = list.offsets[index];
      shape.end = list.offsets[index + 1];
      if (filled) device.fill(shape, matrix, kind === Kind.FillNonzero ? 'nonzero' : 'evenodd', ink);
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
        palette.mode === 'original' ? corners : corners.map((value, i) => (i % 3 === 2 ? palette.shade(value) : value)),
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

  private drawInstance({ list, matrix, inherited }: Scope, index: number): void {
    const { style, scene } = this;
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
      clip: this.clip,
      visibleLayers: layersInside(style, inherited.visibleLayers),
      opacity: (inherited.opacity * alphaOf(list.colors[index])) / 255,
      blend: this.ink.blend === 'normal' ? undefined : this.ink.blend,
      structure: this.structure,
    });
  }

  private colorOf(color: Color, isFill: boolean, opacity: number): Color {
    const { palette } = this.styles;
    const shown = palette.isOriginal ? color : isFill ? palette.fill(color) : palette.ink(color);
    return opacity === 1 ? shown : withAlpha(shown, alphaOf(shown) * opacity);
  }

  /** Takes up a style, and says whether what has it shows. */
  private take(scope: Scope, styleId: number): boolean {
    if (styleId === this.styleId && scope === this.scope) return this.shows;
    const { inherited } = scope;
    const { device } = this;
    const style = (this.style = this.styleOf(styleId));
    this.scope = scope;
    this.styleId = styleId;
    this.shows = layersShow(style, inherited.visibleLayers) && !(style.hidden && !device.hidden);
    if (!this.shows) return false;
    this.ink.blend = style.blend ?? inherited.blend ?? 'normal';
    this.ink.aliased = style.aliased ?? false;
    const clip = style.clip === undefined ? inherited.clip : scope.clip(this.scene, style.clip);
    if (clip !== this.clip) device.setClip((this.clip = clip));
    if (device.setStructure) {
      const structure = this.structureOf(style, inherited.structure);
      if (!sameStructure(structure, this.structure)) device.setStructure((this.structure = structure));
    }
    return true;
  }

  private styleOf(id: number): Style {
    const slot = id % STYLE_CACHE_SIZE;
    if (this.recentStyleIds[slot] !== id) {
      this.recentStyleIds[slot] = id;
      this.recentStyles[slot] = this.scene.style(id);
    }
    return this.recentStyles[slot];
  }

  private structureOf({ layer, links, groups }: Style, outer: Structure): Structure {
    return {
      layer: layer === undefined ? outer.layer : this.scene.layers[layer],
      links: links ?? outer.links,
      groups: groups ? [...outer.groups, ...groups] : outer.groups,
    };
  }
}

function sameStructure(a: Structure, b: Structure): boolean {
  return (
    a.layer === b.layer &&
    a.groups.length === b.groups.length &&
    a.links.length === b.links.length &&
    a.groups.every((name, i) => name === b.groups[i]) &&
    a.links.every(({ url, label }, i) => url === b.links[i].url && label === b.links[i].label)
  );
}
