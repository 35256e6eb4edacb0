import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Piscina } from 'piscina';
import type { Settings } from '../../../config/settings.js';
import { BUILD } from '../../base/build.js';
import { CadtileError } from '../../base/errors.js';
import { aboutFile } from '../../base/file-errors.js';
import { inParallel } from '../../base/in-parallel.js';
import { FileFinder } from '../../service/catalogue/find-files.js';
import type { Conversion, Converted } from '../../service/convert-file.js';
import { digestOf } from '../../service/description.js';
import { messageOf, printable } from '../../service/log.js';
import { readOptionsOf } from '../../service/read-file.js';
import { DiskFiles, type ReferenceStamps } from '../../service/references.js';
import { writeWhole } from '../../service/render-file.js';
import { tidyIfInterrupted } from '../interruption.js';
import { withProgress } from '../progress.js';
import { outputNames, type Input } from './output-names.js';

export interface Batch extends Pick<Conversion, 'options' | 'root'> {
  readonly paths: readonly string[];
  readonly folder: string;
  readonly format: string;
  readonly force: boolean;
}

/** What each output was made from, by its name. It is only a cache: without it, everything is made again. */
type Journal = Record<string, { readonly digest: string; readonly references: ReferenceStamps } | undefined>;

const JOURNAL = '.cadtile-render.json';
const SAVE_EVERY_MS = 5000;

/** Converts every drawing that it can, and names each that it cannot. Gives how many those were. */
export async function renderMany(batch: Batch, settings: Settings): Promise<number> {
  const { folder, format, options, root } = batch;
  const journal = readJournal(folder);
  const messages: string[] = [];
  const counts = { written: 0, skipped: 0, failed: 0 };
  const fail = (path: string, error: unknown): void => {
    const message = messageOf(error);
    messages.push(`cadtile: ${message.includes(path) ? '' : `${path}: `}${message}`);
    counts.failed++;
  };
  const inputs = await findInputs(batch, journal, fail);
  const names = outputNames(inputs, folder, format);
  const reading = { ...readOptionsOf(settings), root };
  const disk = new DiskFiles(settings.support);
  makeFolder(folder);

  const pool = new Piscina<Conversion, Converted>({
    filename: new URL('../../../workers/convert.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: settings.workers,
    idleTimeout: Infinity,
    // Native finalizers need event-loop turns, or memory grows with every file.
    atomics: 'disabled',
  });
  const underWay = new Set<string>();
  const stopTidying = tidyIfInterrupted(underWay);
  let savedAt = Date.now();
  const save = (): Promise<void> => {
    savedAt = Date.now();
    return writeWhole(join(folder, JOURNAL), async (sink) => sink(Buffer.from(JSON.stringify(journal))));
  };
  const convert = async ({ path, stamp }: Input & { stamp: string }, name: string): Promise<void> => {
    const output = join(folder, name);
    const digest = digestOf(BUILD, resolve(path), stamp, options, reading, settings.rasterizer);
    const last = batch.force ? undefined : journal[name];
    if (last?.digest === digest && existsSync(output) && disk.areCurrent(path, last.references))
      return void counts.skipped++;
    makeFolder(dirname(output));
    underWay.add(output);
    const { warnings, references } = await pool
      .run({ path, output, options, root, settings })
      .finally(() => underWay.delete(output));
    journal[name] = { digest, references };
    counts.written++;
    const more = warnings.length > 1 ? `, and ${warnings.length - 1} more` : '';
    if (warnings.length > 0) messages.push(`warning: ${path}: ${warnings[0].message}${more}`);
    if (Date.now() - savedAt > SAVE_EVERY_MS) await save();
  };
  try {
    await withProgress('files', async (onProgress) => {
      let done = 0;
      onProgress(done, inputs.length);
      await inParallel(inputs.entries(), settings.workers, async ([index, input]) => {
        await convert(input, names[index]).catch((error: unknown) => fail(input.path, error));
        onProgress(++done, inputs.length);
      });
    });
  } finally {
    await Promise.all([save(), pool.destroy()]).finally(stopTidying);
  }
  // Failures last, where they are seen.
  for (const message of messages.sort().reverse()) console.error(printable(message));
  console.log(`${counts.written} written, ${counts.skipped} up to date, ${counts.failed} failed`);
  return counts.failed;
}

/** Each file once, and none that an earlier run wrote. */
async function findInputs(
  { paths, folder }: Batch,
  journal: Journal,
  fail: (path: string, error: unknown) => void,
): Promise<(Input & { stamp: string })[]> {
  const finder = new FileFinder();
  const written = new Set(Object.keys(journal).map((name) => resolve(folder, name)));
  const inputs = new Map<string, Input & { stamp: string }>();
  for (const named of paths) {
    try {
      const found = (await finder.find(named)).filter(({ path }) => path === named || !written.has(resolve(path)));
      if (found.length === 0) throw new CadtileError('not-found', 'the folder holds no drawing');
      for (const { path, stamp } of found)
        if (!inputs.has(resolve(path))) inputs.set(resolve(path), { path, named, stamp });
    } catch (error) {
      fail(named, aboutFile(named, error));
    }
  }
  return [...inputs.values()];
}

function readJournal(folder: string): Journal {
  try {
    return { ...(JSON.parse(readFileSync(join(folder, JOURNAL), 'utf8')) as Journal) };
  } catch {
    return {};
  }
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw aboutFile(folder, error);
  }
}
