import { alphaOf } from '../base/color.js';
import { FULL_TURN } from '../geometry/matrix.js';
import { Form } from '../geometry/shape.js';
import { LONG_SHAPE } from '../scene/build/bounded-path.js';
import { roleOfInk } from '../scene/detail/specks.js';
import { Kind, SPECK_ITEM, kindOf, referenceAt, type DetailLevel } from '../scene/display-list.js';
import type { Scene } from '../scene/scene.js';
import { SPECK_COLOR, SPECK_INK, SPECK_STYLE, SPECK_WIDTH, SPECK_WORDS } from '../scene/speck-record.js';
import { MOST_CELLS } from './cell-batch.js';
import type { DeviceStyles } from './device-style.js';
import type { DeviceClip } from './device.js';
import type { MarkBatch } from './mark-batch.js';
import {
  ARC_LENGTH,
  ARC_MARK,
  LARGEST_ARC_MARK,
  LINE_HEADER_LENGTH,
  LINE_MARK,
  MARKS_CAPACITY,
  NOT_SHOWN,
  SPECK_LENGTH,
  SPECK_MARK,
} from './marks.js';
import { RECENT_STYLES, type Look, type ReplayState } from './replay-state.js';
import type { Scope } from './scope.js';
import { BAR_HEIGHT, inkOfBar, isBarred } from './tone.js';
import { LayerState, stateOf, statesInside } from './visibility.js';

const RECENT_COLOR_BITS = 6;
const NO_COLORS = new Int32Array(0);
/** A longer shape is stored as a path. */
const LONGEST_MARK = LINE_HEADER_LENGTH + LONG_SHAPE + 2;
/** In pixels. A shape smaller than this has no outline that could be made out. */
const LARGEST_SPECK = 1.25;

/**
 * The replay's short way: most of a drawing is fine lines and specks, which go from the scene straight into a device's
 * marks. These are hot loops, and no method takes a fraction, which a call would box.
 */
export class MarkWriter {
  private readonly numbers: Float64Array;
  /** Where the styles that the batch has learnt hold. */
  private cellScope: Scope | undefined = undefined;
  private cellClip: DeviceClip | undefined = undefined;
  /** By a hash: a line's colour and what the palette made of it, and then the same for a fill. */
  private recentColors = NO_COLORS;
  private recentOpacity = NaN;

  constructor(
    private readonly scene: Scene,
    private readonly styles: DeviceStyles,
    private readonly state: ReplayState,
    private readonly batch: MarkBatch,
  ) {
    this.numbers = batch.numbers;
  }

  /** Takes a level's items from one that is a speck on, for as long as they are specks of one clip. Gives the next item. */
  addMergedSpecks(scope: Scope, level: DetailLevel, from: number, to: number): number {
    const { state, batch } = this;
    const { cells } = batch;
    const { items, specks } = level;
    const first = items[from] - SPECK_ITEM;
    let count = Math.min(to - from, MOST_CELLS);
    // Specks are numbered in the order of their items, so the last tells whether all are specks.
    if (items[from + count - 1] !== items[from] + count - 1)
      for (count = 1; items[from + count] >= SPECK_ITEM;) count++;
    state.take(scope, specks.words[SPECK_WORDS * first + SPECK_STYLE]);
    batch.flush();
    if (scope !== this.cellScope || state.clip !== this.cellClip) cells.forgetStyles();
    this.cellScope = scope;
    this.cellClip = state.clip;
    cells.copy(scope, level, first, count);
    if (!this.keepsColors(scope)) this.recolor(scope, count);
    let done = cells.ink(0, count);
    for (; done < count; done = cells.ink(done, count)) {
      const look = state.lookIn(scope, cells.words[SPECK_WORDS * done + SPECK_STYLE]);
      const shows = look.state === LayerState.Shown;
      if (shows && look.clip !== state.clip) break;
      cells.learnStyle(look.id, shows ? look.pixelsPerWidth : NOT_SHOWN);
    }
    return from + done;
  }

