import { accessSync, closeSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { refuse } from '../base/check.js';
import { CadtileError } from '../base/errors.js';
import { aboutFile } from '../base/file-errors.js';
import type { ByteSink } from '../devices/vector/byte-writer.js';
import { EXPORT_FORMATS, RASTER_FORMATS, type ExportFormat, type RasterFormat } from '../options/file-formats.js';
import type { ExportedImage, ExportOptions } from '../options/table.js';
import type { Scene } from '../scene/scene.js';
import type { Warning } from '../scene/sheet.js';
import { fitSize, resolveView, marginFrame } from '../view/frame.js';
import type { Painters } from './large-picture.js';

export const FILE_FORMATS = [...RASTER_FORMATS, ...EXPORT_FORMATS];

export const DEFAULT_LONG_SIDE = 2048;
/** A0 at 500 dpi is 390 million. Four bytes each must fit in one array. */
const MAX_PIXELS = 500_000_000;
/** A larger picture is made in strips. */
export const LARGE_PIXELS = 10_000_000;
/** A painting measured in pixels has its own size, unless a side is longer than this. */
const LONGEST_OWN_SIDE = 8192;

const isExport = (format: string): format is ExportFormat => EXPORT_FORMATS.some((known) => known === format);

export function formatOf(output: string): RasterFormat | ExportFormat {
  const extension = extname(output).slice(1).toLowerCase().replace('jpeg', 'jpg');
  const format = FILE_FORMATS.find((known) => known === extension);
  if (format) return format;
  throw new CadtileError(
    'bad-option',
    `${output}: the extension must name a format, one of ${FILE_FORMATS.join(', ')}`,
  );
}

/** Writes a picture or an export, and gives what its format could not hold. */
export function renderFile(
  scene: Scene,
  path: string,
  options: ExportOptions,
  painters?: Painters,
): Promise<Warning[]> {
  const format = formatOf(path);
  return writeWhole(path, async (sink) => {
    if (format === 'dxf' && !options.imageUrl) return exportWithImageFiles(scene, path, options, sink);
    if (isExport(format)) return (await import('../devices/export.js')).exportScene(scene, format, options, sink);
    await writePicture(scene, format, options, sink, painters);
    return [];
  });
}

/** DXF cannot embed pixels, so its images go beside it: `plan.dxf` gets `plan.dxf.1.png` and so on. */
async function exportWithImageFiles(
  scene: Scene,
  path: string,
  options: ExportOptions,
  sink: ByteSink,
): Promise<Warning[]> {
  const { exportScene } = await import('../devices/export.js');
  const files = new Map<string, Uint8Array>();
  const imageUrl = ({ index, format, bytes }: ExportedImage): string => {
    const file = `${path}.${index + 1}.${format}`;
    files.set(file, bytes);
    return basename(file);
  };
  const warnings = await exportScene(scene, 'dxf', { ...options, imageUrl }, sink);
  for (const [file, bytes] of files) await writeWhole(file, async (write) => write(bytes));
  return warnings;
}

export async function pictureOf(
  scene: Scene,
  format: RasterFormat,
  options: ExportOptions,
  painters?: Painters,
): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  await writePicture(scene, format, options, (part) => void parts.push(part), painters);
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

/** The sink may keep what it is given. */
async function writePicture(
  scene: Scene,
  format: RasterFormat,
  options: ExportOptions,
  sink: ByteSink,
  painters: Painters = {},
): Promise<void> {
  for (const name of ['width', 'height'] as const) {
    const side = options[name];
    if (side !== undefined && !(Number.isInteger(side) && side > 0)) refuse(name, side, 'a whole number above 0');
  }
  const { sheet: index = 0 } = options;
  const sheet = scene.sheet(index);
  const view = resolveView(sheet, options);
  const ownSide = Math.ceil(Math.max(view[2] - view[0], view[3] - view[1]) - 1e-6);
  const hasOwnSize = sheet.units === 'px' && options.view === undefined && ownSide > 1 && ownSide <= LONGEST_OWN_SIDE;
  const { width, height } = fitSize(view, options, hasOwnSize ? ownSide : DEFAULT_LONG_SIDE);
  if (width * height > MAX_PIXELS) {
    const limit = `${MAX_PIXELS / 1e6} megapixels`;
    throw new CadtileError('too-large', `A width and height of ${width} × ${height} is past the limit of ${limit}`);
  }
  const frame = marginFrame(sheet, options, width, height);
  if (width * height > LARGE_PIXELS) {
    return (await import('./large-picture.js')).paintLargePicture(
      scene,
      { sheet: index, options, frame, format },
      sink,
      painters,
    );
  }
  const { renderPicture } = await import('../devices/raster/picture.js');
  sink(await renderPicture(scene, index, options, frame, format, painters));
}

/** A failure leaves no half of a file, and spares the one that was there. */
export async function writeWhole<T>(path: string, produce: (sink: ByteSink) => Promise<T>): Promise<T> {
  // Loading node:crypto for this name would take longer than many pictures do.
  const partial = `${partialStem(path)}${Math.random().toString(36).slice(2)}.partial`;
  let file: number | undefined;
  // Made for its first bytes, so that a run which is stopped before them leaves nothing.
  const opened = (): number => (file ??= openSync(partial, 'wx'));
  try {
    accessSync(dirname(path));
    const result = await produce((chunk) => writeFileSync(opened(), chunk)).finally(() => closeSync(opened()));
    renameSync(partial, path);
    return result;
  } catch (error) {
    rmSync(partial, { force: true });
    throw error instanceof CadtileError ? error : aboutFile(path, error);
  }
}

const partialStem = (path: string): string => `${path}.${process.pid}-`;

/** For a process that is ending early: removes what any of its threads has begun to write for `path`. */
export function removePartialFiles(path: string): void {
  const [folder, stem] = [dirname(path), basename(partialStem(path))];
  for (const name of readdirSync(folder))
    if (name.startsWith(stem) && name.endsWith('.partial')) rmSync(join(folder, name), { force: true });
}
