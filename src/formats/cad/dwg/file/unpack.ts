// In JavaScript these loops spent much of a drawing's time waiting to be optimized.
import { lazy } from '../../../../base/memo.js';
import { STATIC_BYTES, compileKernel, startKernel, type Kernel } from '../../../../base/web-assembly.js';
import { expect } from './limits.js';

type Step = (source: number, sourceEnd: number, target: number, targetEnd: number, blocks: number) => number;

/** See `kernels/unpack/index.ts`. */
interface UnpackKernel extends Kernel, Record<'unpack2004' | 'unpack2007' | 'gatherBlocks', Step> {
  unpackedEnd(): number;
}

/** What a step may touch past an end. */
const SLACK = 64;
/** Several times what a page takes. A large map gets an instance of its own. */
const USUAL_BYTES = 2 ** 20;
/** Addresses then fit in 31 bits. */
const MOST_BYTES = 2_000_000_000;

const module = lazy(() => compileKernel(new URL('kernels/unpack.wasm', import.meta.url)));
const usualKernel = lazy(() => startKernel<UnpackKernel>(module(), USUAL_BYTES));

/** Throws if the source is damaged, once what came before the damage is in the target. */
function run(
  step: 'unpack2004' | 'unpack2007' | 'gatherBlocks',
  source: Uint8Array,
  target: Uint8Array,
  blocks: number = 0,
): void {
  const bytes = source.length + target.length + 2 * SLACK;
  expect(bytes <= MOST_BYTES);
  const kernel = bytes <= USUAL_BYTES ? usualKernel() : startKernel<UnpackKernel>(module(), bytes);
  const memory = new Uint8Array(kernel.memory.buffer);
  const sourceEnd = STATIC_BYTES + source.length;
  const targetAt = sourceEnd + SLACK;
  memory.set(source, STATIC_BYTES);
  memory.fill(0, sourceEnd, targetAt);
  const isSound = kernel[step](STATIC_BYTES, sourceEnd, targetAt, targetAt + target.length, blocks);
  target.set(memory.subarray(targetAt, kernel.unpackedEnd()));
  expect(isSound !== 0);
}

/** The packed bytes say where they end, which is well within twice what they unpack to. */
export function unpack2004(file: Uint8Array, at: number, target: Uint8Array): void {
  run('unpack2004', file.subarray(at, at + 2 * target.length + SLACK), target);
}

export function unpack2007(source: Uint8Array, target: Uint8Array): void {
  run('unpack2007', source, target);
}

/** Blocks are stored a byte of each in turn. The codes that could mend them are not used. */
export function dataOfBlocks(stored: Uint8Array, length: number, blockSize: number): Uint8Array {
  const blocks = Math.ceil(length / blockSize);
  expect(blocks >= 0 && blocks * blockSize <= stored.length);
  const data = new Uint8Array(blocks * blockSize);
  run('gatherBlocks', stored.subarray(0, data.length), data, blocks);
  return data;
}
