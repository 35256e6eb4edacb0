import { readFileSync } from 'node:fs';

/** The little of it that is used. TypeScript declares it only along with the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number }) => object;
  Instance: new (module: object, imports: object) => { exports: object };
};

export interface Kernel {
  readonly memory: { readonly buffer: ArrayBuffer };
}

const PAGE_BYTES = 65_536;
/** More than any kernel's own tables take. */
export const STATIC_BYTES = 3 * PAGE_BYTES;

/** Of a file that the build made of a folder in some `kernels/`. */
export function compileKernel(file: URL): object {
  return new WebAssembly.Module(readFileSync(file));
}

/**
 * A new instance, with a memory of its own. It may grow past `bytes`, but that detaches a buffer, and from then on V8
 * checks each access to every typed array in the thread.
 */
export function startKernel<Exports extends Kernel>(module: object, bytes: number, imports: object = {}): Exports {
  const memory = new WebAssembly.Memory({ initial: Math.ceil((STATIC_BYTES + bytes) / PAGE_BYTES) });
  return new WebAssembly.Instance(module, { ...imports, env: { memory } }).exports as Exports;
}
