import { build } from 'esbuild';
import { join } from 'node:path';
import t from 'tap';
import { projectRoot } from '#support/shared.js';

// The viewer is built only as a whole, so this module is bundled by itself. Its numbers are read here in English.
const entryPoints = [join(projectRoot, 'src/viewer/quantities.ts')];
const [{ text }] = (await build({ entryPoints, bundle: true, write: false, format: 'esm' })).outputFiles;
const english = text.replaceAll('toLocaleString(void 0', 'toLocaleString("en"');
const quantities = await import(`data:text/javascript,${encodeURIComponent(english)}`);
const { crossesItself, everydayArea, everydayLength, formatLength, polygonArea, roundLength, spaceOf } = quantities;

t.test('lengths are written as people say them', async (t) => {
  t.equal(formatLength(12_345_678.9, 'mm'), '12,345,679 mm');
  t.equal(formatLength(0.000123456789, 'unitless'), '0.000123457 units');
  t.same(
    [150.5, 23.99, 13.0625].map((inches) => everydayLength(inches, 'in')),
    ['12′ 6 1/2″', '2′ 0″', '1′ 1 1/16″'],
  );
  t.same(
    [everydayLength(2500, 'mm'), everydayLength(999, 'mm'), everydayArea(288, 'in')],
    ['2.5 m', undefined, '2 ft²'],
  );
  t.same(roundLength(70, 'in'), { length: 60, label: '5 ft' });
  t.same(roundLength(0.03, 'mm'), { length: 0.02, label: '0.02 mm' });
});

t.test('an area is right in survey coordinates, and a bow tie has none', async (t) => {
  const corners = [
    [0, 0],
    [0.5, 0],
    [0.5, 0.25],
    [0.25, 0.125],
    [0, 0.25],
  ].map(([x, y]) => [x + 2e9, y + 1e9]);
  t.equal(polygonArea(corners), 0.09375);
  t.notOk(crossesItself(corners));
  t.ok(
    crossesItself([
      [0, 0],
      [1, 1],
      [1, 0],
      [0, 1],
    ]),
  );
});

t.test('points in different viewports are measured on the paper', async (t) => {
  const viewport = (left, scale) => ({
    outline: [left, 0, left + 10, 0, left + 10, 10, left, 10],
    toModel: [scale, 0, 0, scale, 0, 0],
    units: 'm',
  });
  const paper = { toModel: [1, 0, 0, 1, 0, 0], units: 'unitless' };
  const sheet = { units: 'mm', unitsPerMm: 1, modelSpaces: [paper, viewport(0, 0.1), viewport(20, 0.05)] };
  t.has(
    spaceOf(sheet, [
      [21, 1],
      [29, 9],
    ]),
    { toModel: [0.05], units: 'm', onPaper: false },
  );
  t.has(
    spaceOf(sheet, [
      [1, 1],
      [29, 9],
    ]),
    { toModel: [1], units: 'mm', onPaper: true },
  );
});
