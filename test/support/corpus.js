import { readFileSync } from 'node:fs';
import { cached } from '#src/base/memo.js';
import { readDrawing } from '#src/formats/read-drawing.js';
import { sharedPath } from './shared.js';

export const w2dPreloadPath = sharedPath('formats', 'w2d-preload.bin');

const scenes = new Map();

/** The scene of a drawing, by its path within the corpus. It is read once for all the tests of a process. */
export function corpusScene(...parts) {
  const path = sharedPath('corpus', ...parts);
  return cached(scenes, path, () => readDrawing(readFileSync(path), { w2dPreloadPath }));
}
