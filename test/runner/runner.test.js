import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { runCommand, scratchFolder } from '#support/server.js';
import { projectRoot } from '#support/shared.js';

/** Runs these files, given by name, and gives the names of those that fail. */
async function failuresAmong(t, files) {
  const cwd = scratchFolder(t);
  symlinkSync(join(projectRoot, 'node_modules'), join(cwd, 'node_modules'));
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(cwd, `${name}.mjs`), `import t from 'tap';\n${text}`);
  }
  const { code, stdout } = await runCommand(
    Object.keys(files).map((name) => `${name}.mjs`),
    { cwd, launcher: [process.execPath, join(projectRoot, 'test/runner/run.js')] },
  );
  t.equal(code, 1);
  return stdout.match(/(?<=^FAILED )\w+/gm);
}

t.test('a failure with no reason counts, and a file that passes after it is not blamed', async (t) => {
  const files = {
    rejects: "t.test('a', (t) => new Promise((end) => { t.pass(); Promise.reject(); setTimeout(end); }));",
    throws: 't.pass(); throw undefined;',
    passes: 't.pass();',
  };
  t.strictSame(await failuresAmong(t, files), ['rejects', 'throws']);
});

t.test('a file that changes its process is alone, whatever else it does', async (t) => {
  const sign = '// corpusScene';
  const files = {
    changes: `process.env.LEFT = '1'; t.fail(); ${sign}`,
    follows: `t.notOk(process.env.LEFT); ${sign}`,
  };
  t.strictSame(await failuresAmong(t, files), ['changes']);
});

t.test('in a shared process, each file that fails, asserts nothing or never runs is named', async (t) => {
  const files = {
    passes: "t.test('a', async (t) => t.equal(await 1, 1));",
    fails: "t.test('b', async (t) => t.equal(await 1, 2));",
    empty: '',
    throws: "throw new Error('no');",
    failsToEnd: "t.pass(); t.teardown(() => Promise.reject(new Error('no')));",
    strayThrow:
      "t.test('c', (t) => new Promise((end) => setTimeout(() => { end(t.pass()); throw new Error('no'); })));",
    strayRejection:
      "t.test('d', (t) => new Promise((end) => { t.pass(); Promise.reject(new Error('no')); setTimeout(end); }));",
    passesToo: 't.pass();',
    leaves: 't.pass(); process.exit(0);',
    neverRuns: 't.pass();',
  };
  t.strictSame(await failuresAmong(t, files), [
    'fails',
    'empty',
    'throws',
    'failsToEnd',
    'strayThrow',
    'strayRejection',
    'leaves',
    'neverRuns',
  ]);
});
