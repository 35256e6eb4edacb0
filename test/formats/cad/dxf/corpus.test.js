import { readFileSync } from 'node:fs';
import t from 'tap';
import { renderPixels } from '#src/devices/raster/picture.js';
import { searchSheet } from '#src/query/search.js';
import { windowFrame } from '#src/view/frame.js';
import { textsOf } from '#support/cad.js';
import { corpusScene } from '#support/corpus.js';
import { letteringBoxes, paintOut } from '#support/paint-out.js';
import { decodePicture, inkAgreement } from '#support/pixels.js';
import { sharedPath, withoutShared } from '#support/shared.js';

const read = (name) => readFileSync(sharedPath('corpus', 'dxf', name));
const sceneOf = (name) => corpusScene('dxf', name);
const expected = withoutShared ? {} : JSON.parse(read('expected.json'));

/** Layers that the reference fails to draw. With them, the model agrees to 0.83. */
const LEFT_OUT_OF_THE_REFERENCE = {
  // Its six dimensions name no block, and the file has none for them. We draw them from their definitions, and the
  // reference draws nothing.
  'flange.dxf': ['dimensions'],
};

/** Drawings in which the reference's lettering is at fault, and is painted out of both pictures. With it, they agree to 0.89. */
const WRONG_LETTERING = new Set([
  // The reference sizes Arial by Liberation's shorter capitals, so the huge title is 4% too wide and paragraphs wrap early.
  // The title's two stored points give its true width, which a test below holds us to.
  'house-floorplan.dxf',
  // Its text is slanted and single-stroke. The reference sets it upright in a filled font.
  'motor-schematic-utf8.dxf',
]);

async function agreementOf(name, { file, layout, window, width, height }) {
  const scene = await sceneOf(name);
  const sheet = layout ? scene.sheets.findIndex(({ title }) => title === layout) : 0;
  const options = { view: window, lineweights: 'off', hide: LEFT_OUT_OF_THE_REFERENCE[name] };
  const picture = renderPixels(scene, sheet, options, windowFrame(scene.sheets[sheet], options, width, height));
  const pictures = [picture, await decodePicture(read(file))];
  // The window ends on the outermost lines, and the reference loses those at the right and the bottom.
  paintOut(pictures, {
    boxes: [
      [width - 2, 0, width, height],
      [0, height - 2, width, height],
    ],
  });
  if (WRONG_LETTERING.has(name)) paintOut(pictures, { boxes: letteringBoxes(scene, 0, window, picture, 0.5) });
  return inkAgreement(...pictures);
}

t.test('every file has the layers, layouts and texts that ezdxf found', { skip: withoutShared }, async (t) => {
  for (const [name, { layers, layersOff, layersFrozen, layouts, texts }] of Object.entries(expected)) {
    const scene = await sceneOf(name);
    const names = scene.layers.map((layer) => layer.name);
    // ezdxf adds Defpoints to a file that lacks it.
    t.same(
      layers.filter((layer) => !names.includes(layer) && layer !== 'Defpoints'),
      [],
      `${name}: layers`,
    );
    const hidden = scene.layers.filter(({ visible }) => !visible).map((layer) => layer.name);
    t.same(hidden.sort(), [...new Set([...layersOff, ...layersFrozen])].sort(), `${name}: hidden layers`);
    // One of a layout's viewports is the paper itself.
    const used = layouts.filter(({ entities, viewports }, i) => i === 0 || entities > Math.min(viewports, 1));
    t.same(
      scene.sheets.map(({ title }) => title),
      used.map((layout) => layout.name),
      `${name}: sheets`,
    );
    t.same(
      texts.filter((text) => searchSheet(scene, 0, { layers: names }, text).matches.length === 0),
      [],
      `${name}: texts`,
    );
    t.same(
      scene.sheets.flatMap(({ warnings }) => warnings.filter(({ kind }) => kind === 'damaged')),
      [],
      `${name}: no damage`,
    );
  }
});

t.test('real drawings agree with their references', { skip: withoutShared }, async (t) => {
  const agreements = [];
  for (const [name, { exercises, reference, layoutReferences = [] }] of Object.entries(expected)) {
    if (!exercises.startsWith('real')) continue;
    for (const each of [reference, ...layoutReferences]) {
      const agreement = await agreementOf(name, each);
      agreements.push(agreement);
      t.ok(agreement >= 0.9, `${each.file}: ${agreement.toFixed(3)}`);
    }
  }
  const median = agreements.sort()[(agreements.length - 1) >> 1];
  t.ok(median >= 0.97, `median: ${median.toFixed(3)}`);
});

t.test('a title is as wide as AutoCAD stored it', { skip: withoutShared }, async (t) => {
  const { box } = textsOf(await sceneOf('house-floorplan.dxf')).find(({ text }) => text === 'FLOOR PLAN');
  const [start, middle] = [-627.096, -282.434];
  t.ok(Math.abs(box[0] - start) < (middle - start) / 100, `starts at ${box[0]}`);
});

t.test('strays do not empty the default view', { skip: withoutShared }, async (t) => {
  for (const name of ['flats-cp936.dxf', 'mixed-entities-r14.dxf']) {
    const [{ view, namedViews }] = (await sceneOf(name)).sheets;
    const window = [...expected[name].reference.window];
    // The reference left out a region on the left and a solid at the top. These are their vertices in the file.
    if (name === 'mixed-entities-r14.dxf') [window[0], window[3]] = [-6836.33, 14169.09];
    t.ok(
      view.every((edge, side) => Math.abs(edge - window[side]) < (window[2] - window[0]) / 100),
      name,
    );
    t.ok(namedViews.find((named) => named.name === 'Extents').view[0] < -1e6);
  }
});
