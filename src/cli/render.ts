import type { Command } from 'commander';
import { closeSync, openSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { integer } from '../../config/fields.js';
import { READING_SETTINGS } from '../../config/settings.js';
import { EXPORT_FORMATS, type ExportFormat } from '../devices/export-options.js';
import type { ExportOptions } from '../devices/export.js';
import { CadtileError } from '../scene/errors.js';
import type { Scene } from '../scene/scene.js';
import type { Warning } from '../scene/sheet.js';
import { aboutFile } from '../service/file-errors.js';
import { printable } from '../service/log.js';
import {
  PICTURE_FIELDS,
  RASTER_FORMATS,
  SIZE_FIELDS,
  VECTOR_FIELDS,
  type RasterFormat,
} from '../service/picture-options.js';
import { openFile } from './open-file.js';
import { addFields, addSettings, settingsOf, valuesOf } from './options.js';

type Sink = (chunk: Uint8Array) => void;

const DEFAULT_LONG_SIDE = 2048;
/** A0 at 500 dpi is 390 million. Four bytes each must fit in one array. */
const MAX_PIXELS = 500_000_000;
const MAX_WARNINGS_SHOWN = 10;

const FORMATS = [...RASTER_FORMATS, ...EXPORT_FORMATS];
const FIELDS = {
  sheet: integer('The sheet, from 0; by default sheet 0, and for a PDF every sheet', 0),
  ...SIZE_FIELDS,
  ...PICTURE_FIELDS,
};

export function addRender(program: Command): void {
  const command = program
    .command('render')
    .description('Make one picture or vector file of a drawing')
    .argument('<file>', 'The drawing')
    .requiredOption('-o, --output <file>', `What to write; its extension picks the format: ${FORMATS.join(', ')}`)
    .addHelpText(
      'after',
      `
Examples:
  cadtile render plan.dwf -o plan.pdf
  cadtile render plan.dwg -o plan.png --sheet 1 --width 4000 --colors mono
  cadtile render plan.dxf -o lobby.svg --view 0,0,120,80 --hide Furniture`,
    );
  addFields(command, 'Picture', FIELDS);
  addFields(command, 'Vector files', VECTOR_FIELDS);
  addSettings(command, READING_SETTINGS).action(async (path: string, { output }: { output: string }) => {
    const format = formatOf(output);
    if (isSameFile(path, output)) throw new CadtileError('bad-option', `${output}: this would overwrite the drawing`);
    const options = valuesOf(command, { ...FIELDS, ...VECTOR_FIELDS });
    const { scene } = await openFile(path, settingsOf(command));
    const sheets = format === 'pdf' && options.sheet === undefined ? scene.sheets : [scene.sheet(options.sheet ?? 0)];
    const lost = await writeWhole(output, (sink) => write(scene, format, options, sink));
    await showWarnings([...sheets.flatMap(({ warnings }) => warnings), ...lost]);
  });
}

function formatOf(output: string): RasterFormat | ExportFormat {
  const extension = extname(output).slice(1).toLowerCase().replace('jpeg', 'jpg');
  const format = FORMATS.find((known) => known === extension);
  if (format) return format;
  throw new CadtileError('bad-option', `${output}: the extension must name a format, one of ${FORMATS.join(', ')}`);
}

function isSameFile(...paths: [string, string]): boolean {
  const [a, b] = paths.map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}

const isExport = (format: string): format is ExportFormat => EXPORT_FORMATS.some((known) => known === format);

async function write(
  scene: Scene,
  format: RasterFormat | ExportFormat,
  options: ExportOptions,
  sink: Sink,
): Promise<Warning[]> {
  if (isExport(format)) return (await import('../devices/export.js')).exportScene(scene, format, options, sink);
  const { renderPicture } = await import('../devices/raster/picture.js');
  const { fitSize, resolveView, windowFrame } = await import('../view/frame.js');
  const { sheet: index = 0 } = options;
  const sheet = scene.sheet(index);
  const { width, height } = fitSize(resolveView(sheet, options), options, DEFAULT_LONG_SIDE);
  if (width * height > MAX_PIXELS) {
    const limit = `${MAX_PIXELS / 1e6} megapixels`;
    throw new CadtileError('too-large', `A width and height of ${width} × ${height} is past the limit of ${limit}`);
  }
  sink(await renderPicture(scene, index, options, windowFrame(sheet, options, width, height), format));
  return [];
}

/** A failure leaves no half of a file, and spares the one that was there. */
async function writeWhole<T>(path: string, produce: (sink: Sink) => Promise<T>): Promise<T> {
  const partial = `${path}.${process.pid}.partial`;
  try {
    const file = openSync(partial, 'w');
    const result = await produce((chunk) => writeFileSync(file, chunk)).finally(() => closeSync(file));
    renameSync(partial, path);
    return result;
  } catch (error) {
    rmSync(partial, { force: true });
    throw error instanceof CadtileError ? error : aboutFile(path, error);
  }
}

export async function showWarnings(all: readonly Warning[]): Promise<void> {
  const { Warnings } = await import('../scene/warnings.js');
  const merged = new Warnings();
  merged.addAll(all);
  const lines = merged.list().map(({ message, count }) => `${printable(message)} (${count}×)`);
  const more = lines.splice(MAX_WARNINGS_SHOWN).length;
  if (more > 0) lines.push(`and ${more} more: cadtile info lists the drawing's own`);
  for (const line of lines) console.error(`warning: ${line}`);
}
