import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import t from 'tap';
import { readDrawing } from '#src/formats/read-drawing.js';
import { ownPicture } from '#support/cad-exports.js';
import { FEATURE_PAGES, featureParts, fontPart } from '#support/dwfx-features.js';
import { PAGE, dwfxOf, dwfxParts, quarteredImage } from '#support/dwfx.js';
import { decodePicture, differingShare, inkAgreement, pixelAt } from '#support/pixels.js';
import { sharedPath, withoutCommand, withoutShared } from '#support/shared.js';
import { zip } from '#support/zip.js';

const [RED, GREEN, BLUE, BLACK, WHITE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [0, 0, 0],
  [255, 255, 255],
];
const colorsAt = (picture, ...points) => points.map(([x, y]) => pixelAt(picture, x, y).slice(0, 3));
const filled = (brush) => `<Path Data="M0,0h100v100h-100z"><Path.Fill>${brush}</Path.Fill></Path>`;

async function drawn(sheet, parts) {
  const scene = await readDrawing(dwfxOf(sheet, parts));
  return { scene, sheet: scene.sheets[0], picture: ownPicture(scene, {}, PAGE) };
}

t.test(
  'every feature is drawn as MuPDF draws it',
  { skip: withoutCommand('mupdf-tools', 'mutool', '-v') },
  async (t) => {
    const sheets = Object.values(FEATURE_PAGES).map((markup) => ({ markup }));
    const file = zip({ ...dwfxParts(sheets), ...featureParts(), ...fontPart() });
    const folder = t.testdir({ 'features.xps': file });
    execFileSync('mutool', ['draw', '-r', '96', '-o', '%d.png', 'features.xps'], { cwd: folder, stdio: 'pipe' });
    const scene = await readDrawing(file);
    for (const [sheet, name] of Object.keys(FEATURE_PAGES).entries()) {
      const [ours, theirs] = [
        ownPicture(scene, { sheet }, PAGE),
        await decodePicture(readFileSync(join(folder, `${sheet + 1}.png`))),
      ];
      const [agreement, differing] = [inkAgreement(ours, theirs, 1), differingShare(ours, theirs, 80)];
      t.ok(
        agreement > 0.995 && differing < 0.015,
        `${name}: ${agreement.toFixed(4)} of ink agrees, ${differing.toFixed(4)} of pixels differ`,
      );
      t.same(scene.sheets[sheet].warnings, []);
    }
  },
);

t.test('a file from AutoCAD', { skip: withoutShared }, async (t) => {
  const corpus = (path) => readFileSync(sharedPath('corpus', 'dwf', path));
  const scene = await readDrawing(corpus('real/tyrannosaurus.dwfx'));
  const [sheet] = scene.sheets;
  t.has(sheet, { title: 'Tyrannosaurus-Model', units: 'mm', namedViews: [{ name: 'INITIAL' }] });
  t.same([scene.format, sheet.view.map(Math.round), sheet.warnings], ['dwfx', [0, 0, 841, 594], []]);
  t.same(
    sheet.layers.map((id) => scene.layers[id].name),
    ['0'],
  );
  const [left, top, right, , , bottom] = sheet.modelSpaces.at(-1).outline;
  t.ok(
    [left, bottom, right, top].every((side, i) => Math.abs(side - sheet.namedViews[0].view[i]) < 1e-6),
    'page and W2X agree',
  );
  const preview = await decodePicture(corpus('previews/tyrannosaurus.0.png'));
  const agreement = inkAgreement(ownPicture(scene, {}, preview), preview);
  t.ok(agreement >= 0.9, `${agreement.toFixed(3)} of the ink agrees with its preview`);
  await t.rejects(readDrawing(corpus('real/3d-robot-arm.dwfx')), { code: 'unshowable', message: /3D only/ });
});

t.test('a viewbox is measured by the resolution that the image states', async (t) => {
  const physical = Buffer.from('00000009' + '70485973' + '00001d87'.repeat(2) + '01' + '00000000', 'hex');
  physical.writeUInt32BE(crc32(physical.subarray(4, 17)), 17);
  const png = Buffer.concat([quarteredImage().subarray(0, 33), physical, quarteredImage().subarray(33)]);
  const jpeg = quarteredImage(undefined, 'image/jpeg');
  jpeg.set([1, 0, 192, 0, 192], jpeg.indexOf('JFIF') + 7);
  for (const image of [png, jpeg]) {
    const markup = filled('<ImageBrush ImageSource="/my%20scan" Viewbox="0,0,24,24" Viewport="0,0,100,100"/>');
    const { picture } = await drawn({ markup }, { 'My%20Scan': image });
    const saturated = colorsAt(picture, [25, 25], [75, 25], [25, 75]).map((color) =>
      color.map((value) => (value > 127 ? 255 : 0)),
    );
    t.same(saturated, [RED, GREEN, BLUE]);
  }
});

