import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as acad from '@node-projects/acad-ts';
import fc from 'fast-check';
import t from 'tap';
import { readDrawing } from '#src/formats/read-drawing.js';
import { MapGrid } from '#src/geo/map-grid.js';
import { placeSheet } from '#src/geo/placement.js';
import { invert, transformPoint } from '#src/geometry/matrix.js';
import { openDrawing } from '#src/index.js';
import { tileFrame } from '#src/view/tiles.js';
import { beside } from '#support/cad-pictures.js';
import { codeBlocksOf } from '#support/docs.js';
import * as dwg from '#support/dwg.js';
import { dxf, line, point, solid } from '#support/dxf.js';
import { decodePicture, pixelAt } from '#support/pixels.js';
import { RED, patchOf } from '#support/plan.js';
import { runCommand, scratchFolder, startServer } from '#support/server.js';
import { sharedPath, withoutCommand, withoutShared } from '#support/shared.js';

/** LV95's origin, the old observatory of Bern, and where swisstopo's shift puts it in WGS 84. */
const BERN = [2_600_000, 1_200_000];
const BERN_DEGREES = [7.43863242, 46.95108277];
const LV95_PRJ =
  'PROJCS["CH1903+_LV95",GEOGCS["GCS_CH1903+",DATUM["D_CH1903+",SPHEROID["Bessel_1841",6377397.155,299.1528128]],' +
  'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Hotine_Oblique_Mercator_Azimuth_Center"],' +
  'PARAMETER["False_Easting",2600000.0],PARAMETER["False_Northing",1200000.0],PARAMETER["Scale_Factor",1.0],' +
  'PARAMETER["Azimuth",90.0],PARAMETER["Longitude_Of_Center",7.43958333333333],' +
  'PARAMETER["Latitude_Of_Center",46.9524055555556],UNIT["Meter",1.0]]';
const LV95_XML =
  '<Dictionary><ProjectedCoordinateSystem id="CH1903+.LV95"/><Alias id="6150" type="Datum"><Namespace>EPSG Code</Namespace>' +
  '</Alias><Alias id="2056" type="CoordinateSystem"><Namespace>EPSG Code</Namespace></Alias></Dictionary>';
const UNITS = { in: 1, ft: 2, mm: 4, m: 6 };

/** A red square. */
const survey = ([x, y], half, units = 'm', objects = undefined) =>
  dxf({
    header: [9, '$INSUNITS', 70, UNITS[units]],
    entities: [solid(x - half, y - half, x + half, y + half, 62, 1)],
    objects,
  });
const sheetOf = async (bytes, options) => (await readDrawing(bytes, options)).sheet(0);
const pixelOf = ([longitude, latitude], z) =>
  [(longitude + 180) / 360, 0.5 - Math.log(Math.tan(Math.PI / 4 + (latitude * Math.PI) / 360)) / (2 * Math.PI)].map(
    (share) => share * 256 * 2 ** z,
  );
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
/** A pixel of zoom 20 is about 10 cm. */
const isAt = (t, found, wanted, message) =>
  t.ok(apart(pixelOf(found, 20), pixelOf(wanted, 20)) < 0.2, message, { found, wanted });

/** The pixel of a zoom at which the tile that holds `near` paints a point of the sheet. */
function paintedAt(grid, z, near, sheetPoint) {
  const [x, y] = near.map((pixel) => Math.floor(pixel / 256));
  const holds = (from, size, pixel) => pixel % 256 >= from && pixel % 256 < from + size;
  const { left, top, frame } = grid
    .patchesOf({ z, x, y })
    .find(({ left, top, frame }) => holds(left, frame.width, near[0]) && holds(top, frame.height, near[1]));
  const [column, row] = transformPoint(frame.matrix, ...sheetPoint);
  return [256 * x + left + column, 256 * y + top + row];
}

