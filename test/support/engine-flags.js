/** Those of Node 20's V8. Later ones have other tiers of compiler, and refuse a flag they lack. */
const QUICKER_COMPILING = [
  '--interrupt-budget=300000',
  '--no-turbo-inlining',
  '--no-turbo-loop-peeling',
  '--no-turbo-splitting',
  '--no-turbo-move-optimization',
];

/**
 * For a process that runs much code briefly, on cores that are all in use. Left to itself, V8 spends a third of the
 * suite's CPU on optimising code that is about to end, and on collecting a heap that is still growing.
 */
export const ENGINE_FLAGS = [
  '--single-threaded-gc',
  '--initial-old-space-size=256',
  '--no-flush-bytecode',
  ...(process.versions.v8.startsWith('11.3.') ? QUICKER_COMPILING : []),
];
