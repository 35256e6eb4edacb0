// Features that few drawings use: each is drawn, or warned of, in DXF and DWG alike.
import * as acad from '@node-projects/acad-ts';
import { readFileSync } from 'node:fs';
import t from 'tap';
import { Effort, MAX_SPLINE_WORK } from '#src/formats/cad/acis/b-splines.js';
import { wireframeOf } from '#src/formats/cad/acis/wireframe.js';
import { styleOf } from '#src/formats/cad/dwg/dimension-style.js';
import { openContainer } from '#src/formats/cad/dwg/container.js';
import { Database } from '#src/formats/cad/dwg/database.js';
import { crcOf } from '#src/formats/cad/dwg/file/checksums.js';
import { Tables } from '#src/formats/cad/dwg/tables.js';
import { readDwgDocument } from '#src/formats/cad/dwg/document.js';
import { entityAt } from '#src/formats/cad/model/annotative.js';
import { readDrawing } from '#src/formats/read-drawing.js';
import { boxesOf, look, open, primitivesOf, textsOf, warningsOf } from '#support/cad.js';
import { xy } from '#support/cad-pictures.js';
import * as w from '#support/dwg.js';
import * as d from '#support/dxf-entities.js';
import { sharedPath, withoutShared } from '#support/shared.js';

const openDwg = (draw) => readDrawing(w.dwg('AC1032', draw));
const warns = (scene, words) => warningsOf(scene).some((each) => words.test(each));
const corpus = (...path) => readFileSync(sharedPath('corpus', ...path));

t.test('a point’s symbol turns clockwise, and its thickness is a line', async (t) => {
  const tick = (size) => d.variables({ PDMODE: 4, PDSIZE: size });
  const turned = d.mark([0, 0], 50, 90);
  t.same(boxesOf(await open({ header: tick(2), entities: turned })), [[0, 0, 1, 0]]);
  t.equal(look(await open({ header: tick(-50), entities: turned }), [-5, -5, 5, 5]).inks([1, 0], [0, 1]), '#.');
  t.same(boxesOf(await open(d.mark([0, 0], 39, 7, d.extrusion([0, 1, 0]))))[0], [0, 0, 0, 7]);
  const dwg = await openDwg(({ header }) => {
    Object.assign(header, { pointDisplayMode: 4, pointDisplaySize: 2 });
    return w.make(acad.Point, { rotation: Math.PI / 2, thickness: 7, normal: w.at([0, 1, 0]) });
  });
  t.same(
    boxesOf(dwg),
    xy(0, 7, 1, 0).map((far) => [0, 0, ...far]),
  );
});

t.test('the thickness of text is a warning where it would show', async (t) => {
  const tables = d.textStyle('Standard', 'txt.shx');
  const dxf = (normal) => open({ tables, entities: d.text('A', [0, 0], 1, 39, 2, d.extrusion(normal)) });
  const style = w.textStyle('Thick', 'txt.shx');
  const dwg = await openDwg(() => w.text('A', [0, 0], 1, { style, thickness: 2, normal: w.at([0, 0.6, 0.8]) }));
  const scenes = [await dxf([0, 0, 1]), await dxf([0, 0.6, 0.8]), dwg];
  t.same(
    scenes.map((scene) => warns(scene, /no thickness/)),
    [false, true, true],
  );
});

t.test('a block that is clipped in depth is a warning', async (t) => {
  const dxf = (...more) =>
    open({
      blocks: d.block('Part', d.line([0, 0], [9, 9])),
      entities: d.insert('Part', [0, 0], 5, 'A'),
      objects: [d.blockClip('A', xy(0, 0, 5, 5)), more],
    });
  const dwg = await openDwg(() => {
    const insert = w.clipped(w.insert(w.block('Part', [w.line([0, 0], [9, 9])]), [0, 0]), xy(0, 0, 5, 5));
    insert.xDictionary.getEntry('ACAD_FILTER').getEntry('SPATIAL').clipBackPlane = true;
    return insert;
  });
  const scenes = [await dxf(), await dxf(72, 1, 40, 3), dwg];
  t.same(
    scenes.map((scene) => warns(scene, /not in depth/)),
    [false, true, true],
  );
});

