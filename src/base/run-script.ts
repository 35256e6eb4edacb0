// The command and each worker start from one script whose code V8 compiled at build time: see .tools/bundle-entries.js.
// Loading them as modules takes longer than most drawings do, and V8 does not fold a module's constants into hot loops.
// Any other Node than the one that built a script compiles its own code.
import { createRequire } from 'node:module';

type Load = (name: string) => Promise<object>;
type Chunk = (load: Load, url: string, require: NodeJS.Require) => Promise<object>;

// Importing one of Node's own modules would load all that it has, such as the streams of `fs`.
const require = createRequire(import.meta.url);
const { readFileSync } = require('node:fs') as typeof import('node:fs');
const { Script } = require('node:vm') as typeof import('node:vm');

/** Gives the exports of the script's entry. */
export function runScript(script: string, entry: string = script): Promise<object> {
  const url = new URL(`../../bundles/${script}.js`, import.meta.url);
  // V8's own check lets through code from another release of Node that has patched the same V8, so the first line names it.
  const compiled = readFileSync(new URL(`${script}.v8`, url));
  const maker = `${process.version} ${process.platform} ${process.arch}\n`.padStart(64);
  const chunks = new Script(readFileSync(url, 'latin1'), {
    filename: url.href,
    cachedData: compiled.toString('latin1', 0, maker.length) === maker ? compiled.subarray(maker.length) : undefined,
  }).runInThisContext() as Partial<Record<string, Chunk>>;
  const loaded = new Map<string, Promise<object>>();

  async function run(name: string): Promise<object> {
    if (name.startsWith('node:')) {
      const module = require(name) as object;
      return Object.create(module, { default: { value: module } }) as object;
    }
    // eslint-disable-next-line cadtile/import-order -- These are packages.
    return chunks[name]?.(load, url.href, require) ?? (import(name) as Promise<object>);
  }

  const load: Load = (name) => {
    const module = loaded.get(name) ?? run(name);
    loaded.set(name, module);
    return module;
  };

  return load(`./${entry}.js`);
}
