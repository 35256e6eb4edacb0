import t from 'tap';
import { readDrawing } from '#src/formats/read-drawing.js';
import { parseLength, writeArea, writeLength } from '#src/measure/lengths.js';
import { corpusScene } from '#support/corpus.js';
import { dxf, point } from '#support/dxf.js';
import { withoutShared } from '#support/shared.js';

t.test('lengths and areas are written as people say them', async (t) => {
  for (const [write, value, units, system, expected] of [
    [writeLength, 696, 'in', undefined, '58′ 0″'],
    [writeLength, 696, 'in', 'metric', '17.678 m'],
    [writeLength, 150.5, 'in', undefined, '12′ 6 1/2″'],
    [writeLength, 23.99, 'in', undefined, '2′ 0″'],
    [writeLength, 3.125, 'in', undefined, '3.125″'],
    [writeLength, 0.9, 'm', undefined, '900 mm'],
    [writeLength, 999.99, 'mm', undefined, '1 m'],
    [writeLength, 25_400, 'm', undefined, '25.4 km'],
    [writeLength, 0.000123456789, 'unitless', 'metric', '0.000123457 units'],
    [writeArea, 117_638_017, 'mm', undefined, '117.6 m²'],
    [writeArea, 123_456.7, 'm', undefined, '123,457 m²'],
    [writeArea, 50, 'mm', undefined, '50 mm²'],
    [writeArea, 288, 'in', undefined, '2 ft²'],
  ]) {
    t.equal(write(value, { units, system, locale: 'en' }), expected);
  }
});

t.test('lengths are read as people type them, and as they are written', async (t) => {
  const read = (text) => Object.values(parseLength(text) ?? {}).join(' ');
  for (const [expected, ...texts] of [
    ['696 in', `58'-0"`, "58'", '58′ 0″', '58 feet', '696 in'],
    ['150.5 in', `12' 6 1/2"`, '12ft 6.5in', `12'-6-1/2"`, "12'6.5"],
    ['0.75 in', '3/4"'],
    ['3.6 m', '3.6m', '3,6 m', '3,600 M'],
    ['3600 mm', '3,600 mm', '3 600mm'],
    ['', '12', '', '0 m', '-3 m', '1/0"', '1.2.3 m', '3 cubits', '"'],
  ]) {
    for (const text of texts) t.equal(read(text), expected, text);
  }
});

t.test("a drawing's dimensions are held against its declared units", async (t) => {
  const dimension = (length, text) => [
    0,
    'DIMENSION',
    70,
    1,
    1,
    text,
    point(10, [0, 9]),
    point(13, [0, 0]),
    point(14, [length, 0]),
  ];
  const verdict = async (...entities) =>
    (await readDrawing(dxf({ header: [9, '$INSUNITS', 70, 4], entities }))).sheets[0].dimensionUnits;
  t.same(await verdict(dimension(3.6, '<> m'), dimension(2, '2 m')), { units: 'm', text: '3.6000 m', length: 3.6 });
  t.equal(await verdict(dimension(3600, '3.6 m')), undefined, 'they agree');
  t.equal(await verdict(dimension(3.6, '')), undefined, 'a bare number says nothing');
  t.equal(
    await verdict(dimension(3600, '3.6 m'), dimension(900, '900 mm'), dimension(12, `1'`)),
    undefined,
    'one is odd',
  );

  await t.test('a house in inches that says millimetres', { skip: withoutShared }, async (t) => {
    const scene = await corpusScene('dxf/house-floorplan.dxf');
    t.has(scene.sheets[0], { units: 'mm', dimensionUnits: { units: 'in' } });
  });
});
