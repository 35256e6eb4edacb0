import { readFileSync } from 'node:fs';
import { deflateSync, inflateSync } from 'node:zlib';
import t from 'tap';
import { writePainting } from '#src/formats/painting/write-painting.js';
import { readDrawing } from '#src/formats/read-drawing.js';
import { corpusScene } from '#support/corpus.js';
import { EVERY_FEATURE_SIZE, everyFeature, paintScene } from '#support/every-feature.js';
import { decodePicture, differingShare, inkAgreement } from '#support/pixels.js';
import { withoutShared } from '#support/shared.js';
import { exportOf, ownPicture } from '#support/viewers.js';

async function assertRoundTrip(t, name, scene) {
  const loaded = await readDrawing(writePainting(scene));
  const described = ({ sheets, layers, properties }) => ({
    layers,
    properties,
    sheets: sheets.map((sheet) => ({ ...sheet, list: 0 })),
  });
  t.same(described(loaded), described(scene), `${name}: description`);
  t.ok((await exportOf(loaded, 'svg')).bytes.equals((await exportOf(scene, 'svg')).bytes), `${name}: export`);
}

/** A file of one block. */
function fileOf(records, version = 1) {
  const block = deflateSync(JSON.stringify(records));
  const numbers = Buffer.alloc(8);
  numbers.writeUInt32BE(version);
  numbers.writeUInt32BE(block.length, 4);
  return Buffer.concat([Buffer.from('\x89CADTILE\r\n', 'latin1'), numbers, block]);
}

t.test('a painting comes back whole', async (t) => {
  await assertRoundTrip(t, 'every feature', everyFeature());
  const long = paintScene((p) => {
    for (let i = 0; i < 15_000; i++) p.line(i / 75, 0, 0, i / 75);
    p.polyline(Array.from({ length: 999 }, (_, i) => [i / 5, i % 7])).newSheet({ title: 'Empty' });
  });
  await assertRoundTrip(t, 'several blocks', long);
});

t.test('so does a drawing that was read from a file', { skip: withoutShared }, async (t) => {
  for (const file of [
    'dxf/viewport-frozen-layers.dxf',
    'dxf/text-styles-and-hatches.dxf',
    'dwf/real/blocks-and-tables.dwf',
    'wmf/test-chart.wmf',
  ]) {
    await assertRoundTrip(t, file, await corpusScene(file));
  }
});

// Users keep files like this one. Never write it anew: add a fixture for each later version beside it.
t.test('a file of version 1 still opens as it was drawn', async (t) => {
  const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
  const scene = await readDrawing(fixture('version-1.cadtile'));
  t.match(scene, {
    format: 'painter',
    layers: [{ name: 'Walls' }, { name: 'Notes' }],
    sheets: [{ title: 'Every feature' }],
  });
  const pictures = [ownPicture(scene, EVERY_FEATURE_SIZE), await decodePicture(fixture('version-1.png'))];
  // That picture's hairlines have full ink, and ours at least half.
  t.ok(differingShare(...pictures, 128) < 0.002 && inkAgreement(...pictures, 1) > 0.995);
});

t.test('a damaged file is refused, with the cause', async (t) => {
  const saved = writePainting(everyFeature());
  const flipped = Buffer.from(saved);
  flipped[saved.length >> 1] ^= 1;
  const line = { form: 'polyline', values: [0, 0, 1, 1] };
  const cases = [
    [saved.subarray(0, -1), /cut short/],
    [flipped, /damaged/],
    [fileOf([], 3), /saved as version 3, and this release reads up to 2/],
    [fileOf({}), /no list of records/],
    [fileOf([{ type: 'stroke', shape: line }, { type: 'list' }]), /cut short/],
    [fileOf([{ type: 'end' }]), /no 2D sheet/],
    [fileOf([{ type: 'instance', list: 0, matrix: [1, 0, 0, 1, 0, 0] }]), /uses list 0 before defining it/],
    [fileOf([{ type: 'clip', shape: line, rule: 'nonzero', parent: 0 }]), /uses clip 0 before defining it/],
    [fileOf([{ type: 'stroke', shape: { form: 'path', verbs: 'MC', values: [1, 2] } }]), /does not fit the shape/],
    [fileOf([{ type: 'style', style: { blend: '"><script>' } }]), /style\.blend/],
  ];
  for (const [bytes, message] of cases) await t.rejects(readDrawing(bytes), { code: 'unshowable', message });
  await t.rejects(readDrawing(saved, { limits: { maxPrimitives: 10 } }), { message: /past the limit/ });
});

t.test('an arc of any number of turns is one circle', async (t) => {
  const circle = writePainting(paintScene((p) => p.circle(50, 50, 20)));
  const records = JSON.parse(inflateSync(circle.subarray(fileOf([]).length - deflateSync('[]').length)));
  records.find(({ type }) => type === 'stroke').shape.values.push(0, 100);
  const [turning, plain] = await Promise.all([fileOf(records, 2), circle].map((bytes) => readDrawing(bytes)));
  t.same(writePainting(turning), writePainting(plain));
});