t.test('a multileader’s text has its columns, and a line where a leader meets its top', async (t) => {
  const [label, place, route] = ['one\\Ntwo', [0, 0], { landing: [15, 1], lines: [[[15, 20]]] }];
  const dxf = (top) => {
    const content = d.multileaderText(label, place, 2, 173, 1, 142, 20, 143, 5);
    const [context, branch, ...rest] = d.multileader({ content, ...route }, 273, top, 272, 10);
    return open([context, branch, 271, 1, rest]);
  };
  const dwg = await openDwg(() => {
    const leader = w.multileader({ label, place, height: 2, ...route }, { textTopAttachment: 10 });
    Object.assign(leader.contextData, { columnType: 1, columnWidth: 20, columnGutter: 5 });
    leader.contextData.leaderRoots[0].textAttachmentDirection = 1;
    return leader;
  });
  const inksOf = (scene) => look(scene, [-5, -5, 35, 5]).inks([8, 1], [22, 1], [33, 1]);
  t.equal(inksOf(await dxf(9)), '...');
  for (const scene of [await dxf(10), dwg]) {
    t.same(
      textsOf(scene).map(({ ink }) => Math.round(ink[0]) + 0),
      [0, 25],
    );
    t.equal(inksOf(scene), '##.');
  }
});

const PLACES = { 10: [0, 5], 13: [0, 0], 14: [4.25, 0] };

t.test('breaks, jog lines and inspection frames of a dimension with no block are a warning', async (t) => {
  const objects = [0, 'DICTIONARY', 5, 'B1', 3, 'ACAD_BREAKDATA', 360, 'B2'];
  const inspection = (on) => [1001, 'ACAD_DSTYLE_DIMINSPECT', 1070, 394, 1070, 1, 1070, 393, 1070, on];
  const endings = [[], inspection(0), inspection(1), [1001, 'ACAD_DSTYLE_DIMJAG_POSITION', 1070, 387], [360, 'B1']];
  const scenes = await Promise.all(endings.map((more) => open({ entities: [d.dimension(0, PLACES), more], objects })));
  const dwg = await openDwg(() => {
    const dimension = w.dimension(acad.DimensionLinear, { definitionPoint: [0, 5], secondPoint: [4, 0] });
    dimension.xDictionary = new acad.CadDictionary();
    dimension.xDictionary.add(new acad.CadDictionary('ACAD_BREAKDATA'));
    return dimension;
  });
  t.same(
    [...scenes, dwg].map((scene) => warns(scene, /jog lines/)),
    [false, false, true, true, true, true],
  );
});

t.test('a dimension style of an old DXF has the variables that are kept beside it', async (t) => {
  const fixed = [
    'ACAD_DSTYLE_DIMEXT_ENABLED',
    1070,
    383,
    1070,
    1,
    1001,
    'ACAD_DSTYLE_DIMEXT_LENGTH',
    1070,
    378,
    1040,
    1,
  ];
  const scene = await open({
    tables: d.dimensionStyle('Standard', 360, 'B1', 271, 2, 1001, fixed),
    entities: d.dimension(0, PLACES),
    objects: [
      0,
      'XRECORD',
      330,
      'B1',
      102,
      'ACADR14ROUNDTRIP',
      1000,
      'DSTYLE',
      1002,
      '{',
      1070,
      278,
      70,
      44,
      1002,
      '}',
    ],
  });
  t.match(textsOf(scene), [{ text: '4,25' }]);
  t.equal(look(scene, [-1, 0, 5, 6]).inks([0, 4.5], [0, 2]), '#.');
});

t.test('dimension styles are the same in old DWG files as in new', { skip: withoutShared }, async (t) => {
  const stylesOf = (version) => {
    const database = new Database(openContainer(corpus('dwg', `all-entities-${version}.dwg`)));
    const entries = database.entriesOf(database.container.roots.dimstyle_control_object, acad.DimensionStyle);
    const styles = entries.map(({ cadObject }) =>
      styleOf({ eDataTemplate: [] }, cadObject.handle, new Tables(database)),
    );
    return styles.map(({ separator, lineWeight, firstExtensionLinetype: name, textFill, fillColor }) => [
      separator,
      lineWeight,
      name.length,
      textFill && fillColor,
    ]);
  };
  const expected = stylesOf(2018);
  t.ok(expected.some(([separator]) => separator === 44) && expected.some(([, , length]) => length > 0));
  t.ok(expected.some(([, , , fill]) => fill === 0x367542ff));
  for (const version of ['r14', 2000]) t.same(stylesOf(version), expected, `${version}`);
});

t.test('breaks, double borders and further contents of a table with no block are warnings', async (t) => {
  const table = [0, 'ACAD_TABLE', 360, 'B1', 2, '*T1', 100, 'AcDbTable', 141, 5, 142, 20, 171, 1, 1, 'Cell'];
  const warningsWith = async (parts, contents, border) => {
    const positions = Array(parts).fill([d.point(10, [0, 0]), 90, 0, 90, 0]);
    const objects = [
      [0, 'XRECORD', 330, 'B1', 102, 'ACAD_ROUNDTRIP_2008_TABLE_ENTITY', 360, 'B2', positions],
      [0, 'TABLECONTENT', 5, 'B2', 95, contents, 302, 'CONTENT'],
      [95, 2, 302, 'GRIDFORMAT', 1, 'GRIDFORMAT_BEGIN', 90, 1, 91, border, 62, 0],
    ];
    return warningsOf(await open({ entities: table, objects })).filter((each) => /tables/i.test(each));
  };
  t.same(await warningsWith(1, 1, 1), []);
  t.match(await warningsWith(2, 2, 2), [/breaks/, /Double borders/, /first content/]);
});