  private recolor(scope: Scope, count: number): void {
    const { words } = this.batch.cells;
    for (let at = 0; at < SPECK_WORDS * count; at += SPECK_WORDS) {
      const isFill = (words[at + SPECK_INK] | 0) < 0;
      words[at + SPECK_COLOR] = this.colorOf(scope, words[at + SPECK_COLOR] | 0, isFill);
    }
  }

  /**
   * Takes a level's items, or else the list's, from one whose look has just been taken. Gives the first that it leaves,
   * which is that same one if it is to be drawn the long way.
   */
  addPrimitives(scope: Scope, look: Look, items: Uint32Array | undefined, from: number, to: number): number {
    const { list } = scope;
    const index = items ? items[from] : from;
    if (look.blend !== 'normal') return from;
    if (this.batch.length > MARKS_CAPACITY - LONGEST_MARK) this.batch.flush();
    // The loop only reads the colours that are known.
    this.colorOf(scope, list.colors[index] | 0, list.inks[index] < 0);
    const next = this.addLinesAndSpecks(scope, items, from, to);
    if (next > from) return next;
    const kind = kindOf(list.tags[index]);
    const isAdded =
      kind === Kind.Text
        ? this.addBar(scope, look, index)
        : kind === Kind.Instance && this.addSummary(scope, look, index);
    return isAdded ? from + 1 : from;
  }

  /** It makes no call, so that V8 checks its arrays once and not for each item. It stops at whatever would need one. */
  private addLinesAndSpecks(scope: Scope, items: Uint32Array | undefined, from: number, to: number): number {
    const { numbers, recentColors, state } = this;
    const { looks, clip } = state;
    const { list, a, b, c, d, scale, minX, minY, maxX, maxY } = scope;
    const { tags, boxes, styles, colors, widths, inks, offsets, geometry } = list;
    const e = scope.matrix[4],
      f = scope.matrix[5];
    const keepsColors = this.keepsColors(scope);
    let at = this.batch.length;
    for (; from < to && at <= MARKS_CAPACITY - LONGEST_MARK; from++) {
      const index = items === undefined ? from : items[from];
      if (index >= SPECK_ITEM) break;
      const left = boxes[4 * index],
        bottom = boxes[4 * index + 1],
        right = boxes[4 * index + 2],
        top = boxes[4 * index + 3];
      if (right < minX || left > maxX || top < minY || bottom > maxY) continue;
      const look = looks[styles[index] & (RECENT_STYLES - 1)];
      if (look === undefined || look.id !== styles[index] || look.scope !== scope) break;
      if (look.state === LayerState.Hidden) continue;
      if (look.state !== LayerState.Shown || look.clip !== clip || look.blend !== 'normal') break;
      const ink = inks[index];
      let color = colors[index] | 0;
      if (!keepsColors) {
        const slot = colorSlotOf(color, ink < 0);
        if (recentColors[slot] !== color) break;
        color = recentColors[slot + 1];
      }
      const start = offsets[index] | 0,
        end = offsets[index + 1] | 0;
      // A stroke's tag is its form.
      const tag = tags[index];
      // One straight piece stays a line however short, so that a run of them lands where the whole line would.
      const isPiece = tag === Form.Polyline && end - start === 4;
      if (isPiece && right - left + top - bottom > maxX - minX && passesBy(scope, index)) continue;
      const isFine = tag < Form.Path && widths[index] <= look.widestFine;
      if (!(isFine && isPiece) && isSpeck(scope, right - left, top - bottom)) {
        if (Number.isNaN(ink)) break;
        numbers[at] = SPECK_MARK;
        numbers[at + 1] = color;
        numbers[at + 2] = ink < 0 ? list.thinWidths[index] * scale : widths[index] * look.pixelsPerWidth;
        numbers[at + 3] = (a * (left + right) + c * (bottom + top)) / 2 + scope.originX;
        numbers[at + 4] = (b * (left + right) + d * (bottom + top)) / 2 + scope.originY;
        // With this much ink, it needs more than one pixel.
        numbers[at + 5] = ink * scale > 1 || ink * scale * scale < -0.5 ? 1 : 0;
        numbers[at + 6] = ink < 0 ? ink * scale * scale : ink * scale;
        at += SPECK_LENGTH;
        continue;
      }
      if (!isFine) break;
      const x = a * geometry[start] + c * geometry[start + 1] + e,
        y = b * geometry[start] + d * geometry[start + 1] + f;
      numbers[at + 1] = look.dashOpacity === 1 ? color : (color & ~255) | Math.round((color & 255) * look.dashOpacity);
      numbers[at + 2] = widths[index] * look.pixelsPerWidth;
      if (tag === Form.Circle) {
        const radius = geometry[start + 2];
        if (Math.abs(radius) * scope.unitExtent > LARGEST_ARC_MARK) break;
        numbers[at] = ARC_MARK;
        numbers[at + 3] = x;
        numbers[at + 4] = y;
        numbers[at + 5] = a * radius;
        numbers[at + 6] = b * radius;
        numbers[at + 7] = c * radius;
        numbers[at + 8] = d * radius;
        numbers[at + 9] = end - start === 3 ? 0 : geometry[start + 3];
        numbers[at + 10] = end - start === 3 ? FULL_TURN : geometry[start + 4];
        at += ARC_LENGTH;
        continue;
      }
      numbers[at] = LINE_MARK;
      numbers[at + 3] = ((end - start) >> 1) + (tag === Form.Polygon ? 1 : 0);
      numbers[at + 4] = x;
      numbers[at + 5] = y;
      at += LINE_HEADER_LENGTH + 2;
      for (let i = start + 2; i < end; i += 2, at += 2) {
        numbers[at] = a * geometry[i] + c * geometry[i + 1] + e;
        numbers[at + 1] = b * geometry[i] + d * geometry[i + 1] + f;
      }
      if (tag !== Form.Polygon) continue;
      numbers[at++] = x;
      numbers[at++] = y;
    }
    this.batch.length = at;
    return from;
  }

