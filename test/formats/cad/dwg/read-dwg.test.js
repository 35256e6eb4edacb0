import { readFileSync } from 'node:fs';
import * as acad from '@node-projects/acad-ts';
import t from 'tap';
import { openContainer } from '#src/formats/cad/dwg/container.js';
import { readDwgDocument } from '#src/formats/cad/dwg/document.js';
import { readDrawing } from '#src/formats/read-drawing.js';
import { textsOf } from '#support/cad.js';
import { variedDwg } from '#support/dwg-samples.js';
import { sharedPath, withoutShared } from '#support/shared.js';

const at = (x, y) => new acad.XYZ(x, y, 0);
const lineTo = (x) => Object.assign(new acad.Line(), { startPoint: at(0, 0), endPoint: at(x, 1) });
const endsOf = ({ model }) => [...model].map(({ end }) => end[0]);

function dwg(version, draw) {
  const document = new acad.CadDocument();
  document.header.version = acad.ACadVersion[version];
  draw((entity) => (document.modelSpace.entities.add(entity), entity), document);
  return Buffer.from(acad.DwgWriter.writeToBuffer(document));
}

t.test('the user may name the code page', async (t) => {
  const file = dwg('AC1015', (add) => add(Object.assign(new acad.TextEntity(), { value: 'Ïëàí', height: 1 })));
  t.equal(textsOf(await readDrawing(file, { codePage: 'windows-1251' }))[0].text, 'План');
});

t.test('every version that can be written is read', async (t) => {
  for (const version of ['AC1014', 'AC1015', 'AC1018', 'AC1024', 'AC1027', 'AC1032']) {
    const file = dwg(version, (add) => [3, 5].map(lineTo).forEach(add));
    const scene = await readDrawing(file);
    t.same([scene.format, scene.sheet(0).primitives, scene.sheet(0).warnings], ['dwg', 2, []], version);
  }
});

t.test('text is decoded by the code page', async (t) => {
  for (const [codePage, value, shown] of [
    ['ANSI_1251', 'План', 'План'],
    ['ANSI_1252', '5 € \\U+4E2D', '5 € 中'],
  ]) {
    const file = dwg('AC1015', (add, { header }) => {
      header.codePage = codePage;
      add(Object.assign(new acad.TextEntity(), { value, height: 1 }));
    });
    t.same(
      textsOf(await readDrawing(file)).map(({ text }) => text),
      [shown],
    );
  }
});

t.test('entities come in draw order, and invisible ones not at all', async (t) => {
  const file = dwg('AC1032', (add, { modelSpace }) => {
    const [first, hidden] = [1, 2, 3, 4].map(lineTo).map(add);
    hidden.isInvisible = true;
    modelSpace.createSortEntitiesTable().add(first, 0xffff);
  });
  t.same(endsOf(readDwgDocument(file)), [3, 4, 1]);
});

t.test('an insert has its clip', async (t) => {
  const clipped = (hole) =>
    dwg('AC1032', (add, { blockRecords }) => {
      const block = new acad.BlockRecord('Door');
      block.entities.add(lineTo(9));
      blockRecords.add(block);
      const insert = Object.assign(new acad.Insert(block), { insertPoint: at(10, 20) });
      add(insert);
      const filter = new acad.SpatialFilter('SPATIAL');
      Object.assign(filter, { boundaryPoints: [new acad.XY(10, 20), new acad.XY(12, 22)], displayBoundary: true });
      Object.assign(filter.inverseInsertTransform, { m03: -10, m13: -20 });
      const filters = new acad.CadDictionary('ACAD_FILTER');
      insert.xDictionary = new acad.CadDictionary();
      insert.xDictionary.add(filters);
      filters.add(filter);
      if (!hole) return;
      const record = new acad.XRecord('ACAD_XREC_ROUNDTRIP');
      record.createEntry(102, 'ACAD_INVERTEDCLIP_ROUNDTRIP');
      for (const point of hole) record.createEntry(10, point);
      filter.xDictionary = new acad.CadDictionary();
      filter.xDictionary.add(record);
    });
  const file = clipped();
  t.has(
    [...readDwgDocument(clipped([at(1, 2), at(3, 4)])).model],
    [{ clip: { points: [1, 2, 3, 4], inverted: true } }],
  );
  t.has(
    [...readDwgDocument(file).model],
    [
      {
        block: 'Door',
        clip: { points: [10, 20, 12, 22], matrix: [1, 0, 0, 1, -10, -20] },
      },
    ],
  );
});

t.test('an ellipse whose ratio is a hair over 1 is kept', async (t) => {
  const file = dwg('AC1032', (add) =>
    Object.defineProperty(add(new acad.Ellipse()), 'radiusRatio', { value: 1 + 1e-9 }),
  );
  t.has([...readDwgDocument(file).model], [{ type: 'ellipse', ratio: 1 + 1e-9 }]);
});

