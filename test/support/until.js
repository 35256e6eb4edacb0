import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 60_000;

/** The first truthy value that `look` gives. */
export async function until(look) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(25)) {
    const seen = await look();
    if (seen) return seen;
  }
  throw new Error(`It never came true: ${look}`);
}
