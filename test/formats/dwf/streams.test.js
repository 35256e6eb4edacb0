import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { addStripOutline } from '#src/formats/dwf/draw/strips.js';
import { Expander } from '#src/formats/dwf/w2d/expander.js';
import { defaultColorMap } from '#src/formats/dwf/w2d/palettes.js';
import { readDrawing } from '#src/formats/read-drawing.js';
import { searchSheet } from '#src/query/search.js';
import { BLACK, WHITE, rgba } from '#src/base/color.js';
import { ShapeMeter } from '#src/geometry/measure-shape.js';
import { Path } from '#src/geometry/path.js';
import { w2dPreloadPath } from '#support/corpus.js';
import { corpusFile, isInk, openCorpus, pictureOf, tallyStream } from '#support/dwf-reading.js';
import { packBits, streams } from '#support/dwf-samples.js';
import { bytes, count, drawing, i16, i32, image, lzBlock, lzLiterals, record } from '#support/dwf.js';
import { stream, unicode, zlibBlock } from '#support/dwf.js';
import { sharedPath, withoutShared } from '#support/shared.js';

const sheetList = (scene) => scene.list(scene.sheets[0].list);
const geometryOf = async (file) => [...sheetList(await readDrawing(file)).geometry];
const stylesOf = (scene) => Array.from(sheetList(scene).styles, (id) => scene.style(id));
const picture = async (...parts) => pictureOf(await readDrawing(drawing(parts)), { width: 100 });
const holds = (t, property) => t.resolves(fc.assert(property, { seed: 1, numRuns: 40 }));

t.test('the samples open with no warning but that for their map labels', async (t) => {
  const warnings = [];
  for (const file of streams()) warnings.push(...(await readDrawing(file)).sheets[0].warnings);
  t.strictSame(
    warnings.map(({ message }) => message),
    ['Map labels are drawn without a test for collisions'],
  );
});

t.test('text, binary and compressed points agree, with wrap-around and long counts', async (t) => {
  const points = fc.array(fc.tuple(fc.integer(), fc.integer()), { minLength: 1, maxLength: 400, size: 'max' });
  await holds(
    t,
    fc.asyncProperty(points, async (list) => {
      const steps = list.flat().map((value, i, all) => value - (all[i - 2] ?? 0));
      const binary = ['p', count(list.length), i32(...steps)];
      const sums = [0, 1].map((axis) => list.reduce((sum, point) => sum + point[axis], 0));
      const forms = [`P ${list.length} ${list.join(' ')}`, binary, zlibBlock(binary), lzBlock(lzLiterals(binary))];
      const tallies = await Promise.all(forms.map((form) => tallyStream(stream('00.55', form))));
      return tallies.every(({ vertices, vertexSum }) => vertices === list.length && `${vertexSum}` === `${sums}`);
    }),
  );
});

