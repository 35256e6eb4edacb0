// usage: run.js [--times] [FILE-OR-FOLDER…]. Runs test files, and shows their failures and skips, then the count.
// tap's own runner puts a module loader into every process and thread, the servers under test included.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { ENGINE_FLAGS } from '#support/engine-flags.js';
import { partsOf, tally } from './tally.js';

/** The deadline of any wait that has none of its own. Being on silence, it does not punish a slow machine. */
const SILENCE_MS = 300_000;
const LAST_WORDS_MS = 10_000;
/** Files spend some of their time waiting. */
const JOBS = Math.min(availableParallelism() + 1, 8);
/**
 * Files of one kind share processes, since they load and warm up the same code. A file is of the first kind whose sign
 * is in its text, unless it must be alone. The kinds start in this order, so that the run does not end on one long
 * process.
 */
const KINDS = [
  { sign: /launchBrowser/, filesAProcess: 12 },
  { sign: /corpusScene/, filesAProcess: 24 },
  // What these do to the process, to an imported table or to tap's root would reach the files after them.
  { sign: /\bprocess\.(env\.\w+ =|on\b)|assign\(process\.env|^[A-Z_]+\.\w+ =|^t\.(before|after)/m, filesAProcess: 1 },
  // These start many workers, whose precompiled code V8 takes only with its own flags.
  { sign: /startServer|spawnServer|runCommand/, filesAProcess: 10, flags: [] },
  { sign: /^/, filesAProcess: 32 },
];
const TOGETHER = fileURLToPath(new URL('together.js', import.meta.url));
const ENVIRONMENT = {
  ...process.env,
  TAP_OUTPUT_FILE: undefined,
  TAP_TIMEOUT: '3600',
  // These would leave tests out.
  TAP_GREP: undefined,
  TAP_ONLY: undefined,
  // The thread pools of ImageMagick and NumPy spin while they wait, on cores that other files need.
  OMP_NUM_THREADS: '1',
  // The canvas would list the machine's fonts in every process and thread, and nothing here draws with them.
  DISABLE_SYSTEM_FONTS_LOAD: '1',
  // With it, Node reads every root certificate as it starts, and no test needs one.
  NODE_EXTRA_CA_CERTS: undefined,
};

const { values, positionals } = parseArgs({ allowPositionals: true, options: { times: { type: 'boolean' } } });

function testsIn(path) {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true }).filter((name) => name.endsWith('.test.js'));
  return names.sort().map((name) => join(path, name));
}

/** The TAP of each file of one process. If that ends badly, so does the first file to fail, or else the last. */
async function tapsOf({ files, flags }) {
  const args = [...flags, TOGETHER, ...files];
  const child = spawn(process.execPath, args, { env: ENVIRONMENT, stdio: ['ignore', 'pipe', 'pipe'] });
  let [tap, stderr] = ['', ''];
  // On SIGALRM tap names the test that it is in.
  const alarm = setTimeout(() => child.kill('SIGALRM'), SILENCE_MS);
  const end = setTimeout(() => {
    child.kill('SIGKILL');
    for (const pipe of [child.stdout, child.stderr]) pipe.destroy();
  }, SILENCE_MS + LAST_WORDS_MS);
  child.stdout.setEncoding('utf8').on('data', (text) => {
    tap += text;
    for (const timer of [alarm, end]) timer.refresh();
  });
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  const [code, signal] = await once(child, 'close');
  [alarm, end].forEach(clearTimeout);
  const parts = partsOf(tap, files);
  if (code === 0 && /^1\.\.[1-9]/m.test(tap)) return parts;
  const details = `---\n${stderr}\n...`.replace(/^/gm, '  ');
  const ending = code === 0 ? 'ran no test to its end' : `ended with ${signal ?? code}`;
  const blamed = parts.findIndex((part, i) => tally(part).failures.length > 0 || i === files.length - 1);
  parts[blamed] += `\nnot ok 0 - ${files.join(', ')} ${ending}\n${stderr && `${details}\n`}`;
  return parts;
}

/** The files of each process, and its flags. */
function processesFor(files) {
  const kinds = files
    .map((file) => readFileSync(file, 'utf8'))
    .map((text) => KINDS.filter(({ sign }) => sign.test(text)))
    .map((matching) => matching.find(({ filesAProcess }) => filesAProcess === 1) ?? matching[0]);
  return KINDS.flatMap((kind) => {
    const ofKind = files.filter((_, i) => kinds[i] === kind);
    const count = values.times ? ofKind.length : Math.ceil(ofKind.length / kind.filesAProcess);
    const startOf = (part) => Math.round((part * ofKind.length) / count);
    return Array.from({ length: count }, (_, part) => ({
      files: ofKind.slice(startOf(part), startOf(part + 1)),
      flags: kind.flags ?? ENGINE_FLAGS,
    }));
  });
}

const files = [...new Set((positionals.length > 0 ? positionals : ['test']).flatMap(testsIn))];
const secondsSince = (start) => ((performance.now() - start) / 1000).toFixed(1);
const total = { passed: 0, failed: 0, skipped: 0 };

function report(file, tap) {
  if (process.env.TAP_OUTPUT_FILE) appendFileSync(process.env.TAP_OUTPUT_FILE, tap);
  const { passed, failures, skips } = tally(tap);
  if (passed + failures.length + skips.length === 0) failures.push('It asserts nothing.');
  total.passed += passed;
  total.failed += failures.length;
  total.skipped += skips.length;
  if (failures.length > 0) console.log(`FAILED ${file}\n${failures.join('\n')}\n`);
  const reasons = new Set(skips.map((line) => line.replace(/.*# (SKIP|TODO) ?/i, '')));
  if (skips.length > 0) console.log(`${skips.length} skipped in ${file}: ${[...reasons].join('; ')}`);
}

async function runEach(queue) {
  for (const group of queue) {
    const startedAt = performance.now();
    const parts = await tapsOf(group);
    if (values.times) console.log(`${secondsSince(startedAt)} s ${group.files[0]}`);
    parts.forEach((part, i) => report(group.files[i], part));
  }
}

const queue = processesFor(files).values();
await Promise.all(Array.from({ length: JOBS }, () => runEach(queue)));
console.log(`${files.length} files in ${secondsSince(0)} s${total.skipped > 0 ? `, ${total.skipped} skipped` : ''}`);
console.log(`${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed > 0 || files.length === 0 ? 1 : 0;