  /** Text too small to have shapes, as `FlatDevice` draws it. False for larger text. */
  private addBar(scope: Scope, { style }: Look, index: number): boolean {
    const { list, matrix, a, b, c, d } = scope;
    const { geometry: g } = list;
    const { numbers } = this;
    const start = list.offsets[index];
    const alongX = a * g[start + 1] + c * g[start + 2],
      alongY = b * g[start + 1] + d * g[start + 2];
    const upX = a * g[start + 3] + c * g[start + 4],
      upY = b * g[start + 3] + d * g[start + 4];
    const emWidth = Math.sqrt(alongX * alongX + alongY * alongY);
    const emHeight = Math.abs(alongX * upY - alongY * upX) / emWidth;
    const advance = g[start + 7];
    if (!isBarred(emWidth, emHeight) || advance === 0 || style.brush || style.aliased) return false;
    const color = this.styles.color(list.colors[index], 'text', scope.inherited.opacity);
    const at = this.batch.add(LINE_HEADER_LENGTH + 4);
    numbers[at] = LINE_MARK;
    numbers[at + 1] = (color & ~255) | Math.round((color & 255) * inkOfBar(emHeight));
    numbers[at + 2] = 1;
    numbers[at + 3] = 2;
    numbers[at + 4] = a * g[start + 5] + c * g[start + 6] + matrix[4] + BAR_HEIGHT * upX;
    numbers[at + 5] = b * g[start + 5] + d * g[start + 6] + matrix[5] + BAR_HEIGHT * upY;
    numbers[at + 6] = numbers[at + 4] + advance * alongX;
    numbers[at + 7] = numbers[at + 5] + advance * alongY;
    return true;
  }

