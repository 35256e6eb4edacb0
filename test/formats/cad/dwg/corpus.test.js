import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { renderPixels } from '#src/devices/raster/picture.js';
import { readDwgDocument } from '#src/formats/cad/dwg/document.js';
import { readDxfDocument } from '#src/formats/cad/dxf/document.js';
import { readDrawing } from '#src/formats/read-drawing.js';
import { windowFrame } from '#src/view/frame.js';
import { corpusScene } from '#support/corpus.js';
import { decodePicture, differingShare, inkAgreement } from '#support/pixels.js';
import { primitivesOf } from '#support/cad.js';
import { sharedPath, withoutShared } from '#support/shared.js';

const read = (name) => readFileSync(sharedPath('corpus', 'dwg', name));
const squeezed = (text) => text.replace(/[\s/]/g, '');
const upperCase = (name) => name.toUpperCase();

function pictureOf(scene, index, options, { width, height }) {
  return renderPixels(scene, index, options, windowFrame(scene.sheet(index), options, width, height));
}

t.test('each file has its layers, layouts and texts, and looks right', { skip: withoutShared }, async (t) => {
  const agreements = [];
  for (const [name, expected] of Object.entries(JSON.parse(read('expected.json')))) {
    await t.test(name, async (t) => {
      const scene = await corpusScene('dwg', name);
      t.equal(scene.format, 'dwg');
      t.notOk(scene.sheets.some(({ warnings }) => warnings.some(({ kind }) => kind === 'damaged')));

      // The facts of a file with a twin are the twin's: R14 stores each sign in a name as _, and ezdxf adds Defpoints.
      const stored = (layer) => upperCase(name.includes('r14') ? layer.replace(/[ @]/g, '_') : layer);
      const layers = scene.layers.map((layer) => upperCase(layer.name));
      const missing = expected.layers.map(stored).filter((layer) => !layers.includes(layer) && layer !== 'DEFPOINTS');
      t.same(missing, [], 'layers');

      const hasContent = ({ entities, viewports }) => entities > Math.min(viewports, 1);
      const titles = expected.layouts.filter(hasContent).map((layout) => layout.name);
      t.same(
        scene.sheets.map(({ title }) => title),
        titles,
      );
      const lettering = squeezed(
        primitivesOf(scene)
          .map(({ text = '' }) => text)
          .join(''),
      );
      t.same(
        expected.texts.filter((text) => !lettering.includes(squeezed(text))),
        [],
        'texts',
      );

      const { reference, twin } = expected;
      const options = { view: reference.window, lineweights: 'off' };
      const picture = pictureOf(scene, 0, options, reference);
      if (!twin) {
        // The canteen's reference has lost its true colours: its pale walls are grey, so a pale tint must count as ink.
        const visible = name.includes('canteen') ? 20 : undefined;
        const agreement = inkAgreement(picture, await decodePicture(read(reference.file)), 2, undefined, visible);
        agreements.push(agreement);
        t.ok(agreement >= 0.9, `agrees with its reference: ${agreement.toFixed(3)}`);
        return;
      }
      const other = await corpusScene('dwg', twin);
      const twinPicture = pictureOf(other, 0, options, reference);
      t.ok(inkAgreement(picture, twinPicture) >= 0.99, 'has the ink of its twin');
      t.ok(differingShare(picture, twinPicture) < 0.01, 'and its colours');
      for (let index = 1; index < scene.sheets.length; index++) {
        const [ours, theirs] = [scene, other].map((each) => pictureOf(each, index, {}, { width: 400, height: 300 }));
        t.ok(inkAgreement(ours, theirs) >= 0.99, `and so has ${titles[index]}`);
      }
    });
  }
  t.ok(agreements.sort()[agreements.length >> 1] >= 0.97, 'the median');
});

t.test('entities are those of the DXF twin', { skip: withoutShared }, async (t) => {
  const rounded = (value) =>
    JSON.parse(
      JSON.stringify(value, (_, each) =>
        typeof each === 'number' ? +each.toFixed(3) + 0 : (each?.toUpperCase?.() ?? each),
      ),
    );
  const PROPERTIES = {
    line: ['start', 'end', 'traits'],
    arc: ['center', 'radius', 'angles'],
    polyline: ['points', 'bulges', 'width', 'closed'],
    wires: ['chains'],
    hatch: ['pattern', 'gradient', 'islands'],
    text: ['text', 'position', 'height', 'rotation', 'horizontal', 'vertical'],
    insert: ['position', 'scale', 'rotation', 'clip'],
    leader: ['vertices', 'text', 'style'],
    multileader: ['branches', 'arrowSize', 'underline'],
    multiline: ['vertices', 'style'],
  };
  const summary = ({ model }) =>
    rounded([...model].map((each) => [each.type, ...(PROPERTIES[each.type] ?? []).map((key) => each[key])]));
  const [dwg, dxf] = [
    readDwgDocument(read('all-entities-2018.dwg')),
    readDxfDocument(read('../dxf/all-entities-2018.dxf')),
  ];
  t.same(summary(dwg), summary(dxf));
  const attributesOf = ({ model }) => summary({ model: [...model].flatMap(({ attributes = [] }) => attributes) });
  t.ok(attributesOf(dxf).length > 0);
  t.same(attributesOf(dwg), attributesOf(dxf));
  t.same(rounded([dwg.header, dwg.layers, dwg.views]), rounded([dxf.header, dxf.layers, dxf.views]));
});

t.test('damage anywhere gives a drawing or a clear refusal', { skip: withoutShared }, async (t) => {
  for (const name of ['mixed-entities-r14.dwg', 'stair-sections-2007.dwg', 'leaders-2010.dwg']) {
    const file = read(name);
    // The maps of a file are at its two ends.
    const place = fc.oneof(
      fc.nat(2000),
      fc.nat(file.length - 1),
      fc.integer({ min: file.length - 4000, max: file.length - 1 }),
    );
    const property = fc.property(fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1 }), (changes) => {
      const bytes = Buffer.from(file);
      for (const [at, value] of changes) bytes[Math.max(6, at)] = value;
      try {
        return [...readDwgDocument(bytes).model].length > 0;
      } catch (error) {
        return error.code === 'unshowable';
      }
    });
    t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 25 }), name);
    await t.rejects(readDrawing(file.subarray(0, file.length / 3)), { code: 'unshowable', message: /cut short/ });
  }
});
