import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { ENGINE_FLAGS } from '#support/engine-flags.js';

/** A case takes milliseconds, so this means a hang even on a busy machine. */
const HANG_SECONDS = 120;
const MAX_FAILURES = 10;
const WORKER = fileURLToPath(new URL('worker.js', import.meta.url));

/** Each exports `seeds()`, files that our own code writes, and may export `wrap(mutated, seedIndex)`. */
export const TARGETS = readdirSync(new URL('targets', import.meta.url)).map((file) => file.replace(/\.js$/, ''));

function startWorker() {
  const child = spawn(process.execPath, [...ENGINE_FLAGS, '--max-old-space-size=1024', WORKER]);
  const worker = {
    child,
    closed: once(child, 'close'),
    lines: createInterface(child.stdout)[Symbol.asyncIterator](),
    stderr: '',
  };
  child.stderr.on('data', (text) => (worker.stderr = (worker.stderr + text).slice(-2000)));
  // A worker that has died is reported by its missing answer.
  child.stdin.on('error', () => {});
  return worker;
}

/** Runs cases in another process, which is replaced only when a case ends it. */
export class Fuzzer {
  #worker;

  /** Runs cases `first` to `first + count - 1`. Each must open and paint, or be refused with a `CadtileError`. */
  async run(target, first, count) {
    const result = { opened: 0, refused: 0, failures: [] };
    for (let number = first; number < first + count && result.failures.length < MAX_FAILURES; number++) {
      const { opened, failure } = await this.#attempt(target, number);
      if (failure) result.failures.push({ number, failure });
      else result[opened ? 'opened' : 'refused']++;
    }
    return result;
  }

  async close() {
    this.#worker?.child.kill('SIGKILL');
    await this.#worker?.closed;
  }

  async #attempt(target, number) {
    const worker = (this.#worker ??= startWorker());
    const watchdog = setTimeout(() => {
      worker.stderr = `No answer in ${HANG_SECONDS} s`;
      worker.child.kill('SIGKILL');
    }, HANG_SECONDS * 1000);
    worker.child.stdin.write(`${target} ${number}\n`);
    const { value: line } = await worker.lines.next();
    clearTimeout(watchdog);
    if (line) return JSON.parse(line);
    this.#worker = undefined;
    const [code, signal] = await worker.closed;
    return { failure: `Ended by ${signal ?? code}: ${worker.stderr}` };
  }
}