  /** An instance that fits inside a pixel, from its block's summary. False if this is no such thing. */
  private addSummary(scope: Scope, { style }: Look, index: number): boolean {
    const { numbers, state, styles } = this;
    const { list, inherited } = scope;
    const { boxes } = list;
    const isTiny = isSpeck(scope, boxes[4 * index + 2] - boxes[4 * index], boxes[4 * index + 3] - boxes[4 * index + 1]);
    const summary = isTiny && !style.screenSized ? this.scene.list(referenceAt(list, index)).summary : undefined;
    if (!summary) return false;
    const { geometry: g } = list;
    const start = list.offsets[index];
    const scale = scope.scale * Math.sqrt(Math.abs(g[start + 1] * g[start + 4] - g[start + 2] * g[start + 3]));
    const layers = statesInside(style, inherited.layers);
    const opacity = (inherited.opacity * alphaOf(list.colors[index])) / 255;
    const { words, floats } = summary;
    for (let speck = 0; speck < words.length; speck += SPECK_WORDS) {
      const inner = state.styleOf(words[speck + SPECK_STYLE]);
      if (stateOf(inner, layers) !== LayerState.Shown) continue;
      const ink = floats[speck + SPECK_INK];
      const at = this.startSpeck(scope, index);
      numbers[at + 1] = styles.color(words[speck + SPECK_COLOR], roleOfInk(ink), opacity) | 0;
      numbers[at + 2] = floats[speck + SPECK_WIDTH] * (ink < 0 ? scale : styles.pixelsPerWidth(inner.pen, scale));
      numbers[at + 5] = ink * scale > 1 ? 1 : 0;
      numbers[at + 6] = ink < 0 ? ink * scale * scale : ink * scale;
    }
    return true;
  }

  /** At the middle of a primitive's box. Gives where the mark starts. */
  private startSpeck({ list: { boxes }, a, b, c, d, originX, originY }: Scope, index: number): number {
    const { numbers } = this;
    const x = (boxes[4 * index] + boxes[4 * index + 2]) / 2,
      y = (boxes[4 * index + 1] + boxes[4 * index + 3]) / 2;
    const at = this.batch.add(SPECK_LENGTH);
    numbers[at] = SPECK_MARK;
    numbers[at + 3] = a * x + c * y + originX;
    numbers[at + 4] = b * x + d * y + originY;
    return at;
  }

  private keepsColors({ inherited }: Scope): boolean {
    return this.styles.palette.isOriginal && inherited.opacity === 1;
  }

  /** Colours are signed here, so that they stay small integers. */
  private colorOf(scope: Scope, color: number, isFill: boolean): number {
    if (this.keepsColors(scope)) return color;
    const { opacity } = scope.inherited;
    if (opacity !== this.recentOpacity) this.recentColors = new Int32Array(4 << RECENT_COLOR_BITS);
    this.recentOpacity = opacity;
    const { recentColors } = this;
    const slot = colorSlotOf(color, isFill);
    if (recentColors[slot] !== color) {
      recentColors[slot] = color;
      recentColors[slot + 1] = this.styles.color(color >>> 0, isFill ? 'fill' : 'line', opacity);
    }
    return recentColors[slot + 1];
  }
}

function colorSlotOf(color: number, isFill: boolean): number {
  return 4 * (Math.imul(color, 0x9e3779b1) >>> (32 - RECENT_COLOR_BITS)) + (isFill ? 2 : 0);
}

function isSpeck({ a, b, c, d }: Scope, width: number, height: number): boolean {
  return (
    Math.abs(a) * width + Math.abs(c) * height < LARGEST_SPECK &&
    Math.abs(b) * width + Math.abs(d) * height < LARGEST_SPECK
  );
}

/** Whether a straight line, whose box may hold far more than it does, stays clear of all that can show. */
function passesBy({ list, minX, minY, maxX, maxY }: Scope, index: number): boolean {
  const { geometry } = list;
  const at = list.offsets[index];
  const dx = geometry[at + 2] - geometry[at],
    dy = geometry[at + 3] - geometry[at + 1];
  const toMiddleX = (minX + maxX) / 2 - (geometry[at] - list.originX),
    toMiddleY = (minY + maxY) / 2 - (geometry[at + 1] - list.originY);
  const width = list.widths[index];
  const reach = ((maxX - minX) / 2 + width) * Math.abs(dy) + ((maxY - minY) / 2 + width) * Math.abs(dx);
  return Math.abs(toMiddleX * dy - toMiddleY * dx) > reach;
}
