import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { cached } from '../../base/memo.js';

/** The little of it that is used. TypeScript declares it only along with the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number }) => object;
  Instance: new (module: object, imports: object) => { exports: object };
};

export interface Kernel {
  readonly memory: { readonly buffer: ArrayBuffer };
}

type KernelName = 'png' | 'paint';

const PAGE_BYTES = 65_536;
/** More than either kernel's own tables take. */
const STATIC_PAGES = 3;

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
  return cached(
    modules,
    name,
    () => new WebAssembly.Module(readFileSync(new URL(`kernels/${name}.wasm`, import.meta.url))),
  );
}

/**
 * A new instance, with a memory of its own, of what the build made of a folder in `kernels/`. It may grow past `bytes`,
 * but that detaches a buffer, and from then on V8 checks each access to every typed array in the thread.
 */
export function loadKernel<Exports extends Kernel>(name: KernelName, bytes: number, imports: object = {}): Exports {
  const memory = new WebAssembly.Memory({ initial: STATIC_PAGES + Math.ceil(bytes / PAGE_BYTES) });
  return new WebAssembly.Instance(moduleOf(name), { ...imports, env: { memory } }).exports as Exports;
}
