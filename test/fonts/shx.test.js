import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import fc from 'fast-check';
import t from 'tap';
import { FontLibrary } from '#src/fonts/font-library.js';
import { shapeBounds } from '#src/geometry/measure-shape.js';
import { Warnings } from '#src/scene/warnings.js';
import { numberedSign } from '#src/fonts/numbered-signs.js';
import { beside } from '#support/cad-pictures.js';
import { open, textsOf } from '#support/cad.js';
import { text } from '#support/dxf.js';
import { shxFile } from '#support/shx.js';

const rounded = (values) => values.map((value) => Math.round(value * 1000) / 1000 + 0);
const HEIGHT_10 = [0, 'TEST', [10, 2, 0]];
/** A stroke 10 high, then an advance of `advance`. */
const bar = (advance) => [8, 0, 10, 2, 8, advance, -10];

function boundsOf(code, ...others) {
  const fonts = new FontLibrary();
  fonts.register(shxFile('shapes', [[1, 'IT', code], ...others]), 'test.shx');
  const shape = fonts.shape('TEST.SHX', 'it');
  return shape && rounded(shapeBounds(shape));
}

/** Advances, as multiples of the text's height. */
const advances = (font, text) => rounded(font.layout(text).glyphs.map(({ advance }) => advance / font.face.capHeight));

t.test('a doubled code 14 skips one command', async (t) => {
  t.same(boundsOf([14, 14, 3, 2, 0x40, 14, 14, 8, 9, 9, 0x44]), [0, 0, 4, 4]);
});

t.test('a big font whose header has no height is sized by its shapes', async (t) => {
  const fonts = new FontLibrary();
  fonts.register(
    shxFile('bigfont', [
      [0, 'BIG', [0, 64, 2]],
      [0xd6d0, '', [8, 0, 8, 2, 8, 6, -8]],
    ]),
    'gbcbig.shx',
  );
  t.same(advances(fonts.resolve({ family: 'txt', bigFont: 'gbcbig' }), '中'), [0.75]);
});

t.test('a numbered sign is the shape of that number, whatever the code page', async (t) => {
  for (const kind of ['shapes', 'unifont']) {
    const fonts = new FontLibrary();
    fonts.register(shxFile(kind, [HEIGHT_10, [130, '', bar(3)], [150, '', bar(4)], [200, '', bar(5)]]), 'own.shx');
    const font = fonts.resolve({ family: 'own.shx', encoding: 'cp1251' });
    t.same(advances(font, [130, 150, 200].map(numberedSign).join('')), [0.3, 0.4, 0.5], kind);
  }
});

t.test('fonts are found beside the drawing', async (t) => {
  const companions = beside({
    'Fonts/OWN.SHX': shxFile('shapes', [HEIGHT_10, [65, '', bar(3)]]),
    'title.ttf': readFileSync(createRequire(import.meta.url).resolve('dejavu-fonts-ttf/ttf/DejaVuSansMono.ttf')),
  });
  const tables = [0, 'STYLE', 2, 'Pen', 3, 'C:\\Fonts\\own.shx', 0, 'STYLE', 2, 'Title', 3, 'title.ttf'];
  const scene = await open(
    { tables, entities: ['Pen', 'Title'].map((style) => text('A', [0, 0], 1, 7, style)) },
    { companions },
  );
  t.same([textsOf(scene).map(({ face }) => face.family), scene.sheets[0].warnings], [['OWN', 'DejaVu Sans Mono'], []]);
});

t.test('each command of a shape draws what AutoCAD documents', async (t) => {
  const cases = [
    ['a length and a direction', [0x41], [0, 0, 4, 2]],
    ['a direction below the axis', [0x4b], [-2, -4, 0, 0]],
    ['the pen up', [2, 0x50, 1, 0x24], [5, 0, 5, 2]],
    ['scale factors', [4, 6, 3, 4, 0x20], [0, 0, 3, 0]],
    ['the stack', [5, 0x30, 6, 0x24], [0, 0, 3, 2]],
    ['many vectors', [9, 3, 1, 3, 2, 2, -4, 0, 0, 0x10], [0, -1, 9, 3]],
    ['a whole circle', [10, 2, 0x40], [0, -2, 4, 2]],
    ['a clockwise half circle', [10, 2, 0xc4], [0, 0, 4, 2]],
    ['an arc from 55° to 95°', [11, 56, 28, 0, 3, 0x12], [-1.985, 0, 0, 0.547]],
    ['a bulge', [12, 4, 0, 127], [0, -2, 4, 0]],
    ['an S of bulges', [13, 0, 4, 127, 0, 4, -127, 0, 0], [-2, 0, 2, 8]],
    ['a command for vertical text', [14, 8, 50, 50, 0x20], [0, 0, 2, 0]],
  ];
  for (const [name, code, bounds] of cases) t.same(boundsOf(code), bounds, name);
  t.same(boundsOf([0x20, 7, 2, 0x20], [2, 'PART', [0x34]]), [0, 0, 4, 3], 'a subshape');
  const skipped = [2, 'PART', [14, 9, ...Array(1000).fill(1), 0, 0]];
  t.same(boundsOf([0x20, 7, 2], skipped), [0, 0, 2, 0]);
  t.equal(boundsOf([0x20, ...Array(50).fill([7, 2]).flat()], skipped), undefined, 'skipped steps count too');
  t.equal(boundsOf([0x20, 7, 1, 7, 1]), undefined, 'a shape that calls itself is left out');
});

