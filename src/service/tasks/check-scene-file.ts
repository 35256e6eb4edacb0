import { fstatSync, readSync } from 'node:fs';
import { findFaultInPieces } from '../../scene/archive.js';

const PIECE_BYTES = 256 * 1024;

/**
 * Why an open scene file is unsound, if it is. It reads the file and not the copy in memory, so that it can run while
 * that copy is being made, and so that pages which no tile needs are never faulted in.
 */
export function checkSceneFile(descriptor: number): string | undefined {
  const piece = new Uint8Array(PIECE_BYTES);
  const read = (at: number): Uint8Array => piece.subarray(0, readSync(descriptor, piece, 0, PIECE_BYTES, at));
  try {
    return findFaultInPieces(fstatSync(descriptor).size, read);
  } catch {
    return 'it cannot be read';
  }
}
