import { setFlagsFromString } from 'node:v8';
import { cached } from '../../base/memo.js';
import { compileKernel, startKernel, type Kernel } from '../../base/web-assembly.js';

type KernelName = 'png' | 'paint';

const modules = new Map<string, object>();

/**
 * For a thread that will paint many pictures. V8 would start each kernel in its quick, simple compiler and reach the
 * optimising one only after some tiles. The flags are the whole process's, so they are put back at once.
 */
export function optimizeKernels(): void {
  setFlagsFromString('--no-liftoff --no-wasm-lazy-compilation');
  try {
    for (const name of ['paint', 'png'] as const) moduleOf(name);
  } finally {
    // Turning Liftoff off turned tiering off too. While any flag differs, V8 refuses every new worker's precompiled code.
    setFlagsFromString('--liftoff --wasm-lazy-compilation --wasm-tier-up --wasm-dynamic-tiering');
  }
}

function moduleOf(name: KernelName): object {
  return cached(modules, name, () => compileKernel(new URL(`kernels/${name}.wasm`, import.meta.url)));
}

export function loadKernel<Exports extends Kernel>(name: KernelName, bytes: number, imports?: object): Exports {
  return startKernel(moduleOf(name), bytes, imports);
}
