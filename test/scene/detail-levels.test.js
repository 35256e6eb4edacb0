import t from 'tap';
import { FAINTEST_SPECK } from '#src/paint/tone.js';
import { WHITE } from '#src/base/color.js';
import { Path } from '#src/geometry/path.js';
import { isBlank, renderPixels } from '#src/devices/raster/picture.js';
import { cropFrame } from '#src/view/frame.js';
import { tileFrame } from '#src/view/tiles.js';
import { corpusScene } from '#support/corpus.js';
import { againstPlain } from '#support/oracle.js';
import { differingShare, pixelAt } from '#support/pixels.js';
import { inkIn, mosaicOf, pictureOf, randomScene, sceneOf, seededRandom } from '#support/scenes.js';
import { withoutShared } from '#support/shared.js';

/** In levels of 255, over blocks of 8 × 8 pixels. The fast path alone shows the tiniest shapes, as a faint tone. */
const MEAN_TONE_SLACK = 12;
const WORST_TONE_SLACK = 255 * FAINTEST_SPECK;

const levelsOf = (scene) => scene.list(scene.sheet(0).list).levels;

function checkZooms(t, scene, sheet, options, zooms) {
  for (const z of zooms) {
    const middle = Math.floor(0.45 * 2 ** z);
    const found = againstPlain(
      scene,
      sheet,
      options,
      tileFrame(scene.sheet(sheet), options, { z, x: middle, y: middle }),
    );
    const agrees = found.mean < MEAN_TONE_SLACK && found.worst < WORST_TONE_SLACK && found.vanished === 0;
    t.ok(agrees, `zoom ${z} ${JSON.stringify(options)} ${JSON.stringify(found)}`);
  }
}

const crowd = randomScene(1, { count: 60_000, smallest: 0.15, largest: 0.8, fancy: false });
const FAR = [-300, -300, 400, 400];

t.test('the fast path shows what the plain one does, in random scenes', async (t) => {
  t.ok(levelsOf(crowd).length >= 2);
  const variants = [
    {},
    { hide: ['C'] },
    { layers: ['B'], colors: 'mono' },
    { projection: 'stretch', view: [-100, -300, 200, 400] },
  ];
  for (const options of variants) checkZooms(t, crowd, 0, { view: FAR, ...options }, [0, 1, 2, 3, 4, 5, 6, 8]);
});

t.test('and in real drawings', { skip: withoutShared }, async (t) => {
  const sheets = [
    ['dwf/real/ird-addition.dwf', 6],
    ['dwf/real/ird-addition.dwf', 9],
    ['dxf/apartment-plan-section.dxf', 0],
    ['dxf/zurich-cadastre.dxf', 0],
  ];
  for (const [file, sheet] of sheets) {
    const scene = await corpusScene(file);
    const hide = scene
      .sheet(sheet)
      .layers.filter((_, i) => i % 2)
      .map((id) => scene.layers[id].name);
    checkZooms(t, scene, sheet, {}, [0, 1, 2, 3, 4, 6, 9]);
    checkZooms(t, scene, sheet, { hide, projection: 'stretch' }, [0, 1, 2, 4]);
  }
});

t.test('levels leave no seam between tiles', async (t) => {
  for (const view of [
    [-700, -700, 900, 900],
    [-611, -650, 777, 801],
  ]) {
    t.equal(differingShare(mosaicOf(crowd, { z: 1 }, { view }), pictureOf(crowd, { width: 512, view }), 2), 0);
  }
});

function scatter(recorder, random, count, [x, y, side], size) {
  for (let i = 0; i < count; i++) recorder.circle(x + side * random(), y + side * random(), size / 2);
}

t.test('a crowd is grey and not black, and its tone does not jump between zooms', async (t) => {
  const scene = sceneOf((recorder) => scatter(recorder, seededRandom(2), 40_000, [45, 45, 10], 0.02));
  const toneAt = (z, plain) => {
    const half = 50 / 2 ** z;
    const view = [50 - half, 50 - half, 50 + half, 50 + half];
    return inkIn(pictureOf(scene, { width: 256, view, control: { plain } }), [118, 118, 138, 138]) / 400;
  };
  t.ok(toneAt(0) > 0.4 && toneAt(0) < 0.7);
  // Hairlines thin out by up to half at each zoom. A jump is a step that the plain path does not take.
  for (let z = 1; z <= 7; z++)
    t.ok(Math.abs(toneAt(z) - toneAt(z - 1) - toneAt(z, true) + toneAt(z - 1, true)) < 0.08, `into zoom ${z}`);
});

