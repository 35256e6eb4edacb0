// Node loads modules one by one, and the command and each worker have a hundred or so on the way to the first picture.
// So those entry points are bundled too, and their files in dist/ only forward to the bundles.
import { chmodSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join, posix, relative, sep } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { ACAD, bundleAcad } from './bundle-acad.js';

const BUNDLES = 'dist/bundles';
const COMMAND = 'dist/src/cli/main.js';
/** Small packages on the way to a first picture. The others load as they are installed. */
const INLINED = /^(commander|valibot|flatbush|flatqueue|lru-cache|color-string|color-name)$/;

const pathFrom = (folder, file) => relative(folder, file).replaceAll(sep, posix.sep);

/** A bundled module still finds files from where its own copy in dist/ is. */
const ownLocations = {
  name: 'own-locations',
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const url = `new URL(${JSON.stringify(pathFrom(BUNDLES, path))}, import.meta.url).href`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', url) };
    });
  },
};

const packages = (acad) => ({
  name: 'packages',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./#]/ }, ({ path, kind, importer }) => {
      // It is for subcommands that are other programs, which we have none of, and it loads much of Node.
      if (path === 'node:child_process' && importer.includes(`${sep}commander${sep}`))
        return { path, namespace: 'unused' };
      if (path === ACAD) return { path: acad };
      return kind === 'entry-point' || INLINED.test(path) ? undefined : { path, external: true };
    });
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
});

export async function bundleEntries() {
  const plugins = [packages(await bundleAcad()), ownLocations];
  // Each apart, since sharing would cut the code into many small chunks again.
  const bundle = (entry) =>
    build({
      entryPoints: [entry],
      outdir: BUNDLES,
      chunkNames: `${basename(entry, '.js')}-[name]-[hash]`,
      bundle: true,
      splitting: true,
      format: 'esm',
      platform: 'node',
      plugins,
      write: false,
      define: { 'import.meta.url': '$url' },
    });
  mkdirSync(BUNDLES, { recursive: true });
  for (const file of readdirSync('dist/workers')) {
    const [entry, name] = [join('dist/workers', file), basename(file, '.js')];
    writeScript(name, (await bundle(entry)).outputFiles);
    const starter = `import { runScript } from '../src/base/run-script.js';\n`;
    writeFileSync(entry, `${starter}export default (await runScript('${name}'))?.default;\n`);
  }
  writeScript('command', (await bundle(COMMAND)).outputFiles);
  writeFileSync(
    COMMAND,
    "#!/usr/bin/env node\nimport { runScript } from '../base/run-script.js';\nawait runScript('command', 'main');\n",
  );
  chmodSync(COMMAND, 0o755);
}

/** What src/base/run-script.ts runs: a function for each chunk, and V8's code for them. Node 20 can keep that only for a script. */
function writeScript(name, chunks) {
  // In brackets, a function is compiled at once.
  const members = chunks.map(
    ({ path, text }) => `"./${basename(path)}": (async function ($load, $url, require) {\n${asFunctionBody(text)}\n})`,
  );
  // ASCII is read without decoding.
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const source = `"use strict";\n({\n${members.join(',\n')}\n})`.replace(/[\x80-\uffff]/g, escaped);
  writeFileSync(join(BUNDLES, `${name}.js`), source);
  // Of a round length, since V8 would copy code that is not aligned.
  const maker = Buffer.from(`${process.version} ${process.platform} ${process.arch}\n`.padStart(64));
  // Every function, since reading them all back takes less time than compiling those that a drawing needs.
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename: `${BUNDLES}/${name}.js` });
  setFlagsFromString('--lazy');
  writeFileSync(join(BUNDLES, `${name}.v8`), Buffer.concat([maker, script.createCachedData()]));
}

/** For esbuild's regular output only. An import becomes a constant, so no module may export a variable that it changes. */
function asFunctionBody(module) {
  const pattern = (names) => names.replaceAll(' as ', ': ');
  return module
    .replace(/^#!.*/, '')
    .replace(/^import ("[^"]+");$/gm, 'await $load($1);')
    .replace(/^import \* as (\w+) from ("[^"]+");$/gm, 'const $1 = await $load($2);')
    .replace(/^import ([\w$]+)?(?:, )?(?:\{([^}]*)\})? from ("[^"]+");$/gm, (_, main, names = '', from) => {
      return `const { ${main ? `default: ${main},` : ''}${pattern(names)} } = await $load(${from});`;
    })
    .replace(/\bimport\((?=")/g, '$load(')
    .replace(/^export \{([^}]*)\};$/m, (_, names) => `return {${names.replace(/([\w$]+) as ([\w$]+)/g, '$2: $1')}};`);
}