t.test('so they are in a DWG, where old versions keep them in objects apart', { skip: withoutShared }, async (t) => {
  const featuresOf = (file) =>
    [...readDwgDocument(file).model]
      .flatMap(({ table }) => table?.() ?? [])
      .map(({ hasBreaks, hasFullerCells, style }) => [hasBreaks, hasFullerCells, style.hasDoubleBorders].map(Boolean));
  const [PLAIN, FULLER] = [false, true].map((isFuller) => [false, isFuller, false]);
  t.same(featuresOf(corpus('dwg', 'all-entities-2018.dwg')), [PLAIN, PLAIN]);
  // In these, a cell of the second table has two blocks and a text.
  for (const version of ['r14', 2000, 2007])
    t.same(featuresOf(corpus('dwg', `all-entities-${version}.dwg`)), [PLAIN, FULLER], `${version}`);

  const file = corpus('dwg', 'all-entities-2000.dwg');
  const [CELL_STYLES, BORDER_KIND_AT, SINGLE_TO_DOUBLE] = [4127, 1281673, 192];
  const { streams } = new Database(openContainer(file));
  streams.open(CELL_STYLES);
  file[BORDER_KIND_AT] ^= SINGLE_TO_DOUBLE;
  file.writeUInt16LE(crcOf(file, streams.offset, streams.endOffset - 2), streams.endOffset - 2);
  t.same(
    featuresOf(file).map(([, , isDouble]) => isDouble),
    [true, true],
  );
});

t.test('before 2007, the fill behind a dimension’s text is in extended data', async (t) => {
  const color = '1800000001000000427536C2000000000000000000000000';
  const fill = [1001, 'ACAD_DSTYLE_DIMTEXT_FILL', 1070, 376, 1070, 2, 1070, 377, 1004, color];
  const fillsOf = (scene) => primitivesOf(scene).filter(({ color }) => color === 0x367542ff).length;
  const [style, dimension] = [(...more) => d.dimensionStyle('Standard', ...more), d.dimension(0, PLACES)];
  t.equal(fillsOf(await open({ tables: style(), entities: dimension })), 0);
  t.equal(fillsOf(await open({ tables: style(fill), entities: dimension })), 1);
  t.equal(fillsOf(await open({ tables: style(), entities: [dimension, fill] })), 1);
});

t.test('a tab goes to the first stop past the ink before it', async (t) => {
  // The first word's advance ends just past the stop at 4, and its ink before it.
  const scene = await open({
    tables: d.textStyle('Standard', 'arial.ttf'),
    entities: d.mtext('\\W1.04;HHHH\\W1;^Ix', [0, 0], 1),
  });
  t.equal(Math.round(textsOf(scene).at(-1).ink[0]), 4);
});

t.test('solids share their limit of work, and each is given what its size warrants', async (t) => {
  const effort = new Effort();
  t.throws(() => effort.spend(MAX_SPLINE_WORK + 1), RangeError);
  wireframeOf(Buffer.alloc(1000), 4, effort);
  t.doesNotThrow(() => effort.spend(400_000));
  t.throws(() => effort.spend(400_000), RangeError);
});

t.test('a table made with tabs keeps its columns in a substitute, whatever width is stored', async (t) => {
  const rows = '^IViburnum species^I^I1\\P^ICherry species^I^I2';
  const tables = d.textStyle('Standard', 'GOTHICB.TTF');
  const scene = await open({ tables, entities: d.mtext(rows, [0, 0], 1, 41, 40, 42, 20.4, 43, 2.9) });
  t.ok(textsOf(scene)[0].ink[2] > 16, 'the file’s name makes it bold, and so it just passes a stop');
  const figures = textsOf(scene).filter(({ text }) => /^\d$/.test(text));
  t.same(
    figures.map(({ ink }) => Math.round(ink[0])),
    [20, 20],
  );
});

t.test('the heights in an annotative text’s kept formatting follow its scale', async (t) => {
  const entity = { type: 'mtext', text: 'a', fullText: '\\H2;a', height: 1, width: 0, position: [0, 0, 0] };
  const contexts = [1, 5].map((scale) => ({ scale, isDefault: scale === 1 }));
  t.match(entityAt({ entity, contexts }, { scale: 5 }).fullText, /^\\H10\.0*;a$/);
});