t.test('a crowd whose specks cannot merge still gets a level, and looks the same through it', async (t) => {
  const scene = sceneOf((recorder) => {
    const random = seededRandom(5);
    for (let i = 0; i < 100_000; i++) {
      recorder.color = 256 * Math.floor(random() * 0xc00000) + 255;
      scatter(recorder, random, 1, [0, 0, 100], 0.2);
    }
  });
  t.ok(levelsOf(scene).some(({ specks }) => specks.count > 99_000));
  checkZooms(t, scene, 0, {}, [0]);
  checkZooms(t, scene, 0, { colors: 'legible', view: [-13, -7, 120, 111] }, [0]);
});

t.test('paint order holds: a mask hides the specks under it and not those over it', async (t) => {
  const scene = sceneOf((recorder) => {
    const random = seededRandom(3);
    scatter(recorder, random, 30_000, [40, 40, 20], 0.01);
    recorder.color = WHITE;
    recorder.fill(new Path().addBox([40, 40, 55, 60]), 'nonzero');
    recorder.color = 0x000000ff;
    scatter(recorder, random, 3000, [40, 40, 5], 0.01);
  });
  t.ok(levelsOf(scene).length > 0);
  const picture = pictureOf(scene);
  t.same(
    [
      [50, 45],
      [42, 57],
      [58, 45],
    ].map(([x, y]) => pixelAt(picture, x, y)[0] < 200),
    [false, true, true],
  );
});

t.test('a lone tiny shape shows from any distance, and only with all of its layers', async (t) => {
  const scene = sceneOf((recorder, builder) => {
    const block = builder.record();
    block.style = builder.style({ layer: builder.layer('Inner') });
    block.circle(0, 0, 1);
    scatter(recorder, seededRandom(4), 30_000, [0, 0, 10], 0.01);
    recorder.style = builder.style({ layer: builder.layer('Outer') });
    recorder.instance(block.finish(), [1e-6, 0, 0, 1e-6, 75.3, 75.3]);
  });
  const ink = (options) => inkIn(pictureOf(scene, { width: 64, ...options }), [32, 0, 64, 32]);
  t.ok(ink({}) > 0.1);
  t.ok(ink({ layers: ['Inner'] }) > 0.1, 'a layer shown alone shows inside blocks on other layers');
  t.equal(ink({ layers: ['Outer'] }), 0);
  t.same([ink({ hide: ['Inner'] }), ink({ hide: ['Outer'] })], [0, 0]);
});

/** Contours of a hill, each of thousands of points. */
const contours = (pen, count = 120) =>
  sceneOf((recorder, builder) => {
    recorder.style = builder.style({ pen });
    for (let ring = 0; ring < count; ring++) {
      const radius = 2 + (10 * ring * (ring + count)) / count ** 2;
      const angles = Array.from({ length: 3000 }, (_, i) => i / 480);
      recorder.color = ring % 5 ? 0x000000ff : 0xff0000ff;
      recorder.polyline(
        angles.flatMap((a) => [50 + radius * Math.cos(a), 50 + radius * Math.sin(a) + Math.sin(9 * a) / 9]),
      );
    }
  });

t.test('crowded long lines get levels that keep their tone, dashed or not', async (t) => {
  for (const pen of [undefined, { dash: { lengths: [0.06, 0.04], unit: 'local' } }]) {
    const scene = contours(pen);
    t.ok(levelsOf(scene).some(({ items, specks }) => items.length - specks.count < 5 && items.length > 5000));
    checkZooms(t, scene, 0, {}, [0, 1, 2]);
  }
});

t.test('a long line is found by its pieces, and its dashes keep their places from tile to tile', async (t) => {
  const scene = contours({ dash: { lengths: [0.3, 0.2], unit: 'local' } }, 70);
  t.ok(isBlank(scene, 0, tileFrame(scene.sheet(0), {}, { z: 12, x: 2048, y: 2048 })), 'inside every ring');
  const corner = { z: 4, x: 9, y: 6 };
  const whole = renderPixels(scene, 0, {}, cropFrame(tileFrame(scene.sheet(0), {}, corner), 0, 0, 512, 512));
  t.ok(inkIn(whole) > 5000);
  t.equal(differingShare(mosaicOf(scene, { ...corner, count: 2 }), whole, 2), 0);
});