const withoutGdal = withoutCommand('gdal-bin', 'gdaltransform', '--version');
function gdal(crs, points) {
  const input = points.map((each) => `${each.join(' ')}\n`).join('');
  const output = execFileSync('gdaltransform', ['-s_srs', crs, '-t_srs', 'EPSG:4326', '-output_xy'], { input });
  return `${output}`
    .trim()
    .split('\n')
    .map((row) => row.split(' ').map(Number));
}

t.test('real surveys lie where GDAL puts them', { skip: withoutShared || withoutGdal }, async (t) => {
  for (const [file, crs] of [
    ['dxf/zurich-cadastre.dxf', 'EPSG:2056'],
    ['field/survey-epsg5186.dxf', 'EPSG:5186'],
  ]) {
    const scene = await readDrawing(readFileSync(sharedPath('corpus', file)), { paintedOnce: true });
    const grid = new MapGrid(scene, 0, { crs });
    const [minX, minY, maxX, maxY] = scene.sheet(0).view;
    const points = [minX, (minX + maxX) / 2, maxX].flatMap((x) => [minY, maxY].map((y) => [x, y]));
    const pixels = gdal(crs, points).map((lonLat) => pixelOf(lonLat, 20));
    const worst = Math.max(...pixels.map((pixel, i) => apart(pixel, paintedAt(grid, 20, pixel, points[i]))));
    t.ok(worst < 1, `${file}: ${worst.toFixed(3)} pixels at zoom 20`);
  }
});

t.test('so do systems with turned datums, feet, heights and odd axes', { skip: withoutGdal }, async (t) => {
  for (const [crs, at, units] of [
    ['EPSG:7415', [121_000, 487_000], 'm'],
    ['EPSG:31370', [148_000, 170_000], 'm'],
    ['EPSG:27700', [530_000, 180_000], 'mm'],
    ['EPSG:2263', [987_000, 212_000], 'ft'],
    ['EPSG:2053', [95_000, 2_900_000], 'm'],
    ['EPSG:8044', [-60_000, 20_000], 'm'],
    ['EPSG:8045', [-60_000, -20_000], 'm'],
  ]) {
    isAt(t, placeSheet(await sheetOf(survey(at, 50, units)), { crs }).toLonLat(at), gdal(crs, [at])[0], crs);
  }
});

t.test('a drawing of any size is painted true at every zoom, so its tiles meet', async (t) => {
  for (const [crs, middle, half] of [
    ['EPSG:2056', BERN, 500],
    ['EPSG:25833', [500_000, 7_000_000], 400_000],
    ['EPSG:4326', [10, 20], 45],
    ['EPSG:3460', [2_132_000, 4_020_000], 20_000],
  ]) {
    const grid = new MapGrid(await readDrawing(survey(middle, half)), 0, { crs });
    const offset = fc.integer({ min: -999, max: 999 }).map((share) => (share * half) / 1000);
    const isTrue = (z, dx, dy) => {
      const at = [middle[0] + dx, middle[1] + dy];
      const pixel = pixelOf(grid.placement.toLonLat(at), z);
      return apart(pixel, paintedAt(grid, z, pixel, at)) < 0.125;
    };
    const property = fc.property(fc.integer({ min: 0, max: 22 }), offset, offset, isTrue);
    t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 200 }), crs);
  }
});

t.test('units', async (t) => {
  const times = (factor) => BERN.map((value) => value * factor);
  for (const [name, at, units, more] of [
    ['true millimetres', times(1000), 'mm'],
    ['true feet', times(1 / 0.3048), 'ft'],
    ['metres that are called millimetres', BERN, 'mm'],
    ['metres that are called feet', BERN, 'ft'],
    ['modelUnits', times(100), 'in', { modelUnits: 'cm' }],
  ]) {
    const placement = placeSheet(await sheetOf(survey(at, 50, units)), { crs: '2056', ...more });
    isAt(t, placement.toLonLat(at), BERN_DEGREES, name);
  }
});

