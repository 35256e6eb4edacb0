import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';

/** Changes whenever the file does. The change time catches a copy that keeps its size and modification time. */
export function stampOf({ size, mtimeMs, ctimeMs, ino }: Stats): string {
  return `${size}:${mtimeMs}:${ctimeMs}:${ino}`;
}

/** For each name that a drawing refers to, the stamp of the file that it led to, or '' if none. */
export type ReferenceStamps = readonly (readonly [name: string, stamp: string])[];

export interface Reference {
  readonly path: string;
  readonly stamp: string;
}

/**
 * Finds a file that a drawing names, in or below `folder` and nowhere else. Names are mostly Windows paths from another
 * machine, so case is ignored, and leading folders are dropped one by one until the rest is found.
 */
export function findReference(folder: string, name: string): Reference | undefined {
  const MAX_DEPTH = 16;
  const parts = name
    .split(/[\\/]/)
    .filter((part) => part !== '' && part !== '.')
    .slice(-MAX_DEPTH);
  for (let first = parts.lastIndexOf('..') + 1; first < parts.length; first++) {
    const reference = follow(folder, parts.slice(first));
    if (reference) return reference;
  }
  return undefined;
}

function follow(folder: string, parts: readonly string[]): Reference | undefined {
  try {
    let path = folder;
    for (const part of parts) {
      const names = readdirSync(path);
      const found = names.includes(part) ? part : names.find((name) => folded(name) === folded(part));
      if (found === undefined) return undefined;
      path = join(path, found);
    }
    path = realpathSync(path);
    const within = relative(realpathSync(folder), path);
    const stats = statSync(path);
    const escapes = within.split(sep)[0] === '..' || isAbsolute(within);
    return stats.isFile() && !escapes ? { path, stamp: stampOf(stats) } : undefined;
  } catch {
    return undefined;
  }
}

const folded = (name: string): string => name.normalize().toLowerCase();

export function referencesAreCurrent(folder: string, stamps: ReferenceStamps): boolean {
  return stamps.every(([name, stamp]) => (findReference(folder, name)?.stamp ?? '') === stamp);
}