t.test('an image as the DWF Toolkit writes it: whole whatever its resolution, in the colours of its map', async (t) => {
  const brush =
    '<ImageBrush ImageSource="/scan.png" Viewbox="0,0,10,10" Viewport="0,0,10,10" Transform="10,0,0,10,0,100" TileMode="Tile"/>';
  const { picture } = await drawn(
    {
      markup: `<Path Fill="#00FF00" Data="M0,0h100v100h-100z"/>${filled(brush)}`,
      w2x: '<PNG_Group4_Image refName="N1" Ref="/scan.png"><Color_Map Count="2" Color="#00FFFFFF #0000FF "/></PNG_Group4_Image>',
    },
    { 'scan.png': quarteredImage(['#000', '#fff', '#fff', '#000']) },
  );
  t.same(colorsAt(picture, [25, 25], [75, 25], [75, 75], [125, 75]), [BLUE, GREEN, BLUE, WHITE]);
});

t.test('a pattern of thin lines becomes a hatch, and one of very many tiles stays small', async (t) => {
  const pattern = (side, content) =>
    filled(
      `<VisualBrush Viewbox="0,0,20,20" Viewport="0,0.5,${side},${side}" TileMode="Tile"><VisualBrush.Visual>${content}</VisualBrush.Visual></VisualBrush>`,
    );
  const hatched = await drawn({
    markup: pattern(20, '<Path Stroke="#000000" StrokeDashArray="12 8" Data="M 0,0 L 20,0"/>'),
  });
  t.equal(hatched.sheet.primitives, 1);
  t.same(
    colorsAt(hatched.picture, [45, 40], [56, 40], [45, 50], [105, 40]).map(([red]) => red < 128),
    [true, false, false, false],
  );

  const square = '<Path Fill="#000000" Data="M0,0h10v20h-10z"/>';
  const fine = await drawn({ markup: pattern(0.5, square) });
  t.ok(fine.sheet.primitives >= 40_000 && fine.scene.buffer.byteLength < 200_000);
  const oneTile = ownPicture(
    fine.scene,
    { view: [99 / 96, 189 / 96, 99.5 / 96, 189.5 / 96] },
    { width: 40, height: 40 },
  );
  t.same(colorsAt(oneTile, [10, 20], [30, 20]), [BLACK, WHITE], 'the last column of tiles');
  const tinted = await drawn({ markup: pattern(0.001, square) });
  t.match(tinted.sheet.warnings, [{ kind: 'unsupported', message: /tint/ }]);
  t.same(colorsAt(tinted.picture, [50, 50]), [[127, 127, 127]], 'half covered');
});

t.test('three fading copies of a triangle become one shaded triangle', async (t) => {
  const corners = [
    ['0,0', '100,100', 'FF0000'],
    ['200,0', '0,0', '00FF00'],
    ['0,200', '0,0', '0000FF'],
  ];
  const paths = corners.map(
    ([
      from,
      to,
      color,
    ]) => `<Path Data="M0,0L200,0 0,200"><Path.Fill><LinearGradientBrush StartPoint="${from}" EndPoint="${to}">
      <LinearGradientBrush.GradientStops><GradientStop Color="#${color}" Offset="0"/><GradientStop Color="#00${color}" Offset="1"/>
      </LinearGradientBrush.GradientStops></LinearGradientBrush></Path.Fill></Path>`,
  );
  const { picture } = await drawn({
    markup: `<Canvas Name="N1">${paths.join('')}</Canvas>`,
    w2x: '<Gouraud_Polytriangle refName="N1" Count="3"/>',
  });
  t.ok(colorsAt(picture, [66, 66])[0].every((channel) => Math.abs(channel - 85) < 6));
});

t.test('merged lines stay visible under a later fill', async (t) => {
  const markup =
    '<Path Name="N1" Stroke="#000000" StrokeThickness="8" Data="M0,50h100"/><Path Name="N2" Fill="#FF0000" Data="M0,0h100v100h-100z"/>';
  const { picture } = await drawn({
    markup,
    w2x: '<RenditionSync refName="N1"><Merge_Control Style="Merge"/></RenditionSync>',
  });
  t.same(colorsAt(picture, [50, 50], [50, 20]), [BLACK, RED]);
});

t.test('a dash of no length with flat caps draws nothing', async (t) => {
  const { picture } = await drawn({
    markup: '<Path Stroke="#000000" StrokeThickness="10" StrokeDashArray="0 2 2 1 0 1" Data="M0,50h200"/>',
  });
  t.same(colorsAt(picture, [2, 50], [30, 50], [50, 50], [70, 50], [90, 50]), [WHITE, BLACK, WHITE, WHITE, BLACK]);
});
