import { isDeepStrictEqual } from 'node:util';
import { crc32, inflateSync } from 'node:zlib';
import t from 'tap';
import { renderPixels } from '#src/devices/raster/picture.js';
import { paintStrips, stripJob } from '#src/devices/raster/strips.js';
import { SceneBuilder } from '#src/scene/build/builder.js';
import { pictureOf } from '#src/service/render-file.js';
import { StripThreads } from '#src/service/strip-threads.js';
import { windowFrame } from '#src/view/frame.js';
import { everyFeature } from '#support/every-feature.js';

t.test('a thread paints the strips of a scene that left its arrays where they were', async (t) => {
  const builder = new SceneBuilder({}, { paintedOnce: true });
  const recorder = builder.record();
  for (let i = 0; i < 20_000; i++) recorder.line(i % 200, i / 100, (i % 200) + 0.5, i / 100 + 0.3);
  builder.addSheet({ title: 'Dashes', list: recorder.finish() });
  const scene = builder.finish('painter');
  t.ok(scene.loose.length > 0);

  const frame = windowFrame(scene.sheet(0), {}, 16_000, 1000);
  const newJob = () => stripJob(scene, { sheet: 0, options: {}, frame, format: 'png' });
  const threads = new StripThreads(2);
  t.teardown(() => threads.stop());
  const [theirs, own] = [[], []];
  threads.paint(newJob());
  await paintStrips(newJob(), (strip) => void own.push(strip));
  while (theirs.length < own.length) theirs.push(...(await threads.waitForStrips()));
  t.equal(own.length, 8);
  t.ok(isDeepStrictEqual(theirs, own));
});

t.test('a picture made in strips is the whole picture, on any number of threads', async (t) => {
  const [scene, options] = [everyFeature(), { width: 5000, height: 3401, background: 0 }];
  const progress = [];
  const alone = Buffer.from(
    await pictureOf(scene, 'png', options, { onProgress: (done, total) => progress.push(done / total) }),
  );
  t.ok(alone.equals(await pictureOf(scene, 'png', options, { threads: 2 })));
  t.same([progress[0], progress.at(-1), progress.length > 10], [0, 1, true]);

  // zlib also checks the joined checksum.
  const parts = [];
  for (let at = 8, end; at < alone.length; at = end + 4) {
    end = at + 8 + alone.readUInt32BE(at);
    if (crc32(alone.subarray(at + 4, end)) !== alone.readUInt32BE(end)) t.fail(`the chunk at ${at}`);
    if (alone.toString('latin1', at + 4, at + 8) === 'IDAT') parts.push(alone.subarray(at + 8, end));
  }
  const rows = inflateSync(Buffer.concat(parts));
  const { data } = renderPixels(scene, 0, options, windowFrame(scene.sheet(0), options, 5000, 3401));
  let different = 0;
  for (let y = 0; y < 3401; y++) {
    const [made, whole] = [
      rows.subarray(20_001 * y + 1, 20_001 * (y + 1)),
      data.subarray(20_000 * y, 20_000 * (y + 1)),
    ];
    if (!made.equals(whole))
      different += made.filter((value, i) => i % 4 === 3 && Math.abs(value - whole[i]) > 2).length;
  }
  t.equal(different, 0);
});
