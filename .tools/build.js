// Builds dist/ if a source is newer than it. With --types it always builds, and adds the declaration files.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { KERNELS, KERNEL_LIBRARY, buildKernels } from './build-kernels.js';
import { digestOfFiles } from './digest.js';
import { noticesOf, shippedPackages } from './notices.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMP = 'dist/.built';
const BUILT_APART = [join('src', 'viewer'), ...KERNELS];
const withTypes = process.argv.includes('--types');
const inputs = ['src', 'workers', 'config', '.tools']
  .filter(existsSync)
  .flatMap((folder) => [folder, ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name))])
  .concat('package-lock.json');
const builtAt = existsSync(STAMP) ? statSync(STAMP).mtimeMs : 0;

if (withTypes || inputs.some((path) => statSync(path).mtimeMs > builtAt)) {
  const { build } = await import('esbuild');
  rmSync('dist', { recursive: true, force: true });
  await build({
    entryPoints: inputs.filter(
      (path) => /(?<!\.d)\.ts$/.test(path) && !BUILT_APART.some((folder) => path.startsWith(folder + sep)),
    ),
    outdir: 'dist',
    outbase: '.',
    format: 'esm',
    platform: 'node',
    target: 'node20',
    define: { BUILD_DIGEST: JSON.stringify(digestOfFiles(inputs)) },
  });
  await buildKernels();
  const bundled = await (await import('./build-viewer.js')).buildViewer();
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', noticesOf([...bundled, KERNEL_LIBRARY, ...shippedPackages()]));
  await (await import('./bundle-entries.js')).bundleEntries();
  if (withTypes) {
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    for (const project of ['.', 'src/viewer/embed'])
      execFileSync(process.execPath, [tsc, '-p', project, '--emitDeclarationOnly', '--noCheck'], { stdio: 'inherit' });
  }
  writeFileSync(STAMP, '');
}
