/** How a markup looks, in pixels with y down. The viewer and the Painter both draw these. */
import { lumaOf } from '../base/color.js';
import { parseCssColor } from '../base/css-color.js';
import type { Box } from '../geometry/box.js';
import { FULL_TURN, meanScale, transformPoint, type Matrix, type Point } from '../geometry/matrix.js';
import { signedArea } from '../geometry/polygon.js';
import { pathLength } from '../measure/measuring.js';
import type { MarkupContent } from './markup.js';

export interface Line {
  readonly points: readonly Point[];
  /** After the first, the points are those of cubic Béziers. */
  readonly curved?: boolean;
  readonly closed?: boolean;
  readonly fill?: 'tint' | 'solid';
}

export interface Label {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** Of an em. */
  readonly size: number;
  /** Each with the start of its baseline. */
  readonly rows: readonly { readonly text: string; readonly at: Point }[];
}

export interface Figure {
  readonly lines: readonly Line[];
  readonly label?: Label;
}

/** The width of a line of text in the labels' font, in ems. */
export type TextWidth = (text: string) => number;

export const LINE_WIDTH = 2;
export const TINT = 0.13;
export const LABEL_SIZE = 12;
/** A markup's `size` is this many pixels when it is drawn. */
export const DRAWN_SIZE = 16;

const LETTERS = { least: 9, most: 400 };
const ROW = /\S.{0,39}(?=\s|$)|\S{1,40}/gu;
const LINE_HEIGHT = 1.25;
const GAP = 8;
const MOST_LOBES = 300;
const ARC_RADIUS = 26;

/** The colour of a label's ground, on which its letters have the markup's colour. */
export const groundFor = (color: string): string =>
  lumaOf(parseCssColor('color', color)) > 165 ? '#20242c' : '#ffffff';

/** `caption` is its text, with any measurement. */
export function figureOf(markup: MarkupContent, caption: string, toPixels: Matrix, widthOf: TextWidth): Figure {
  const { kind } = markup;
  const points = markup.points.map((point) => transformPoint(toPixels, ...point));
  const size = markup.size ? markup.size * meanScale(toPixels) : DRAWN_SIZE;
  const [first, second] = points;
  const labelled = (lines: Line[], at: Point, side: Point): Figure => ({
    lines,
    label: labelAt(caption, at, side, widthOf),
  });
  const leader = second ? [{ points }] : [];
  switch (kind) {
    case 'cloud': {
      const corners: Point[] =
        points.length > 2 ? points : [first, [second[0], first[1]], second, [first[0], second[1]]];
      const [left, , right] = extentOf(corners);
      const top = extentOf(corners)[1] - lobeOf(corners, size) / 3;
      return labelled([cloud(corners, lobeOf(corners, size))], [(left + right) / 2, top], [0, -1]);
    }
    case 'arrow':
      return labelled(arrow(points), first, directionOf(second, first));
    case 'pen':
      return labelled([{ points }], points[points.length - 1], [1, 0]);
    case 'text': {
      const em = Math.min(LETTERS.most, Math.max(LETTERS.least, size));
      const label = labelAt(caption, first, [0, 0], widthOf, em);
      return { lines: leader, label: label && moved(label, label.width / 2, 0) };
    }
    case 'pin':
      return labelled([...leader, pin(first)], [first[0] + 5, first[1] - 17], [1, 0]);
    case 'distance': {
      const sides = points.slice(1).map((to, i) => [points[i], to] as const);
      const [from, to] = sides.reduce((a, b) => (pathLength(b) > pathLength(a) ? b : a));
      const ticks = [tick(first, second), tick(points[points.length - 1], points[points.length - 2])];
      return { lines: [{ points }, ...ticks], label: labelBeside(caption, from, to, widthOf) };
    }
    case 'angle': {
      const [from, to] = [first, points[2]].map(([x, y]) => Math.atan2(y - second[1], x - second[0]));
      const sweep = Math.atan2(Math.sin(to - from), Math.cos(to - from));
      const side = (share: number): Point => [Math.cos(from + share * sweep), Math.sin(from + share * sweep)];
      const arc = Array.from({ length: 17 }, (_, i) => step(second, side(i / 16), ARC_RADIUS));
      return labelled([{ points }, { points: arc }], arc[8], side(0.5));
    }
    case 'area': {
      const [left, top, right, bottom] = extentOf(points);
      const lines: Line[] = [{ points, closed: true, fill: 'tint' }];
      const mean = (axis: number): number => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
      const inside = labelled(lines, [mean(0), mean(1)], [0, 0]);
      const fits = inside.label && inside.label.width + GAP < right - left && inside.label.height + GAP < bottom - top;
      return fits ? inside : labelled(lines, [(left + right) / 2, top], [0, -1]);
    }
  }
}

