// usage: npm run fuzz -- [TARGET…] [--first N] [--cases N]
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Fuzzer, TARGETS } from './fuzz.js';
import { caseOf } from './mutate.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { first: { type: 'string', default: '0' }, cases: { type: 'string', default: '20000' } },
});
const unknown = positionals.find((name) => !TARGETS.includes(name));
if (unknown) throw new Error(`There is no target ${unknown}: choose from ${TARGETS.join(', ')}`);

let folder;
for (const name of positionals.length > 0 ? positionals : TARGETS) {
  const fuzzer = new Fuzzer();
  const { opened, refused, failures } = await fuzzer.run(name, Number(values.first), Number(values.cases));
  await fuzzer.close();
  console.log(`${name}: ${opened} opened, ${refused} refused, ${failures.length} failed`);
  const target = await import(`./targets/${name}.js`);
  for (const { number, failure } of failures) {
    folder ??= mkdtempSync(join(tmpdir(), 'cadtile-fuzz-'));
    const path = join(folder, `${name}-${number}`);
    writeFileSync(path, caseOf(await target.seeds(), target.wrap, number));
    console.log(`  case ${number}, saved as ${path}\n    ${failure}`);
    process.exitCode = 1;
  }
}
