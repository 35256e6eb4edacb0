// Compiles the AssemblyScript kernels to WebAssembly. The compiler takes seconds, so its output is kept under a hash of its input.
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const RASTER = join('src', 'devices', 'raster', 'kernels');
const DWG = join('src', 'formats', 'cad', 'dwg', 'file', 'kernels');
export const KERNELS = [RASTER, DWG];
/** Its runtime and standard library are compiled into each kernel. */
export const KERNEL_LIBRARY = 'node_modules/assemblyscript';
const CACHE = join('node_modules', '.cache', 'cadtile');
/** Each kernel's folder, and the files of the rest of the program that it imports. */
const MODULES = {
  [join(DWG, 'unpack')]: [],
  [join(RASTER, 'png')]: [],
  [join(RASTER, 'paint')]: [
    'src/paint/marks.ts',
    'src/paint/tone.ts',
    'src/scene/speck-record.ts',
    'src/devices/raster/kernel-modes.ts',
  ],
};
/** With --debug the functions keep their names, for profiles. */
const FLAGS = '-O3 --debug --runtime stub --noAssert --enable simd --importMemory --use abort='.split(' ');

/** A decorator on a function is not TypeScript, so the sources have it in a comment that other tools can read past. */
const sourceOf = (path) => readFileSync(path, 'utf8').replaceAll('// @inline', '@inline');

async function compile(entry) {
  const { main } = await import('assemblyscript/asc');
  let bytes;
  const { error, stderr } = await main([entry, '--outFile', 'kernel.wasm', ...FLAGS], {
    readFile: (path) => (existsSync(path) ? sourceOf(path) : null),
    writeFile: (_, content) => void (bytes = content),
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr}`);
  return bytes;
}

export async function buildKernels() {
  const { version } = createRequire(import.meta.url)('assemblyscript/package.json');
  for (const folder of [CACHE, ...KERNELS.map((each) => join('dist', each))]) mkdirSync(folder, { recursive: true });
  for (const [folder, imported] of Object.entries(MODULES)) {
    const files = [...readdirSync(folder).map((file) => join(folder, file)), ...imported];
    const kept = join(CACHE, `${hash('sha256', JSON.stringify([version, FLAGS, files.map(sourceOf)]))}.wasm`);
    if (!existsSync(kept)) {
      writeFileSync(`${kept}.${process.pid}`, await compile(join(folder, 'index.ts')));
      renameSync(`${kept}.${process.pid}`, kept);
    }
    writeFileSync(join('dist', `${folder}.wasm`), readFileSync(kept));
  }
}
