// Opens and paints the case that each line of its input names. It is a process of its own, so that a hang or a crash
// can be reported.
import { writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setImmediate } from 'node:timers/promises';
import { cached } from '#src/base/memo.js';
import { renderPixels } from '#src/devices/raster/picture.js';
import { readDrawing } from '#src/formats/read-drawing.js';
import { CadtileError } from '#src/base/errors.js';
import { windowFrame } from '#src/view/frame.js';
import { caseOf } from './mutate.js';

/** Low, so that a case that multiplies itself meets them soon. */
const LIMITS = { maxPrimitives: 200_000, maxBytes: 100_000_000 };
const MAX_RESIDENT_BYTES = 1_500_000_000;

const seedsOfTargets = new Map();
const report = (message) => writeSync(1, `${JSON.stringify(message)}\n`);

async function attempt(target, bytes) {
  try {
    // A target of files that go with a drawing gives that drawing, and the options that find them.
    const [drawing, options] = target.open?.(bytes) ?? [bytes];
    const scene = await readDrawing(drawing, { ...options, limits: LIMITS });
    for (const [index, sheet] of scene.sheets.slice(0, 2).entries()) {
      renderPixels(scene, index, {}, windowFrame(sheet, {}, 64, 64));
    }
    return { opened: true };
  } catch (error) {
    return error instanceof CadtileError ? { opened: false } : { failure: error?.stack ?? String(error) };
  }
}

for await (const line of createInterface(process.stdin)) {
  const [name, number] = line.split(' ');
  const target = await import(`./targets/${name}.js`);
  const seeds = await cached(seedsOfTargets, name, () => target.seeds());
  const outcome = await attempt(target, caseOf(seeds, target.wrap, Number(number)));
  const resident = process.memoryUsage.rss();
  if (resident > MAX_RESIDENT_BYTES) throw new Error(`Memory rose to ${Math.round(resident / 1e6)} MB`);
  report(outcome);
  // Native memory is freed only between turns of the event loop.
  await setImmediate();
}