t.test('any string survives each of its forms, and is stepped over in an unknown opcode', async (t) => {
  await holds(
    t,
    fc.asyncProperty(fc.string({ unit: 'grapheme' }), async (text) => {
      const quoted = ["'", Buffer.from(text.replace(/['\\]/g, '\\$&')), "'"];
      const hex = `"${Buffer.from(text, 'utf16le').swap16().toString('hex')}"`;
      const parts = [quoted, hex, unicode(text)].map((form) => ['(New (', form, '))(Text 0,0 ', form, ')']);
      const { texts } = await tallyStream(drawing(parts));
      return texts.length === 3 && texts.every((each) => each === text);
    }),
  );
});

t.test('byte strings follow the code page, or the font’s character set', async (t) => {
  const text = (...codes) => ["(Text 0,0 '", codes, "')"];
  const parts = [text(0x80, 0xe9), '(Font (Charset SHIFTJIS))', text(0x90, 0x7d), '(CodePage 1251)', text(0xc4, 0xe0)];
  t.strictSame((await tallyStream(drawing(parts))).texts, ['€é', '図', 'Да']);
});

t.test('the current point survives macros, hidden images and text-form points', async (t) => {
  const parts = [
    '(Macro 1 1 (',
    0x0c,
    i16(0x29, 0, 0, 0x28),
    '))v',
    image(6, 1, 1, [1, 1, 2, 2], 'abc'),
    "(Text 9,9 '')V",
  ];
  t.strictSame(await geometryOf(drawing(parts, 0x0c, i16(0, 0, 1, 1))), [44, 43, 45, 44]);
});

t.test('old revisions', async (t) => {
  const scene = await readDrawing(stream('00.30', 3, [255, 0, 0, 255], 0x92, i32(0, 0, 5), i16(0, 16383)));
  t.equal(sheetList(scene).colors[0], rgba(0, 0, 255), 'blue comes first');
  t.equal(sheetList(scene).geometry[4], Math.PI / 2, 'an arc includes its end');
  const example = bytes(0x2f, 0, 'SHE SELLS SEASH', 9, 0, 0x24, 'BY T', 0x16, 0, 6, 'ASHORE', 0);
  t.equal(`${new Expander(0).lz(example, 30).bytes}`, 'SHE SELLS SEASHELLS BY THE SEASHORE');
  t.equal(`${new Expander(0).lz(bytes(0x14, 'abcd', 1, 0, 0), 22).bytes}`, 'abcdbcdb');
});

t.test('the default colour maps are the toolkit’s', { skip: withoutShared }, async (t) => {
  const palettes = JSON.parse(readFileSync(sharedPath('formats', 'w2d-palettes.json')));
  t.strictSame(
    [37, 38].map(defaultColorMap),
    [palettes.old, palettes.new].map((map) => map.map((rgb) => rgba(...rgb))),
  );
});

t.test('with no background stated, ink does not vanish', async (t) => {
  const background = async (...parts) => (await readDrawing(stream(...parts, 'L 0,0 9,9'))).sheets[0].background;
  t.strictSame([await background('00.55'), await background('00.55', 'C 0')], [BLACK, WHITE]);
  t.strictSame([await background('06.00', 'C 1'), await background('06.00')], [WHITE, BLACK]);
});

t.test('the plot scale is kept, except that of metric paper in old files', async (t) => {
  const scaleOf = async (version, units) => {
    const plot = `(PlotInfo show 90 ${units} 11 8 0 0 11 8 ((0 0.5 0)(-0.5 0 0)(0 0 1)))`;
    return (await readDrawing(stream(version, plot))).sheets[0].unitsPerMm;
  };
  t.strictSame([await scaleOf('00.55', 'mm'), await scaleOf('00.42', 'in')], [2, 2 / 25.4]);
  t.equal(await scaleOf('00.42', 'mm'), undefined);
});

t.test('a view that runs past 2³¹ is unwrapped, and a view may be named', async (t) => {
  const viewOf = async (text) => (await readDrawing(stream('00.55', text))).sheets[0].view;
  t.strictSame(await viewOf('(View 2147483000,0 -2147483000,9)'), [2147483000, 0, 2147484296, 9]);
  t.strictSame(await viewOf("(View 'A')(NamedView 1,2 3,4 A)(View 0,0 9,9)"), [1, 2, 3, 4]);
  t.strictSame(await viewOf('(DrawingInfo (Author x)(InkedArea 9,0 9,9 0,9 0,0))'), [0, 0, 9, 9]);
});

t.test('a strip’s outline holds the area of all its triangles, however it folds', async (t) => {
  const point = fc.tuple(fc.nat(9), fc.nat(9));
  await holds(
    t,
    fc.asyncProperty(fc.array(point, { maxLength: 12 }), async (points) => {
      const area = ([ax, ay], [bx, by], [cx, cy]) => Math.abs((bx - ax) * (cy - ay) - (cx - ax) * (by - ay)) / 2;
      const total = points.slice(2).reduce((sum, _, i) => sum + area(...points.slice(i, i + 3)), 0);
      const [path, meter] = [new Path(), new ShapeMeter()];
      if (!addStripOutline(path, Float64Array.from(points.flat()), points.length)) return total === 0;
      meter.measure(path);
      return Math.abs(Math.abs(meter.area) - total) < 1e-9;
    }),
  );
});

t.test('strips that abut show no seam, and keep their place in the paint order', async (t) => {
  const { along, at } = await picture('T 3 0,0 100,0 100,93 T 3 0,0 0,100 100,93 (Color 255,0,0,255) F R 80,20 9');
  t.ok(along(10, 50, 90, 50).every((color) => `${color}` === '0,0,0'));
  t.strictSame(at(80, 20), [255, 0, 0]);
});

t.test('a macro inherits what it does not set, and leaks nothing', async (t) => {
  const { at } = await picture(
    '(Macro 1 10 (T 3 0,0 10,0 0,10 (Color 0,0,255,255) T 3 0,0 -10,0 0,-10))(Color 255,0,0,255)',
    'G 1 S 20 M 1 25,75 (Color 0,255,0,255) M 1 75,75 F R 50,20 9',
  );
  t.strictSame([at(28, 78), at(22, 72), at(78, 78), at(50, 20)].map(String), [
    '255,0,0',
    '0,0,255',
    '0,255,0',
    '0,255,0',
  ]);
});

t.test('a macro of negative scale keeps its size on screen', async (t) => {
  const scene = await readDrawing(drawing('(Macro 1 2 (F P 4 -1,-1 1,-1 1,1 -1,1)) G 1 S -1024 M 1 50,50'));
  for (const width of [100, 400]) t.equal(pictureOf(scene, { width }).along(0, 50, 100, 50).filter(isInk).length, 24);
});

t.test('an ISO pattern grows with the weight', async (t) => {
  const dashes = async (weight) =>
    (await picture(`(LinePattern ISO_Dash_Space)(LineWeight ${weight}) L 0,50 100,50`))
      .along(0, 50, 40, 50)
      .findIndex((color) => !isInk(color));
  t.strictSame([await dashes(2), await dashes(4)], [12, 24]);
});

t.test('delineation, screening, curves and overposting', async (t) => {
  t.ok(isInk((await picture('(LineWeight 4)(Delineate) P 3 10,10 90,10 90,90')).at(50, 50)), 'closed');
  t.equal(sheetList(await readDrawing(drawing('(PenPattern 2 40 0) L 0,0 9,9'))).colors[0] & 255, 102);
  t.ok(isInk((await picture('(LineWeight 4)(Bezier 1 0,0 0,80 100,80 100,0)')).at(50, 60)));
  const groups = '(Overpost FirstFit True True (L 0,0 1,1 L 0,0 2,2))(Overpost All False True (L 0,0 3,3)) L 0,0 4,4';
  t.strictSame(
    stylesOf(await readDrawing(drawing(groups))).map(({ hidden }) => !hidden),
    [true, false, false, true],
  );
});

t.test('what is drawn otherwise than the file asks is a warning', async (t) => {
  for (const [opcodes, kind, message] of [
    ['(PenPattern 9 0)', 'unsupported', /bitmap pattern/],
    ['(Overpost AllFit True True (L 0,0 1,1))', 'unsupported', /collisions/],
    ["(Font (Flags 2))(Text 0,0 'Back')", 'unsupported', /mirrored/],
    ['(UserFillPattern 1 8,8 (1 FF)) F P 3 0,0 9,0 9,9', 'damaged', /too few bytes/],
  ]) {
    t.match((await readDrawing(drawing(`${opcodes} L 0,0 9,9`))).sheets[0].warnings, [{ kind, message, count: 1 }]);
  }
});

t.test('an attribute’s link outlasts other attributes, and ends with its own', async (t) => {
  const line = ' L 0,0 1,1 ';
  const parts = [
    '(AttributeURL<28> (0 a b)) C 1',
    line,
    '(Layer 1 A) C 2 (URL (1 c d))',
    line,
    '(URL)(Layer 2 B)',
    line,
  ];
  const links = stylesOf(await readDrawing(drawing(parts))).map((style) => style.links?.map(({ url }) => url));
  t.strictSame(links, [undefined, ['c', 'a'], undefined]);
});

t.test('bitonal images: plain, and each kind of Group 3X row', async (t) => {
  const map = [i32(-1), [0, 0, 0, 255]];
  const lowestFirst = (bits) => packBits([...bits.replaceAll(' ', '').padEnd(40, '0')].reverse().join('')).reverse();
  const pixels = async (code, data) =>
    [...(await readDrawing(drawing(image(code, 4, 3, [0, 0, 9, 9], data, map)))).image(0)[0].pixels]
      .map((level) => level & 1)
      .join('');
  t.equal(await pixels(2, [0x30, 0xc0, 0x90]), '001111001001');
  t.equal(await pixels(3, lowestFirst('00 0111 11  01 00110101 011  10 1001')), '001111001001');
});

t.test('invisible text loses its codes, and takes the box of the strokes that spell it', async (t) => {
  const parts =
    "v (Text 10,10 '{\\\\C1;%%uHI}\\\\P%%d') V L 10,10 10,20 L 10,15 15,15 L 15,10 15,20 L 19,10 19,20 L 80,80 90,90";
  const scene = await readDrawing(drawing(parts));
  const [{ text, box }] = searchSheet(scene, 0, {}, 'hi').matches;
  t.strictSame([text, box.map(Math.round)], ['HI °', [9, 9, 20, 21]]);
});

t.test('damage keeps what came before it', async (t) => {
  const lines = Array.from({ length: 3000 }, (_, i) => `L 0,0 ${i},${(i * 7919) % 1000} `);
  const cases = [
    [drawing(lines).subarray(0, 9000), /cut off/],
    [drawing(zlibBlock(lines)).subarray(0, 5000), /cut off/],
    [drawing(lines, 0xff), /unknown opcode 0xff/],
    [drawing(lines, 'P 2000000000 1,1'), /opcode P cannot be read/],
    [drawing(lines, '(ColorMap -5 '), /negative/],
    [drawing(lines, image(6, 60000, 60000, [0, 0, 9, 9], 'abc')), /too little data/],
  ];
  for (const [file, message] of cases) {
    t.match((await readDrawing(file)).sheets[0], { warnings: [{ kind: 'damaged', message }], primitives: /\d{3}/ });
  }
  await t.rejects(readDrawing(drawing(lines).subarray(0, 30)), { code: 'unshowable', message: /cut off/ });
  await t.rejects(readDrawing(stream('09.00')), /version 9.00/);
});

t.test('unknown opcodes are stepped over and counted', async (t) => {
  const scene = await readDrawing(drawing("(Novel ')' (a))(Novel)", record(0x999, ')}'), '(Text 0,0 after extra)'));
  t.match(scene.sheets[0].warnings, [{ kind: 'unsupported', count: 2, message: /Novel/ }, { message: /0x0999/ }]);
  t.equal(searchSheet(scene, 0, {}, 'after').matches.length, 1);
});

t.test('limits', async (t) => {
  const refused = (message, ...parts) => t.rejects(readDrawing(drawing(parts)), { code: 'unshowable', message });
  await refused(/32 levels of nested opcodes/, '(Macro 1 1 ('.repeat(100));
  await refused(/nested macros/, '(Macro 1 1 (G 1 S 1 M 1 0,0)) G 1 S 1 M 1 0,0');
  await refused(/expands past the limit/, zlibBlock([Buffer.alloc(160_000_000, ' ')], { strategy: 3 }));
  await refused(/characters in one string/, `(Text 0,0 ${'x'.repeat(200_000)})`);
  await refused(/parts in one pattern/, `(DashPattern 1 ${'1,'.repeat(5000)}1)`);
  await refused(/links on one object/, `(URL ${'(0 a b)'.repeat(300)})`);
  const doubling = Array.from({ length: 30 }, (_, i) => `(Macro ${i + 1} 1 (G ${i} S 1 M 2 0,0 1,1))`);
  await refused(/primitives/, doubling, 'G 30 S 1 M 1 0,0');
});

t.test('the preload table is asked for by its setting, and only when needed', async (t) => {
  const needy = stream('00.36', lzBlock([0x10, i16(99)]));
  const folder = t.testdir({ wrong: 'not the table' });
  await t.rejects(readDrawing(needy), { code: 'unshowable', message: /CADTILE_W2D_PRELOAD is not set.*docs\/dwf.md/ });
  await t.rejects(readDrawing(needy, { w2dPreloadPath: join(folder, 'wrong') }), /does not hold that table/);
  await t.rejects(readDrawing(needy, { w2dPreloadPath: join(folder, 'absent') }), /cannot be read/);
  await t.resolves(readDrawing(drawing(zlibBlock(['L 0,0 1,1'])), { w2dPreloadPath: join(folder, 'absent') }));
});

t.test('the preload table can be C source', { skip: withoutShared }, async (t) => {
  const spellings = [
    (byte) => `0x${byte.toString(16)}`,
    (byte) => `${byte} /* 7, } */`,
    (byte) =>
      byte < 32 || byte > 126 ? `'\\${byte.toString(8)}'` : `'${String.fromCharCode(byte).replace(/['\\]/, '\\$&')}'`,
  ];
  const values = [...readFileSync(w2dPreloadPath)].map((byte, i) => spellings[i % 3](byte));
  const path = join(t.testdir(), 'preload.h');
  writeFileSync(
    path,
    `#define SIZE 13523\nconst WT_Byte WD_History_Buffer_Preload[SIZE] =\n{ // 12\n${values.join(',\n')} };`,
  );
  const file = 'features/ellipses.zlib.dwf';
  const scene = await readDrawing(corpusFile(file), { w2dPreloadPath: path });
  t.strictSame(sheetList(scene).geometry, sheetList(await openCorpus(file)).geometry);
});
