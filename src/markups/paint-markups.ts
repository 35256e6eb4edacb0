/** Markups are painted as a scene of their own, in a picture's pixels, and replayed over the drawing. */
import { renderPixels, type Pixels } from '../devices/raster/picture.js';
import type { ExportPage } from '../devices/vector/export-job.js';
import { boxesTouch, growBox, transformBox, type Box } from '../geometry/box.js';
import { multiply, scaling } from '../geometry/matrix.js';
import type { Device } from '../paint/device.js';
import { replay } from '../paint/replay.js';
import { Path } from '../painter/painter-path.js';
import { Painting } from '../painter/painting.js';
import { ScenePainter } from '../painter/scene-painter.js';
import type { SheetOptions } from '../painter/types.js';
import type { PageSetup } from '../query/page-setup.js';
import type { Scene } from '../scene/scene.js';
import type { Warnings } from '../scene/warnings.js';
import type { Frame } from '../view/frame.js';
import { LINE_WIDTH, TINT, extentOf, figureOf, groundFor, keptWithin, type Figure, type Line } from './figure.js';
import { measurementOf, type MarkedSheets } from './markup.js';

type Page = Pick<ExportPage, 'sheetIndex' | 'frame' | 'trueSize'> & { readonly setup?: PageSetup };

const LAYER = 'Markups';
/** Lines and labels have their usual size at this long side, in pixels. They grow with it, and shrink only so far. */
const ON_PAPER = { side: 2245, leastZoom: 1 };
const IN_A_PICTURE = { side: 1400, leastZoom: 0.7 };
/** How far a label or a lobe may reach from its markup's points, in pixels. */
const REACH = 2000;
/** Every replica writes numbers alike. */
const LOCALE = 'en';

export function withMarkups(
  pages: readonly ExportPage[],
  drawing: Scene,
  marked: MarkedSheets,
  warnings: Warnings,
): ExportPage[] {
  const scene = paintMarkups(pages, drawing, marked);
  for (const sheet of scene.sheets) warnings.addAll(sheet.warnings);
  return pages.map((page, index) => ({
    ...page,
    paint(device: Device, options): void {
      page.paint(device, options);
      device.setClip(undefined);
      replay(scene, index, {}, pixelFrame(page.frame), device);
    },
  }));
}

/** Changes the pixels. */
export function markPixels({ data }: Pixels, page: Omit<Page, 'trueSize'>, drawing: Scene, marked: MarkedSheets): void {
  const scene = paintMarkups([{ ...page, trueSize: false }], drawing, marked);
  const over = renderPixels(scene, 0, {}, pixelFrame(page.frame)).data;
  for (let at = 0; at < over.length; at += 4) {
    const top = over[at + 3];
    if (top === 0) continue;
    const below = data[at + 3] * (1 - top / 255);
    for (let i = at; i < at + 3; i++) data[i] = Math.round((over[i] * top + data[i] * below) / (top + below));
    data[at + 3] = Math.round(top + below);
  }
}

function pixelFrame({ width, height, pixelRatio }: Frame): Frame {
  return { width, height, pixelRatio, matrix: [1, 0, 0, -1, 0, height] };
}

/** A sheet for each page. Measurements are of the drawing's own sheets: a page's may be a model that has become paper. */
function paintMarkups(pages: readonly Page[], drawing: Scene, { sheets, units }: MarkedSheets): Scene {
  const sheetFor = ({ frame: { width, height } }: Page): SheetOptions => ({ width, height, background: 'transparent' });
  const painting = new Painting();
  const painter = new ScenePainter(painting, sheetFor(pages[0]));
  const widthOf = (text: string): number => painter.measureText(text).width / painter.font.size;
  for (const page of pages) {
    const { sheetIndex: index, frame } = page;
    if (page !== pages[0]) painter.newSheet(sheetFor(page));
    const { side, leastZoom } = page.trueSize ? ON_PAPER : IN_A_PICTURE;
    const zoom = Math.max(leastZoom, frame.width / side, frame.height / side);
    const window = growBox([0, 0, frame.width, frame.height], REACH * zoom);
    const toPixels = multiply(scaling(1 / zoom), frame.matrix);
    // On paper the margins stay clear, as they do of the drawing.
    const margins = page.setup && frame.chop;
    const room: Box = transformBox(scaling(1 / zoom), margins ?? [0, 0, frame.width, frame.height]);
    painter.scale(zoom, zoom);
    if (margins) painter.setClip(new Path().rect(room[0], room[1], room[2] - room[0], room[3] - room[1]));
    painter.layer = LAYER;
    painter.font = { bold: true };
    for (const markup of sheets[index] ?? []) {
      if (!boxesTouch(window, transformBox(frame.matrix, extentOf(markup.points)))) continue;
      const reading = measurementOf(markup, { ...drawing.sheet(index), index }, units, LOCALE)?.label;
      const { lines, label } = figureOf(markup, `${reading ?? ''}\n${markup.text}`, toPixels, widthOf);
      const isShown = boxesTouch(room, transformBox(toPixels, extentOf(markup.points)));
      paintFigure(painter, { lines, label: label && isShown ? keptWithin(label, room) : label }, markup.color);
    }
  }
  return painting.finish();
}

function paintFigure(painter: ScenePainter, { lines, label }: Figure, color: string): void {
  for (const line of lines) {
    const path = pathOf(line);
    if (line.fill) {
      painter.scoped(() => {
        [painter.pen, painter.brush, painter.opacity] = [null, color, line.fill === 'tint' ? TINT : 1];
        painter.path(path);
      });
    }
    [painter.pen, painter.brush] = [{ color, width: LINE_WIDTH, cap: 'round', join: 'round' }, null];
    painter.path(path);
  }
  if (!label) return;
  [painter.pen, painter.brush] = [{ color, width: LINE_WIDTH / 2 }, groundFor(color)];
  painter.rect(label.x, label.y, label.width, label.height, label.size / 4);
  painter.font = { bold: true, size: label.size };
  for (const { text, at } of label.rows) painter.text(text, ...at);
}

function pathOf({ points, curved, closed }: Line): Path {
  if (!curved) return closed ? new Path().polygon(points) : new Path().polyline(points);
  const path = new Path().moveTo(...points[0]);
  for (let i = 1; i < points.length; i += 3) path.cubicTo(...points[i], ...points[i + 1], ...points[i + 2]);
  return closed ? path.close() : path;
}
