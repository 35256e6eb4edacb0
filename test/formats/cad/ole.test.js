import * as acad from '@node-projects/acad-ts';
import t from 'tap';
import { readDrawing } from '#src/formats/read-drawing.js';
import { boxesOf, look, open, rounded, textsOf, warningsOf } from '#support/cad.js';
import { dwgWithOwn } from '#support/dwg-own.js';
import { binaryDxf, block, dxf, insert, line } from '#support/dxf.js';
import { dib, gdi, metafile } from '#support/metafile.js';
import * as o from '#support/ole.js';

const { enhanced: e } = o;
const VIEW = [0, 0, 100, 70];
const [RED, BLUE, WHITE] = [
  [255, 0, 0],
  [0, 0, 255],
  [255, 255, 255],
];
const NO_PEN = e.stock(8);
const filled = (rgb, ...shapes) => [NO_PEN, e.brush(1, rgb), e.select(1), ...shapes];
const played = (...records) => open(o.oleEntity(o.cached(o.emf(records))));
/** At places in the metafile, whose y runs down. */
const colorsOf = (scene, ...places) => places.map(([x, y]) => [...look(scene, VIEW).colorAt(x, 70 - y)]);
const inksOf = (scene, ...places) => look(scene, VIEW).inks(...places.map(([x, y]) => [x, 70 - y]));

// Each is red in its top left quarter, and white or bare elsewhere.
const QUARTER_EMF = o.emf(filled(0xff0000, e.rectangle(0, 0, 50, 35)));
const QUARTER_DIB = dib({
  width: 40,
  height: 40,
  depth: 8,
  table: [0xffffff, 0xff0000],
  data: Array.from({ length: 1600 }, (_, i) => Number(i >= 800 && i % 40 < 20)),
});
const quarterWmf = (rgb, bounds, before = []) =>
  metafile(
    [...before, gdi.windowExtent(100, 100), gdi.brush(0, rgb), gdi.select(0), gdi.rectangle(0, 0, 50, 50)],
    bounds,
  );
const quartersOf = (scene) => colorsOf(scene, [25, 17], [75, 17], [25, 52]);

t.test('the picture is found wherever an object keeps it', async (t) => {
  const icon = o.presentation(quarterWmf(0x0000ff, null), 4);
  const firstVersion = Buffer.concat([
    Buffer.from('\r\0\0\0METAFILEPICT\0'),
    Buffer.alloc(20),
    quarterWmf(0xff0000, null),
  ]);
  const objects = {
    'a cached WMF': o.cached(quarterWmf(0xff0000, null)),
    'a cached EMF': o.cached(QUARTER_EMF),
    'a cached bitmap': o.cached(QUARTER_DIB),
    'an EMF in the comments of a WMF': o.cached(quarterWmf(0x0000ff, null, o.emfComments(QUARTER_EMF))),
    'a WMF with only part of its EMF': o.cached(quarterWmf(0xff0000, null, o.emfComments(o.emf([])).slice(0, 1))),
    'a pasted WMF': o.compoundFile({ CONTENTS: quarterWmf(0xff0000) }),
    'a pasted EMF': o.compoundFile({ '\x01Ole': Buffer.alloc(20), CONTENTS: o.pastedEmf(QUARTER_EMF) }),
    'a stream named in other letters': o.compoundFile({ Contents: quarterWmf(0xff0000) }),
    Paintbrush: o.compoundFile({
      '\x01Ole10Native': Buffer.concat([Buffer.alloc(4), o.bmpFile(QUARTER_DIB), Buffer.alloc(4000)]),
    }),
    'content before an icon': o.compoundFile({ '\x02OlePres000': icon, '\x02OlePres001': o.presentation(QUARTER_EMF) }),
    'OLE 1': firstVersion,
    'OLE 1 with a container': Buffer.concat([o.compoundFile({ Workbook: Buffer.alloc(99) }), firstVersion]),
  };
  for (const [name, object] of Object.entries(objects)) {
    const scene = await open(o.oleEntity(object));
    t.strictSame([quartersOf(scene), warningsOf(scene)], [[RED, WHITE, WHITE], []], name);
  }
});

