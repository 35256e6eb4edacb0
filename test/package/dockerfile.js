import { cpSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { scratchFolder } from '#support/server.js';
import { projectRoot } from '#support/shared.js';
import { run } from './tools.js';

/**
 * Follows the Dockerfile without a Docker engine. Each stage is an empty folder, and the machine stands in for the base
 * image, with `env` to find its Node. Gives the last stage.
 */
export async function buildImage(t, env) {
  const text = readFileSync(join(projectRoot, 'Dockerfile'), 'utf8').replaceAll('\\\n', '');
  const stages = new Map();
  let stage;
  const inStage = (path) => join(stage.root, posix.resolve(stage.workdir, path));
  const instructions = {
    FROM(words) {
      stage = { base: words[0], root: scratchFolder(t), workdir: '/', env: {}, owners: {} };
      stages.set(words[2], stage);
    },
    WORKDIR([path]) {
      stage.workdir = path;
      mkdirSync(inStage('.'), { recursive: true });
    },
    COPY(words) {
      const flags = Object.fromEntries(words.filter((word) => word.startsWith('--')).map((word) => word.split('=')));
      const sources = words.filter((word) => !word.startsWith('--'));
      const target = sources.pop();
      for (const source of sources) {
        const from = join(stages.get(flags['--from'] ?? '')?.root ?? projectRoot, source);
        const intoFolder = target.endsWith('/') && statSync(from).isFile();
        cpSync(from, inStage(intoFolder ? target + basename(from) : target), {
          recursive: true,
          verbatimSymlinks: true,
        });
      }
      stage.owners[target] = flags['--chown'];
    },
    RUN: (words) => run(inStage('.'), ['sh', '-c', words.join(' ')], { ...env, ...stage.env }),
    ENV: (words) => Object.assign(stage.env, Object.fromEntries(words.map((word) => word.split('=')))),
    USER: ([user]) => (stage.user = user),
    EXPOSE: ([port]) => (stage.port = Number(port)),
    ENTRYPOINT: (words) => (stage.entrypoint = JSON.parse(words.join(' '))),
    CMD: (words) => (stage.command = JSON.parse(words.join(' '))),
  };
  for (const line of text.split('\n').filter((line) => /^\w/.test(line))) {
    const [instruction, ...words] = line.split(/\s+/);
    await instructions[instruction](words);
  }
  return stage;
}

const ENTER = `
root=$1 node=$2 user=$3 workdir=$4 volume=$5 mountpoint=$6; shift 6
chmod 755 "$root"; mount --bind "$root" "$root"; cd "$root"
for folder in bin lib lib64 usr etc dev proc sys; do
  if [ -d /$folder ]; then mkdir -p $folder; mount --rbind /$folder $folder; fi
done
mkdir -p node; mount --bind "$node" node
if [ -n "$volume" ]; then chown "$user" "$volume"; mount --bind "$volume" ".$mountpoint"; fi
mount -o remount,bind,ro "$root"
exec chroot --userspec="$user" "$root" env --chdir="$workdir" PATH=/node HOME=/ "$@"`;

/** What starts an image's entry point as `user`, with a read-only root that has no /tmp, and at most one volume. */
export function launcherOf({ root, workdir, entrypoint }, nodeFolder, user, { folder = '', mountPath = '' } = {}) {
  const places = [root, nodeFolder, user, workdir, folder, mountPath];
  return ['unshare', '--mount', 'sh', '-ec', ENTER, 'enter', ...places, ...entrypoint];
}