t.test("the drawing's own system", async (t) => {
  const withPrj = (text) => {
    const companions = beside({ 'esri_cad.prj': Buffer.from(text) });
    return sheetOf(survey(BERN, 50), { companions });
  };
  isAt(t, placeSheet(await withPrj(`\ufeff${LV95_PRJ}\r\n`), {}).toLonLat(BERN), BERN_DEGREES, "Esri's WKT");

  const geodata = (type, ...more) => [0, 'GEODATA', 100, 'AcDbGeoData', 90, 2, 70, type, more];
  const xml = [303, LV95_XML.slice(0, 150), 301, LV95_XML.slice(150)];
  const projected = await sheetOf(survey(BERN, 50, 'm', geodata(2, 40, 1, point(12, [0.1, 1]), xml)));
  isAt(t, placeSheet(projected, {}).toLonLat(BERN), BERN_DEGREES, 'a projected grid');

  // In millimetres, with north along x. Its anchor is 100 m south of Bern.
  const reference = [BERN[0], BERN[1] - 100];
  const local = survey(
    [0, 0],
    50,
    'mm',
    geodata(1, point(10, [5, 7]), point(11, reference), 40, 0.001, point(12, [1, 0]), xml),
  );
  const asDwg = dwg.dwg('AC1027', (document) => {
    const data = dwg.make(acad.GeoData, {
      version: 3,
      coordinatesType: 1,
      designPoint: dwg.at([5, 7]),
      referencePoint: dwg.at(reference),
      northDirection: dwg.flat([1, 0]),
      horizontalUnitScale: 0.001,
      coordinateSystemDefinition: LV95_XML,
      hostBlock: document.modelSpace,
      name: 'ACAD_GEOGRAPHICDATA',
    });
    document.modelSpace.xDictionary = new acad.CadDictionary();
    document.modelSpace.xDictionary.add(data);
    return dwg.line([0, 0], [9, 9]);
  });
  const saved = await (await openDrawing(local)).save();
  for (const [name, bytes] of Object.entries({ local, asDwg, saved })) {
    isAt(t, placeSheet(await sheetOf(bytes), {}).toLonLat([100_005, 7]), BERN_DEGREES, `a local grid: ${name}`);
  }
});

