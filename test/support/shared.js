import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

export const sharedPath = (...parts) => join(projectRoot, '..', 'shared', ...parts);

/** For tap's `skip` option: the reason, or false where the corpus is beside the project. */
export const withoutShared = existsSync(sharedPath('corpus')) ? false : 'needs the drawings in ../shared';

/** For tap's `skip` option: the reason, or false if the command runs. */
export function withoutCommand(debianPackage, command, ...args) {
  try {
    execFileSync(command, args, { stdio: 'ignore' });
    return false;
  } catch {
    return `needs ${debianPackage}`;
  }
}

export const PYTHON = '/usr/bin/python3';

/** The same for a module of Python's. Finding one is much quicker than importing it. */
export const withoutPython = (module) =>
  withoutCommand(
    `python3-${module}`,
    PYTHON,
    '-c',
    `from importlib.util import find_spec; exit(not find_spec("${module}"))`,
  );