t.test('the picture fills its frame, in every format, in blocks and turned', async (t) => {
  const object = o.cached(QUARTER_EMF);
  const data = o.oleData(object, o.frame(...VIEW));
  const inDwg = (version) => {
    const write = (bits) => {
      for (const number of version === 'AC1014' ? [2] : [2, 0]) bits.writeBitShort(number);
      bits.writeBitLong(data.length);
      bits.writeBytes(data);
    };
    return dwgWithOwn(version, [[acad.ObjectType.OLE2FRAME, write]]);
  };
  const small = o.oleEntity(object, o.frame(0, 0, 10, 7));
  const files = {
    binary: binaryDxf({ entities: o.oleEntity(object) }),
    'CR LF': Buffer.from(
      dxf({ entities: o.oleEntity(object) })
        .toString()
        .replaceAll('\n', '\r\n'),
    ),
    block: dxf({ blocks: block('B', small), entities: insert('B', [0, 0], 41, 10, 42, 10) }),
    ...Object.fromEntries(['AC1014', 'AC1015', 'AC1032'].map((version) => [version, inDwg(version)])),
  };
  for (const [name, file] of Object.entries(files)) {
    t.strictSame(quartersOf(await readDrawing(file)), [RED, WHITE, WHITE], name);
  }
  const turned = await open(
    o.oleEntity(object, [
      [0, 0],
      [0, 70],
      [100, 70],
      [100, 0],
    ]),
  );
  t.strictSame(quartersOf(turned), [WHITE, WHITE, RED]);
  const spilling = await open(
    o.oleEntity(o.cached(o.emf(filled(0, e.rectangle(-99, -99, 200, 200)))), o.frame(20, 20, 60, 60)),
  );
  t.equal(look(spilling, VIEW).inks([40, 40], [15, 40], [40, 65]), '#..');
});

t.test('an object with no picture, or a damaged one, is its frame and a warning', async (t) => {
  const looping = o.cached(QUARTER_EMF);
  looping.fill(0, looping.length - 512);
  const cases = [
    [o.compoundFile({ Workbook: Buffer.alloc(99) }), /^unsupported ×1: .*keep no picture/],
    [looping, /^damaged ×1: An OLE object .*corrupt/],
    [o.cached(QUARTER_EMF).subarray(0, 700), /^damaged ×1: An OLE object/],
    [o.cached(QUARTER_EMF.subarray(0, 100)), /^damaged ×1: An OLE object .*cut short/],
  ];
  for (const [object, warning] of cases) {
    const scene = await open([o.oleEntity(object), line([0, 0], [1, 1])]);
    t.match(warningsOf(scene), [warning]);
    t.strictSame(boxesOf(scene), [VIEW, [0, 0, 1, 1]]);
  }
  const partly = await played([43, 1], ...filled(0xff0000, e.rectangle(0, 0, 50, 35)));
  t.strictSame(quartersOf(partly), [RED, WHITE, WHITE]);
  t.match(warningsOf(partly), [/^damaged ×1: In an OLE object/]);
});

t.test('EMF: a dual file is played from its plain records, and one without them is reported', async (t) => {
  t.strictSame(warningsOf(await played(e.plusHeader(true), e.lineTo(9, 9))), []);
  t.match(warningsOf(await played(e.plusHeader(false))), [/^unsupported ×1: .*EMF\+/]);
});

t.test('EMF: the world transform comes before the mapping, and a saved state keeps both', async (t) => {
  const mapping = [e.mapMode(8), e.windowExtent(200, 140), e.viewportExtent(100, 70)];
  const box = e.rectangle(0, 0, 40, 20);
  const scene = await played(...filled(0), ...mapping, e.save(), e.world(0, 1, -1, 0, 100, 20), box, e.restore(), box);
  t.strictSame(boxesOf(scene), [
    [40, 40, 50, 60],
    [0, 60, 20, 70],
  ]);
  const unscaled = await played(...filled(0), e.windowExtent(200, 140), box);
  t.strictSame(boxesOf(unscaled), [[0, 50, 40, 70]], 'extents count only in the modes that scale');
});

t.test('EMF: arcs turn counter-clockwise unless told otherwise', async (t) => {
  const pie = e.pie(20, 5, 80, 65, 80, 35, 50, 5);
  t.equal(inksOf(await played(...filled(0, pie)), [60, 25], [40, 45]), '#.');
  t.equal(inksOf(await played(...filled(0, e.clockwise(), pie)), [60, 25], [40, 45]), '.#');
});

