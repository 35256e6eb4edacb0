import { statSync } from 'node:fs';

/** Work on a file up to this size is over in about a second. */
const SMALL_FILE_BYTES = 8_000_000;
const SMALL_PICTURE_SIDE = 2048;

/**
 * On a short run, V8's optimizing compiler takes more CPU than the drawing does, for code that is ready too late to be
 * of use. Where the drawing and its picture are both small, this makes it compile more simply: sooner if there is a
 * second CPU to do that on, and otherwise less.
 */
export async function tuneForShortRun(
  path: string,
  { width = 0, height = 0 }: { width?: number; height?: number },
  cpus: number,
): Promise<void> {
  // These are the flags of Node 20's V8. Later ones have other tiers of compiler, and complain of a flag they lack.
  const isKnownEngine = process.versions.v8.startsWith('11.3.');
  if (!isKnownEngine || Math.max(width, height) > SMALL_PICTURE_SIDE || !isSmall(path)) return;
  const { setFlagsFromString } = await import('node:v8');
  setFlagsFromString(`--no-turbo-inlining --no-turbo-loop-peeling --interrupt-budget=${cpus > 1 ? 120_000 : 300_000}`);
}

function isSmall(path: string): boolean {
  try {
    return statSync(path).size <= SMALL_FILE_BYTES;
  } catch {
    // Reading it gives the better message.
    return false;
  }
}
