import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { decodePicture } from '#support/pixels.js';
import { RED, patchOf } from '#support/plan.js';
import { scratchFolder, withoutTap } from '#support/server.js';

// `npm run` describes this project in npm_* variables, and puts its tools on the PATH. A user's shell has neither.
const userEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|CADTILE_)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};

/** With this `node` first on the PATH. */
export const envWith = (nodeFolder) => ({ ...userEnv, PATH: nodeFolder + delimiter + userEnv.PATH });

/** Gives standard output, or throws with all that the command said. */
export async function run(cwd, words, env = userEnv) {
  const [command, ...args] = withoutTap(words);
  const options = { cwd, env, timeout: 600_000, maxBuffer: 2 ** 26 };
  try {
    return (await promisify(execFile)(command, args, options)).stdout;
  } catch (error) {
    throw new Error(`${error.message}${error.stdout}`, { cause: error });
  }
}

/** An empty project outside the checkout. */
export function newProject(t) {
  const folder = scratchFolder(t);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  return folder;
}

/** The folder of a `node` of this major version: the one that is running, or else npm's. */
export async function nodeFolderOf(t, major) {
  if (process.version.startsWith(`v${major}.`)) return join(process.execPath, '..');
  const project = newProject(t);
  await run(project, ['npm', 'install', `node@${major}`]);
  return join(project, 'node_modules/node/bin');
}

/** Whether a picture of the whole of `planDwf` has its red square, and letters where its title is. */
export async function showsPlan(bytes) {
  const picture = await decodePicture(bytes);
  const unit = picture.width / 12_000;
  const band = picture.data.subarray(...[1050, 1500].map((y) => 4 * picture.width * Math.round(y * unit)));
  const darkColumns = patchOf({ width: picture.width, data: band }, [0, 0, 0, 255])?.width;
  return patchOf(picture, RED) !== undefined && darkColumns > 1500 * unit;
}
