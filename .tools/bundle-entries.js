// Node loads modules one by one, and the command and each worker have a hundred or so on the way to the first picture.
// So those entry points are bundled too, and their files in dist/ only forward to the bundles.
import { chmodSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, posix, relative, sep } from 'node:path';
import { build } from 'esbuild';

const BUNDLES = 'dist/bundles';
const COMMAND = 'dist/src/cli/main.js';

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

export async function bundleEntries() {
  const workers = readdirSync('dist/workers').map((name) => join('dist/workers', name));
  // Each apart, since sharing would cut the code into many small chunks again.
  for (const entry of [COMMAND, ...workers]) {
    await build({
      entryPoints: [entry],
      outdir: BUNDLES,
      chunkNames: `${basename(entry, '.js')}-[name]-[hash]`,
      bundle: true,
      splitting: true,
      packages: 'external',
      format: 'esm',
      platform: 'node',
      plugins: [ownLocations],
    });
    const bundle = `'${pathFrom(dirname(entry), join(BUNDLES, basename(entry)))}'`;
    writeFileSync(
      entry,
      entry === COMMAND ? `#!/usr/bin/env node\nimport ${bundle};\n` : `export { default } from ${bundle};\n`,
    );
  }
  chmodSync(COMMAND, 0o755);
}
