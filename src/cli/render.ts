import type { Command } from 'commander';
import { existsSync, statSync } from 'node:fs';
import { measureMachine } from '../../config/machine.js';
import { READING_SETTINGS } from '../../config/settings.js';
import { CadtileError } from '../base/errors.js';
import { oneOf, text, yesOrNo } from '../options/fields.js';
import { PACKAGE_OPTIONS, PICTURE_OPTIONS, SHEET_OPTIONS, SIZE_OPTIONS, VECTOR_OPTIONS } from '../options/table.js';
import type { Warning } from '../scene/sheet.js';
import type { Conversion } from '../service/convert-file.js';
import { printable } from '../service/log.js';
import { FILE_FORMATS, formatOf } from '../service/render-file.js';
import { tidyIfInterrupted } from './interruption.js';
import { addFields, addSettings, settingsOf, valuesOf } from './options.js';
import { withProgress } from './progress.js';
import { tuneForShortRun } from './short-run.js';

const MAX_WARNINGS_SHOWN = 10;
const FILE_EXTENSION = new RegExp(`\\.(jpeg|${FILE_FORMATS.join('|')})$`, 'i');

const FIELDS = {
  sheet: { ...text('The sheet: its number from 0, or its title'), shownDefault: SHEET_OPTIONS.sheet.shownDefault },
  ...SIZE_OPTIONS,
  ...PICTURE_OPTIONS,
};

const BATCH_FIELDS = {
  format: { ...oneOf('What to write into the folder', FILE_FORMATS), shownDefault: 'pdf' },
  force: yesOrNo('Write even what is up to date'),
};

export function addRender(program: Command): void {
  const command = program
    .command('render')
    .description('Make a picture or vector file of a drawing, or of each of many')
    .argument('<file...>', 'The drawing, or several files and folders')
    .requiredOption(
      '-o, --output <file>',
      `What to write: a folder, or one file whose extension picks the format: ${FILE_FORMATS.join(', ')}`,
    )
    .addHelpText(
      'after',
      `
Examples:
  cadtile render plan.dwf -o plan.pdf
  cadtile render plan.dwg -o plan.png --sheet "Ground floor" --width 4000 --colors mono
  cadtile render plan.dxf -o lobby.pdf --view 0,0,120,80 --paper A3 --scale 1:100
  cadtile render drawings/ -o prints/ --format pdf`,
    );
  addFields(command, 'Many files', BATCH_FIELDS);
  addFields(command, 'Picture', FIELDS);
  addFields(command, 'Vector files', VECTOR_OPTIONS);
  addFields(command, 'Packages', PACKAGE_OPTIONS);
  addSettings(command, ['workers', 'rasterizer', ...READING_SETTINGS]).action(
    async (paths: string[], { output }: { output: string }) => {
      const options = valuesOf(command, { ...FIELDS, ...VECTOR_OPTIONS });
      const { root, format, force = false } = valuesOf(command, { ...PACKAGE_OPTIONS, ...BATCH_FIELDS });
      const settings = settingsOf(command);
      const namesFile = FILE_EXTENSION.test(output) && !isFolder(output);
      if (paths.length === 1 && !isFolder(paths[0]) && (namesFile || !(format || isFolder(output)))) {
        if (format && format !== formatOf(output))
          throw new CadtileError('bad-option', `--format: ${output} is no ${format} file`);
        return renderOne({ path: paths[0], output, options, root, settings });
      }
      if (namesFile) throw new CadtileError('bad-option', `${output}: several drawings need a folder, and --format`);
      const { renderMany } = await import('./batch/render-many.js');
      const failed = await renderMany(
        { paths, folder: output, format: format ?? 'pdf', force, options, root },
        settings,
      );
      if (failed > 0) process.exitCode = 1;
    },
  );
}

async function renderOne(conversion: Conversion): Promise<void> {
  const { path, output, options, settings } = conversion;
  formatOf(output);
  if (isSameFile(path, output)) throw new CadtileError('bad-option', `${output}: this would overwrite the drawing`);
  const { convertFile } = await import('../service/convert-file.js');
  // Not sooner: once a flag has changed, Node's own modules lose their compiled code.
  await tuneForShortRun(path, options, measureMachine().cpus);
  let stopTidying: (() => void) | undefined;
  const { warnings } = await withProgress('strips', (show) => {
    const onProgress = (done: number, total: number): void => {
      stopTidying ??= tidyIfInterrupted([output]);
      if (done === total) stopTidying();
      show(done, total);
    };
    return convertFile(conversion, { threads: settings.workers, onProgress });
  });
  await showWarnings(warnings);
  // Once all is written. Node would first take its heap apart, and wait for what V8 is still compiling.
  process.once('beforeExit', () => process.exit());
}

function isFolder(path: string): boolean {
  return /[\\/]$/.test(path) || (existsSync(path) && statSync(path).isDirectory());
}

function isSameFile(...paths: [string, string]): boolean {
  const [a, b] = paths.map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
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
