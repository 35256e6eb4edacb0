import type { Settings } from '../../config/settings.js';
import { CadtileError } from '../base/errors.js';
import { aboutFile } from '../base/file-errors.js';
import { RASTER_FORMATS } from '../options/file-formats.js';
import type { ExportOptions } from '../options/table.js';
import type { Sheet, Warning } from '../scene/sheet.js';
import type { Painters } from './large-picture.js';
import { readDrawingFile, readOptionsOf } from './read-file.js';
import type { ReferenceStamps } from './references.js';
import { DEFAULT_LONG_SIDE, LARGE_PIXELS, formatOf, renderFile } from './render-file.js';

/** One drawing on disk to one file. Plain data, so that any thread can do it. */
export interface Conversion {
  readonly path: string;
  readonly output: string;
  /** The sheet is its number or its title. */
  readonly options: Omit<ExportOptions, 'sheet'> & { readonly sheet?: string };
  readonly root: string | undefined;
  readonly settings: Settings;
}

export interface Converted {
  /** The drawing's own, and what the format could not hold. */
  readonly warnings: readonly Warning[];
  readonly references: ReferenceStamps;
}

const MAX_TITLES_LISTED = 20;

export async function convertFile(conversion: Conversion, painters: Painters = {}): Promise<Converted> {
  const { output, options, settings } = conversion;
  const { rasterizer = settings.rasterizer, threads = 1 } = painters;
  // Until the drawing is read, a side that is not given can only be guessed.
  const { width = options.height ?? DEFAULT_LONG_SIDE, height = width } = options;
  const isLarge = isRaster(output) && width * height > LARGE_PIXELS;
  const started = isLarge ? new (await import('./strip-threads.js')).StripThreads(threads) : undefined;
  try {
    started?.prepareFor(width, height);
    return await convert(conversion, isRaster(output) && !isLarge, { ...painters, rasterizer, started });
  } finally {
    started?.stop();
  }
}

function isRaster(output: string): boolean {
  const format = formatOf(output);
  return RASTER_FORMATS.some((raster) => raster === format);
}

async function convert(
  { path, output, options, root, settings }: Conversion,
  paintedWhole: boolean,
  painters: Painters,
): Promise<Converted> {
  const takesAllSheets = options.sheet === undefined && formatOf(output) === 'pdf';
  const wantsFirstSheetAlone = !takesAllSheets && (options.sheet ?? '0') === '0';
  const reading = {
    ...readOptionsOf(settings),
    root,
    paintedOnce: true,
    paintedWhole,
    wantsNoObjects: true,
    wantsFirstSheetAlone,
  };
  const { scene, references } = await readDrawingFile(path, reading).catch((error) =>
    Promise.reject(aboutFile(path, error)),
  );
  const sheet = options.sheet === undefined ? undefined : sheetIndexOf(scene.sheets, options.sheet);
  const sheets = takesAllSheets ? scene.sheets : [scene.sheet(sheet ?? 0)];
  const lost = await renderFile(scene, output, { ...options, sheet }, painters);
  return {
    warnings: [...sheets.flatMap(({ warnings }) => warnings), ...lost, ...unprinted(output, options)],
    references,
  };
}

/** A picture that was thought to be to scale would mislead. */
function unprinted(output: string, { paper, scale }: Conversion['options']): Warning[] {
  const format = formatOf(output);
  if ((paper ?? scale) === undefined || !isRaster(output)) return [];
  const message = `--paper and --scale are for vector files: a ${format} picture is not to scale`;
  return [{ kind: 'unsupported', message, count: 1 }];
}

/** A number is a title only where no sheet has it, as with a sheet called 101. */
function sheetIndexOf(sheets: readonly Sheet[], name: string): number {
  const isNumber = /^\+?\d+$/.test(name);
  if (isNumber && Number(name) < sheets.length) return Number(name);
  const titles = sheets.map(({ title }) => title);
  const exact = titles.indexOf(name);
  const index = exact >= 0 ? exact : titles.findIndex((title) => title.toLowerCase() === name.toLowerCase());
  if (index >= 0) return index;
  if (isNumber) return Number(name);
  const known = titles.slice(0, MAX_TITLES_LISTED).map((title) => `"${title}"`);
  throw new CadtileError('bad-option', `--sheet: no sheet has the title "${name}" (there are ${known.join(', ')})`);
}
