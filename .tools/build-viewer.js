// Bundles the browser app, with the licences of the libraries that go into it.
import { build } from 'esbuild';
import { copyFileSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SOURCE = 'src/viewer';
const OUTPUT = 'dist/src/viewer';

export async function buildViewer() {
  const { metafile } = await build({
    entryPoints: [
      { in: `${SOURCE}/main.tsx`, out: 'app' },
      { in: `${SOURCE}/app.css`, out: 'app' },
    ],
    outdir: OUTPUT,
    bundle: true,
    minify: true,
    metafile: true,
    format: 'esm',
    target: ['chrome123', 'firefox121', 'safari17.5'],
    legalComments: 'none',
    banner: { js: '/*! The licences of the libraries in this file are in licenses.txt, beside it. */' },
  });
  for (const name of ['index.html', 'icon.svg']) copyFileSync(join(SOURCE, name), join(OUTPUT, name));
  writeFileSync(join(OUTPUT, 'licenses.txt'), licencesOf(metafile.outputs[`${OUTPUT}/app.js`].inputs));
}

function licencesOf(inputs) {
  const packages = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const notices = [...new Set(packages)].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is bundled into the viewer, but has no licence file`);
    return `${name} ${version}\n\n${readFileSync(join(folder, licence), 'utf8').trim()}\n`;
  });
  return notices.join(`\n${'-'.repeat(80)}\n\n`);
}