t.test('EMF: clips of regions and of paths narrow each other, and a kept one outlasts a new choice', async (t) => {
  const all = e.rectangle(...VIEW);
  const round = [e.beginPath(), e.ellipse(20, 5, 80, 65), e.endPath(), e.clipToPath(1)];
  const places = [
    [30, 35],
    [70, 35],
    [22, 8],
    [90, 35],
  ];
  const inks = async (...clips) => inksOf(await played(...filled(0, ...clips, all)), ...places);
  t.equal(await inks(...round), '##..');
  t.equal(await inks(...round, e.clipTo(0, 0, 50, 70)), '#...');
  t.equal(await inks(...round, e.clipToRegion(5)), '####');
  t.equal(await inks(...round, e.keepClip(), e.clipToRegion(5, [60, 0, 100, 70])), '.#..');
  t.equal(await inks(e.clipTo(0, 0, 50, 70), e.clipToRegion(2, [85, 0, 95, 70])), '#.##');
});

t.test('EMF: text stays text, with its own steps, even when given as glyph numbers', async (t) => {
  const font = [e.font(1, 10, 'Arial'), e.select(1), e.transparent()];
  const scene = await played(
    ...font,
    e.text(10, 20, 'Ωm²', { steps: [20, 20, 10] }),
    e.text(0, 0, '3ODQ', { options: 0x10 }),
  );
  const [spaced, numbered] = textsOf(scene);
  t.strictSame([spaced.text, numbered.text], ['Ωm²', 'Plan']);
  t.strictSame(rounded([spaced.box[0], spaced.box[2]], 3), [10, 60]);
  const unknown = await played(e.font(1, 10, 'Rare'), e.select(1), e.text(0, 0, '3ODQ', { options: 0x10 }));
  t.match(warningsOf(unknown), [/^unsupported ×1: .*glyph numbers/]);
});

t.test('EMF: in the advanced mode, letters are stretched and mirrored with the world', async (t) => {
  const font = [e.font(1, 10, 'Arial'), e.select(1), e.transparent()];
  const boxOf = async (mode, ...world) =>
    rounded(textsOf(await played(...font, e.world(...world, 50, 30), e.text(0, 0, 'H', { mode })))[0].box, 1);
  const [, bottom, right, top] = await boxOf(1, 1, 0, 0, 1);
  t.strictSame([await boxOf(2, 1, 0, 0, 1), await boxOf(1, 3, 0, 0, 1)], Array(2).fill([50, bottom, right, top]));
  t.strictSame(await boxOf(2, 3, 0, 0, 1), [50, bottom, 71.7, top], 'H is 0.722 em wide');
  t.strictSame(await boxOf(2, -1, 0, 0, 1), [42.8, bottom, 50, top]);
  t.strictSame(await boxOf(2, 0, -1, 1, 0), await boxOf(1, 0, -1, 1, 0));
});

t.test('EMF: text in a path is part of it', async (t) => {
  const letter = [e.font(2, 70, 'Arial'), e.select(2), e.beginPath(), e.text(0, 0, 'H'), e.endPath(), e.clipToPath(1)];
  const scene = await played(...filled(0xff0000, ...letter, e.rectangle(...VIEW)));
  t.strictSame(colorsOf(scene, [9, 25], [25, 20]), [RED, WHITE]);
});

t.test('EMF: millimetres are true on a device whose pixels are not square', async (t) => {
  const TENTHS_OF_MM = 2;
  const file = o.emf(filled(0, e.mapMode(TENTHS_OF_MM), e.rectangle(0, -100, 100, 0)), [1920, 1080, 320, 240]);
  t.strictSame(
    boxesOf(await open(o.oleEntity(o.cached(file)))).map((box) => rounded(box, 3)),
    [[0, 30, 40, 70]],
  );
});

t.test('EMF: a right-to-left layout, and a region joined to a clip path, are reported', async (t) => {
  t.strictSame(warningsOf(await played(e.layout(0))), []);
  t.match(warningsOf(await played(e.layout(9))), [/Right-to-left/]);
  const round = [e.beginPath(), e.ellipse(20, 5, 80, 65), e.endPath(), e.clipToPath(1)];
  t.match(warningsOf(await played(...round, e.clipToRegion(2, [85, 0, 95, 70]))), [/joined/]);
});

t.test('EMF: a bitmap may have an opacity for each pixel', async (t) => {
  const halfRed = dib({ width: 1, height: 1, depth: 32, data: [0, 0, 128, 128] });
  const scene = await played(...filled(0x0000ff, e.rectangle(...VIEW)), e.alphaBlend(halfRed, [0, 0, 50, 70]));
  const [mixed, bare] = colorsOf(scene, [25, 35], [75, 35]);
  t.ok(
    mixed.every((level, i) => Math.abs(level - [128, 0, 127][i]) <= 1),
    `${mixed}`,
  );
  t.strictSame(bare, BLUE);
});