t.test('a damaged object is left out with a warning, and those after it are kept', async (t) => {
  let handle;
  const file = dwg('AC1015', (add) => ({ handle } = [1, 2, 3].map(lineTo).map(add)[1]));
  t.same(endsOf(readDwgDocument(spoil(file, handle))), [1, 3]);
  t.match((await readDrawing(file)).sheet(0).warnings, [{ kind: 'damaged', count: 1 }]);
});

/** Changes a byte of an object, where the file is not packed. */
function spoil(file, ...handles) {
  const { offsets } = openContainer(file);
  for (const handle of handles) file[offsets.get(handle) + 12] ^= 0x55;
  return file;
}

t.test('the rest of a list outlives the links that damaged entities held', async (t) => {
  for (const version of ['AC1014', 'AC1015']) {
    let lines;
    const file = dwg(version, (add, { blockRecords }) => {
      const other = new acad.BlockRecord('Other');
      blockRecords.add(other);
      // The next handle after each line is that of another block's.
      lines = [1, 2, 3, 4, 5].map(lineTo).map((line) => (add(line), other.entities.add(lineTo(99)), line));
    });
    t.same(endsOf(readDwgDocument(spoil(file, lines[1].handle, lines[3].handle))), [1, 3, 5], version);
  }
});

t.test('entities and layers outlive the objects that list them', async (t) => {
  const layer = Object.assign(new acad.Layer('Walls'), { color: new acad.Color(1) });
  const file = dwg('AC1015', (add) => [1, 2].map((x) => add(Object.assign(lineTo(x), { layer }))));
  const { model_space, layer_control_object } = openContainer(file).roots;
  const document = readDwgDocument(spoil(file, model_space, layer_control_object));
  t.same(endsOf(document), [1, 2]);
  t.equal(document.layers.find(({ name }) => name === 'Walls')?.color, 0xff0000ff);
  t.match(document.warnings.list(), [{ kind: 'damaged', count: 2 }]);
});

t.test('damage to the header, the classes or the object map is a warning', async (t) => {
  const whole = variedDwg('AC1015', 1, 1);
  const startOf = (section) => whole.readUInt32LE(0x1a + 9 * section);
  const firstRunEnd = startOf(2) + whole.readUInt16BE(startOf(2));
  for (const place of [startOf(0) + 24, startOf(1) + 28, firstRunEnd - 1]) {
    const file = Buffer.from(whole);
    file[place] ^= 1;
    t.match((await readDrawing(file)).sheet(0).warnings[0], { kind: 'damaged', message: /header or index/ });
  }
});

t.test('so is a changed byte in the data of solids', { skip: withoutShared }, async (t) => {
  const file = readFileSync(sharedPath('corpus', 'field', 'evaporator-solids.dwg'));
  file[11870] ^= 1;
  t.ok((await readDrawing(file)).sheet(0).warnings.some(({ message }) => /data of solids is damaged/.test(message)));
});

t.test('what cannot be read is refused by name', async (t) => {
  const file = dwg('AC1018', (add) => add(lineTo(1)));
  const changed = (offset, text) => Buffer.from(file).fill(text, offset, offset + text.length);
  const cases = [
    [changed(0, 'AC1009'), /Release 11 or 12.*too old/],
    [changed(0, 'AC2.10'), /early AutoCAD.*too old/],
    [changed(0, 'AC1040'), /unknown version \(AC1040\)/],
    [changed(0x18, '\x01'), /encrypted/],
    [file.subarray(0, 6), /cut short/],
    [file.subarray(0, file.length / 2), /cut short/],
    [Buffer.from(file).fill(0xa5, 0x80), /damaged/],
  ];
  for (const [bytes, message] of cases) await t.rejects(readDrawing(bytes), { code: 'unshowable', message });
});

t.test('a viewport has the overrides that layers keep for it', async (t) => {
  const file = dwg('AC1032', (add, { layers, paperSpace }) => {
    const viewports = [0, 1].map(() => Object.assign(new acad.Viewport(), { ambientLightColor: new acad.Color(7) }));
    for (const viewport of viewports) paperSpace.entities.add(viewport);
    const layer = new acad.Layer('Walls');
    layers.add(layer);
    const record = new acad.XRecord('ADSK_XREC_LAYER_COLOR_OVR');
    record.createEntry(102, '{ADSK_LYR_COLOR_OVERRIDE');
    record.createEntry(335, viewports[1]);
    record.createEntry(420, 0xc3000005 | 0);
    record.createEntry(102, '}');
    layer.xDictionary = new acad.CadDictionary();
    layer.xDictionary.add(record);
  });
  const viewports = readDwgDocument(file).layouts.flatMap(({ entities }) => [...entities]);
  t.same(
    viewports.flatMap(({ layerOverrides = [] }) => layerOverrides),
    [{ name: 'Walls', color: 0x0000ffff }],
  );
});