t.test('a Unicode font sets its own letters and falls back for the rest', async (t) => {
  const fonts = new FontLibrary();
  const shapes = [HEIGHT_10, [0x41, '', bar(6)], [0x416, '', [7, 0, 0x41, 2, 0x20]], [0x2205, '', bar(3)]];
  fonts.register(shxFile('unifont', shapes), 'mine.shx');
  const font = fonts.resolve({ family: 'C:\\Fonts\\MINE', shx: true });
  t.match(font, { substituted: false, face: { family: 'mine', stroked: true } });
  t.same(advances(font, 'AЖ⌀'), [0.6, 0.8, 0.3]);
  t.match(font.layout('B').glyphs[0].face, { family: 'Cadtile Stroke', stroked: true });
});

t.test('an older font is numbered by the code page', async (t) => {
  const fonts = new FontLibrary();
  fonts.register(shxFile('shapes', [HEIGHT_10, [0xc6, '', bar(7)], [256, '', bar(2)]]), 'old');
  t.same(advances(fonts.resolve({ family: 'old.shx', encoding: 'cp1251' }), 'Ж°'), [0.7, 0.2]);
  t.same(advances(fonts.resolve({ family: 'old.shx' }), 'Æ'), [0.7]);
});

t.test('a big font supplies the Asian characters', async (t) => {
  const primitive = [7, 0, 0xa1, 0xa1, 2, 1, 4, 5, 2, 8, 9, 0];
  const folder = t.testdir({
    'Song.SHX': shxFile('bigfont', [
      [0, 'BIG', [10, 0, 0, 8]],
      [0xa1a1, '', [8, 8, 10]],
      [0xd6d0, '', primitive],
    ]),
    'kanji.shx': shxFile('bigfont', [HEIGHT_10, [0x9286, '', bar(11)]], [0x81, 0x9f, 0xe0, 0xea]),
  });
  const fonts = new FontLibrary([folder]);
  const font = fonts.resolve({ family: 'romans', bigFont: 'song.shx' });
  t.same(advances(font, '中'), [0.9]);
  const bounds = shapeBounds(font.layout('中').glyphs[0].outline).map((value) => value / font.face.capHeight);
  t.same(rounded(bounds), [0.2, 0.1, 0.6, 0.6], 'a primitive fills the box that it is given');
  t.same(advances(fonts.resolve({ family: 'romans', bigFont: 'kanji' }), '中'), [1.1], 'Shift JIS, by its lead bytes');

  const warnings = new Warnings();
  const lacking = fonts.resolve({ family: 'romans', bigFont: 'gbcbig.shx' });
  lacking.layout('A', { warnings });
  lacking.layout('中', { warnings });
  t.match(warnings.list(), [
    { count: 2, message: /romans/ },
    { count: 1, message: /gbcbig/ },
  ]);
});

t.test('the shapes of the standard linetypes are built in', async (t) => {
  const fonts = new FontLibrary();
  t.same(rounded(shapeBounds(fonts.shape('ltypeshp.shx', 133))), [0, -1, 2, 1]);
  t.equal(fonts.shape('LTYPESHP', 'circ1'), fonts.shape('ltypeshp.shx', 133));
  t.equal(fonts.shape('other.shx', 133), undefined);
});

t.test('any byte code gives a finite glyph', async (t) => {
  const code = fc.array(fc.oneof(fc.nat(14), fc.nat(255)), { maxLength: 60, size: 'max' });
  const property = fc.property(fc.constantFrom('shapes', 'unifont'), code, (kind, bytes) => {
    const font = new FontLibrary().register(shxFile(kind, [HEIGHT_10, [1, '', bytes], [0x41, '', bytes]]), 'x');
    const [{ advance, outline }] = font.layout('A').glyphs;
    return [advance, ...outline.data].every(Number.isFinite);
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 500 }));
});
