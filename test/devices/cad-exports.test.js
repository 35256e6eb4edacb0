import { readFileSync } from 'node:fs';
import t from 'tap';
import { readDrawing } from '#src/formats/read-drawing.js';
import { SceneBuilder } from '#src/scene/build/builder.js';
import {
  drawWithLibwmf,
  exported,
  ownPicture,
  readWithEzdxf,
  withoutEzdxf,
  withoutLibwmf,
} from '#support/cad-exports.js';
import { everyFeature } from '#support/every-feature.js';
import { differingShare, inkAgreement } from '#support/pixels.js';
import { sharedPath, withoutShared } from '#support/shared.js';

const REAL = [
  'dwf/real/ifc-cshapeprofiledef.dwf',
  'dwf/real/tyrannosaurus.dwfx',
  'dxf/flange.dxf',
  'dxf/xclip.dxf',
  'dxf/hatch-islands.dxf',
];
const w2dPreloadPath = sharedPath('formats', 'w2d-preload.bin');
/**
 * The share of each picture's ink within 2 pixels of the other's. Right files can fall below it in ezdxf 0.18, by:
 * - large lettering, which it draws in whatever font the machine has;
 * - many pale, finely dashed lines, which our PNG draws fainter: house-floorplan.dxf gives 0.947, and 0.967 in `mono`;
 * - a border on the view's very edge, which shows in only one picture: ifc-door-layout1.dwf gives 0.929, and 0.984
 *   without the outer 4 pixels.
 */
const AGREEMENT = 0.95;
const [noEzdxf, noLibwmf] = [withoutEzdxf(), withoutLibwmf()];

function sceneOf(draw) {
  const builder = new SceneBuilder();
  const recorder = builder.record();
  draw(recorder);
  builder.addSheet({ title: 'Sheet', list: recorder.finish(), view: [0, 0, 100, 100] });
  return builder.finish('painter');
}

async function checkPictures(t, scenes) {
  const cases = [];
  for (const [name, scene] of Object.entries(scenes)) {
    const [dxf, wmf] = [await exported(scene, 'dxf'), await exported(scene, 'wmf')];
    cases.push({ name, sheet: scene.sheets[0], ours: ownPicture(scene), dxf: dxf.bytes, wmf: wmf.bytes });
  }
  const agrees = (t, { name, ours }, picture) => {
    const agreement = inkAgreement(ours, picture);
    t.ok(agreement >= AGREEMENT, `${name}: ${agreement.toFixed(3)}`);
  };

  await t.test('ezdxf draws the DXF as we do, and finds nothing to fix', { skip: noEzdxf }, async (t) => {
    const reports = await readWithEzdxf(
      cases.map(({ dxf, sheet, ours }) => ({ bytes: dxf, sheet, width: ours.width, height: ours.height })),
    );
    cases.forEach((each, i) => agrees(t, each, reports[i].picture));
    t.same(
      reports.flatMap(({ faults }) => faults),
      [],
    );
  });
  await t.test('libwmf draws the WMF as we do', { skip: noLibwmf }, async (t) => {
    for (const each of cases) agrees(t, each, await drawWithLibwmf(each.wmf, each.ours));
  });
  await t.test('our own readers read both back', async (t) => {
    for (const each of cases) {
      agrees(t, each, ownPicture(await readDrawing(each.dxf), { view: each.sheet.view }, each.ours));
      agrees(t, each, ownPicture(await readDrawing(each.wmf), {}, each.ours));
    }
  });
}

t.test('a painting of every feature', (t) => checkPictures(t, { 'every feature': everyFeature() }));

t.test('real sheets', { skip: withoutShared }, async (t) => {
  const scenes = {};
  for (const name of REAL)
    scenes[name] = await readDrawing(readFileSync(sharedPath('corpus', name)), { w2dPreloadPath });
  await checkPictures(t, scenes);
});

const lines = sceneOf((r) => {
  for (let i = 0; i < 50_000; i++) r.line(i / 500, 0, 100 - i / 500, 100);
});

for (const format of ['dxf', 'wmf']) {
  t.test(`${format}: colours are right, not only where the ink is`, async (t) => {
    const shaded = sceneOf((r) => r.mesh([5, 5, 0xff0000ff, 95, 5, 0x00ff00ff, 50, 95, 0x0000ffff]));
    for (const scene of [shaded, everyFeature(['blending', 'opacity'])]) {
      const ours = ownPicture(scene);
      const view = format === 'dxf' ? scene.sheets[0].view : undefined;
      const back = ownPicture(await readDrawing((await exported(scene, format)).bytes), { view }, ours);
      const share = differingShare(ours, back, 80);
      t.ok(share < 0.01, `${share.toFixed(4)} of the pixels differ`);
    }
  });

  t.test(`${format}: the same input gives the same bytes`, async (t) => {
    t.ok((await exported(everyFeature(), format)).bytes.equals((await exported(everyFeature(), format)).bytes));
  });

  t.test(`${format}: a large file leaves in small chunks`, async (t) => {
    const { chunks } = await exported(lines, format);
    t.ok(chunks.length > 2 && chunks.every(({ length }) => length <= 256 * 1024));
  });
}