t.test('over HTTP, and seeded', async (t) => {
  const folder = scratchFolder(t);
  const paths = ['site.dxf', 'plan.dxf', 'junk.dxf'].map((name) => join(folder, name));
  writeFileSync(paths[0], survey(BERN, 4));
  writeFileSync(join(folder, 'SITE.PRJ'), LV95_PRJ);
  writeFileSync(paths[1], dxf({ entities: [line([0, 0], [40, 30])] }));
  writeFileSync(paths[2], dxf({ entities: [line([0, 0], [4, 3])] }));
  writeFileSync(join(folder, 'junk.prj'), 'a project of some other program');
  const server = await startServer(t, { paths });
  const { drawings } = await server.json('/v1/drawings');
  const [site, plan, junk] = paths.map(
    (path) => `/v1/drawings/${drawings.find(({ name }) => path.endsWith(name)).id}/sheets/0`,
  );

  const { tiles, bounds, center, metresPerUnit } = await server.json(`${site}/map.json`);
  t.same([tiles, metresPerUnit], [[`${server.url}${site}/map/{z}/{x}/{y}.png`], 1]);
  isAt(t, center, BERN_DEGREES, 'the centre');
  isAt(t, [(bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2], BERN_DEGREES, 'the bounds');

  const pixel = pixelOf(BERN_DEGREES, 18);
  const address = `18/${pixel.map((value) => Math.floor(value / 256)).join('/')}`;
  const tile = await server.bytes(`${site}/map/${address}.png`);
  const picture = await decodePicture(tile);
  const square = patchOf(picture, RED);
  t.ok(apart([square.x, square.y], [pixel[0] % 256, pixel[1] % 256]) < 0.75, 'the square is in its place');
  t.ok(Math.abs(square.width - 8 / 0.4077) < 1.7, 'at its size');
  t.equal(pixelAt(picture, 0, 0)[3], 0, 'on nothing');
  t.equal((await decodePicture(await server.bytes(`${site}/map/${address}@2x.webp`))).width, 512);
  t.ok((await decodePicture(await server.bytes(`${site}/map/9/0/0.png`))).data.every((byte) => byte === 0));

  const { code } = await runCommand([
    'seed',
    paths[0],
    '-o',
    join(folder, 'tiles'),
    '--map',
    '--max-zoom',
    '18',
    '--workers',
    '1',
  ]);
  t.same([code, readFileSync(join(folder, 'tiles', `${address}.png`))], [0, tile], 'seed writes the same tile');
  t.equal(readdirSync(join(folder, 'tiles', '18')).length, 1);

  isAt(t, (await server.json(`${site}/pick?x=${BERN[0]}&y=${BERN[1]}`)).lonLat, BERN_DEGREES, 'pick');
  const geometryOf = async (url) => (await server.json(url)).features[0].geometry.coordinates;
  t.same(await geometryOf(`${plan}/objects.geojson?place=0,0,8,47,40,30,7.999,47.001`), [
    [8, 47],
    [7.999, 47.001],
  ]);
  t.ok((await geometryOf(`${site}/objects.geojson`))[0].every(([x]) => Math.abs(x - BERN_DEGREES[0]) < 1e-4));
  t.ok((await geometryOf(`${site}/objects.geojson?crs=none`))[0].every(([x]) => Math.abs(x - BERN[0]) === 4));
  const unencoded = await server.json(`${plan}/map.json?crs=+proj=tmerc +lon_0=9 +lat_0=50 +datum=WGS84`);
  isAt(t, unencoded.bounds, [9, 50], 'a PROJ string');
  t.match(await server.json(`${junk}/pick?x=0&y=0`), { kind: 'line', lonLat: undefined });

  for (const [url, detail] of [
    [`${plan}/map.json`, /has no coordinate system: give crs/],
    [`${plan}/map/0/0/0.png?crs=EPSG:999999`, /EPSG:999999 is not a known code/],
    [`${plan}/map.json?crs=EPSG:32618`, /around 20, 15, falls outside the area of EPSG:32618/],
    [`${site}/objects.geojson?crs=EPSG:5186`, /falls outside the area/],
    [`${site}/pick?x=0&y=0&crs=EPSG:4326`, /falls outside the area/],
    [`${site}/map.json?modelUnits=mm&crs=2056`, /falls outside the area/],
    [`${plan}/map.json?crs=+proj=flat`, /not supported/],
    [`${plan}/map.json?crs=+proj=moll+ellps=bessel+towgs84=x,1,1`, /not supported/],
    [`${plan}/map.json?crs=EPSG:5709`, /EPSG:5709 \(NAP height\) is incomplete/],
    [`${plan}/map.json?place=0,0,8,47,0,0,9,47`, /^place: expected .* two different points/],
    [`${junk}/map.json`, /own coordinate system cannot be used/],
  ]) {
    t.match(await server.json(url), { status: 400, detail }, url.split('/sheets/0')[1]);
  }
});

t.test("the guide's formula for plain tiles", async (t) => {
  const toLeaflet = new Function(`${codeBlocksOf('other-viewers.md', 'js')[0].code}; return toLeaflet`)();
  const sheet = await sheetOf(dxf({ entities: [line([10, 20], [410, 120])] }));
  const { lng, lat } = toLeaflet([60, 30], sheet.view);
  const toSheet = invert(tileFrame(sheet, {}, { z: 0, x: 0, y: 0 }).matrix);
  t.ok(apart(transformPoint(toSheet, lng, -lat), [60, 30]) < 1e-9);
});