export function extentOf(points: readonly Point[]): [minX: number, minY: number, maxX: number, maxY: number] {
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

/** Above the middle of a line and clear of it, so that it hides none of a short one. */
export function labelBeside(text: string, from: Point, to: Point, widthOf: TextWidth): Label | undefined {
  const [x, y] = directionOf(from, to);
  return labelAt(text, [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2], x < 0 ? [-y, x] : [y, -x], widthOf);
}

/** On the `side` of a point, which is a unit vector, or with none centred on it. */
export function labelAt(
  text: string,
  at: Point,
  side: Point,
  widthOf: TextWidth,
  size: number = LABEL_SIZE,
): Label | undefined {
  if (!text.trim()) return undefined;
  const paragraphs = text.trim().split(/\r\n?|\n/);
  const texts = paragraphs.flatMap((line) => line.replace(/[\p{Cc}\s]/gu, ' ').match(ROW) ?? ['']);
  const width = size * (Math.max(...texts.map(widthOf)) + 0.8);
  const height = size * (LINE_HEIGHT * texts.length + 0.35);
  const [x, y] = step(at, side, GAP + (Math.abs(side[0]) * width + Math.abs(side[1]) * height) / 2);
  const rows = texts.map((row, i) => ({ text: row, at: [0.4 * size, size * (1.15 + LINE_HEIGHT * i)] as const }));
  return moved({ x: 0, y: 0, width, height, size, rows }, x - width / 2, y - height / 2);
}

/** A picture cannot be panned, so a label that its edge would cut is moved in. One that is far outside stays there. */
export function keptWithin(label: Label, [left, top, right, bottom]: Box): Label {
  const { x, y, width, height } = label;
  const dx = Math.max(left + LINE_WIDTH - x, Math.min(0, right - LINE_WIDTH - width - x));
  const dy = Math.max(top + LINE_WIDTH - y, Math.min(0, bottom - LINE_WIDTH - height - y));
  return Math.abs(dx) > width + 4 * GAP || Math.abs(dy) > height + 4 * GAP ? label : moved(label, dx, dy);
}

function moved(label: Label, dx: number, dy: number): Label {
  const rows = label.rows.map(({ text, at }) => ({ text, at: [at[0] + dx, at[1] + dy] as const }));
  return { ...label, x: label.x + dx, y: label.y + dy, rows };
}

const step = ([x, y]: Point, [dx, dy]: Point, by: number): Point => [x + dx * by, y + dy * by];

function directionOf(from: Point, to: Point): Point {
  const length = pathLength([from, to]);
  return length > 0 ? [(to[0] - from[0]) / length, (to[1] - from[1]) / length] : [1, 0];
}

const lobeOf = (corners: readonly Point[], size: number): number =>
  Math.max(GAP, 1.5 * size, pathLength([...corners, corners[0]]) / MOST_LOBES);

function cloud(corners: readonly Point[], lobe: number): Line {
  const hand = signedArea(corners.flat()) < 0 ? -1 : 1;
  const lobes = corners.flatMap((from, i) => {
    const to = corners[(i + 1) % corners.length];
    const along = directionOf(from, to);
    const out: Point = [hand * along[1], -hand * along[0]];
    const count = Math.max(1, Math.round(pathLength([from, to]) / lobe));
    const chord = pathLength([from, to]) / count;
    const control = (lobesAlong: number): Point => step(step(from, along, lobesAlong * chord), out, 0.45 * chord);
    return Array.from({ length: count }, (_, n) => [
      control(n + 0.1),
      control(n + 0.9),
      step(from, along, (n + 1) * chord),
    ]);
  });
  return { points: [corners[0], ...lobes.flat()], curved: true, closed: true };
}

function arrow(points: readonly Point[]): Line[] {
  const [before, tip] = points.slice(-2);
  const [x, y] = directionOf(before, tip);
  const length = Math.min(13, Math.max(5, pathLength(points) / 2));
  const barb = (hand: number): Point => step(step(tip, [x, y], -length), [y, -x], 0.36 * hand * length);
  return [{ points }, { points: [tip, barb(1), barb(-1)], closed: true, fill: 'solid' }];
}

function tick(end: Point, next: Point): Line {
  const [x, y] = directionOf(end, next);
  return { points: [step(end, [y, -x], 5), step(end, [y, -x], -5)] };
}

/** A drop that stands on its point. */
function pin(tip: Point): Line {
  const head = Array.from({ length: 21 }, (_, i): Point => {
    const angle = FULL_TURN * (0.425 + (0.65 * i) / 20);
    return [tip[0] + 7.5 * Math.cos(angle), tip[1] - 17 + 7.5 * Math.sin(angle)];
  });
  return { points: [tip, ...head], closed: true, fill: 'solid' };
}
