// Runs test files one after another in one process, which saves loading and warming up the product for each.
import asyncHooks from 'node:async_hooks';
import { syncBuiltinESMExports } from 'node:module';
import { pathToFileURL } from 'node:url';
import { endOf } from './tally.js';

/** `t.error` alone would pass a rejection that gives no reason. */
const failWith = (error, what) => t.error(error || new Error(`It threw ${error}`), what);

/** tap follows every promise, only to tell which test a stray error is from. Requests make many promises. */
async function tapWithoutHook() {
  const { createHook } = asyncHooks;
  asyncHooks.createHook = () => createHook({});
  syncBuiltinESMExports();
  const { t } = await import('tap');
  asyncHooks.createHook = createHook;
  syncBuiltinESMExports();
  for (const event of ['uncaughtException', 'unhandledRejection']) process.on(event, (error) => failWith(error, event));
  return t;
}

// tap names its scratch folders after the arguments, and all of them would be too long for a name.
const files = [process.argv[2], ...process.argv.splice(3)];
const t = await tapWithoutHook();

// What a file leaves for the end of its process is done at the end of the file, last first as tap does.
const teardowns = [];
t.teardown = (teardown) => teardowns.push(teardown);

for (const [file, url] of files.map((file) => [file, pathToFileURL(file)])) {
  await import(url).catch((error) => failWith(error, `${file} loads`));
  // Its turn comes after the tests that the file has queued.
  await t.test(`the teardown of ${file}`, async () => {
    while (teardowns.length > 0) await teardowns.pop()();
  });
  await t.test(endOf(file), async () => {});
}
