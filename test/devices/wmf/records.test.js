import t from 'tap';
import { readDrawing } from '#src/formats/read-drawing.js';
import { drawWithLibwmf, exported, ownPicture, withoutLibwmf } from '#support/cad-exports.js';
import { everyFeature, paintScene } from '#support/every-feature.js';
import { differingShare, pixelAt } from '#support/pixels.js';

const HEADER_BYTES = 22 + 18;
const [POLYGON, POLYLINE, POLYPOLYGON] = [0x324, 0x325, 0x538];

function recordsOf(bytes) {
  const records = [];
  for (let at = HEADER_BYTES; at < bytes.length; at += 2 * bytes.readUInt32LE(at)) {
    const words = Array.from({ length: bytes.readUInt32LE(at) - 3 }, (_, i) => bytes.readInt16LE(at + 6 + 2 * i));
    records.push({ type: bytes.readUInt16LE(at + 4), words });
  }
  return records;
}

async function drawnBack(scene) {
  const { bytes } = await exported(scene, 'wmf');
  const size = { width: 200, height: 200 };
  return { bytes, ours: ownPicture(scene, {}, size), back: ownPicture(await readDrawing(bytes), {}, size) };
}

t.test('the headers tell the truth, and the picture fills the 16 bits at its true size', async (t) => {
  const { bytes, warnings } = await exported(everyFeature(), 'wmf');
  const records = recordsOf(bytes);
  const words = Array.from({ length: 11 }, (_, i) => bytes.readUInt16LE(2 * i));
  t.equal(bytes.readUInt32LE(0), 0x9ac6cdd7);
  t.equal(
    words.reduce((checksum, word) => checksum ^ word),
    0,
  );
  t.same(words.slice(3, 8), [0, 0, 32760, 27300, 3276], '10 inches wide');
  t.equal(2 * bytes.readUInt32LE(28), bytes.length - 22);
  t.equal(bytes.readUInt32LE(34), 3 + Math.max(...records.map((record) => record.words.length)));
  t.same(records.at(-1), { type: 0, words: [] });
  const points = records
    .filter(({ type }) => type === POLYGON || type === POLYLINE)
    .flatMap((record) => record.words.slice(1));
  t.ok(points.length > 1000 && points.every((value) => value >= 0 && value <= 32760), 'nothing wraps round');
  t.match(warnings.sort(), [/blending/, /gradients/, /transparency/]);
});

t.test('more colours than the object table holds each stay their own', async (t) => {
  const colorOf = (i) => [(i * 37) % 256, (i * 11) % 256, 255 - i];
  const { back } = await drawnBack(
    paintScene((p) => {
      for (let i = 0; i < 100; i++) {
        p.pen = { color: `rgb(${colorOf(99 - i)})` };
        p.brush = `rgb(${colorOf(i % 40)})`;
        p.rect(20 * (i % 10), 20 * Math.floor(i / 10), 18, 18);
      }
    }),
  );
  const cells = Array.from({ length: 100 }, (_, i) => i);
  t.same(
    cells.map((i) => pixelAt(back, 20 * (i % 10) + 9, 20 * Math.floor(i / 10) + 9).slice(0, 3)),
    cells.map((i) => colorOf(i % 40)),
  );
});

t.test('shapes of more points than a record holds are split', async (t) => {
  const count = 40_000;
  const gear = Array.from({ length: count }, (_, i) => {
    const [angle, radius] = [(2 * Math.PI * i) / count, 80 + 0.2 * (i % 2)];
    return [100 + radius * Math.cos(angle), 100 + radius * Math.sin(angle)];
  });
  const { bytes, ours, back } = await drawnBack(
    paintScene((p) => {
      p.brush = 'teal';
      p.pen = { width: 0, color: 'teal' };
      p.polygon(gear);
    }),
  );
  const records = recordsOf(bytes);
  t.ok(records.every(({ words }) => words.length < 32_768));
  t.ok(records.filter(({ type }) => type === POLYGON || type === POLYPOLYGON).length >= 3);
  t.ok(differingShare(ours, back, 128) < 0.01);
});

t.test('what is under the transparent part of an image shows, and a dot leaves a mark', async (t) => {
  const data = Uint8Array.of(255, 0, 0, 255, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 255, 255);
  const { back } = await drawnBack(
    paintScene((p) => {
      p.pen = { width: 0 };
      p.line(180.5, 180.5, 180.5, 180.5);
      p.brush = 'lime';
      p.rect(0, 0, 120, 120).image({ width: 2, height: 2, data }, 10, 10, 100, 100);
    }),
  );
  t.same(
    [pixelAt(back, 30, 30), pixelAt(back, 90, 30), pixelAt(back, 90, 90)],
    [
      [255, 0, 0, 255],
      [0, 255, 0, 255],
      [0, 0, 255, 255],
    ],
  );
  t.ok(pixelAt(back, 180, 180)[0] < 250);
});

t.test('a border on the very edge of the picture shows on all sides', { skip: withoutLibwmf() }, async (t) => {
  const { bytes } = await exported(
    paintScene((p) => Object.assign(p, { pen: { width: 0 } }).rect(0, 0, 200, 200)),
    'wmf',
  );
  const picture = await drawWithLibwmf(bytes, { width: 200, height: 200 });
  const isInked = ([x, y]) => [-1, 0, 1].some((step) => pixelAt(picture, x + step, y + step)[0] < 128);
  t.same(
    [
      [1, 100],
      [198, 100],
      [100, 1],
      [100, 198],
    ].map(isInked),
    [true, true, true, true],
  );
});
