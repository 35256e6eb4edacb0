import t from 'tap';
import { decodePicture } from '#support/pixels.js';
import { BLUE, RED, patchOf, planFile } from '#support/plan.js';
import { startServer } from '#support/server.js';

const paths = [planFile(t)];
const server = await startServer(t, { paths, basePath: '/cad', trustProxy: ['loopback'] });
const sheet = `/v1/drawings/${server.ids[0]}/sheets/0`;

t.test('describes the tiles, and where the view lies on the map', async (t) => {
  const document = await server.json(`${sheet}/tile.json`);
  t.has(document, { tilejson: '3.0.0', name: 'plan.dwf', scheme: 'xyz', minzoom: 0, maxzoom: 28, tileSize: 256 });
  t.same(document.tiles, [`${server.url}${sheet}/tiles/{z}/{x}/{y}.png`]);
  // A view of 4:3 covers all of the world's width, and its tiles at zoom 3 from row 1 to row 6.
  const rounded = ({ bounds }) => bounds.map((degrees) => Number(degrees.toFixed(3)));
  t.same(rounded(document), [-180, -79.171, 180, 79.171]);
  t.same(rounded(await server.json(`${sheet}/tile.json?projection=stretch`)), [-180, -85.051, 180, 85.051]);
});

t.test('its tiles have the format, scale and options that were asked for', async (t) => {
  const query = new URLSearchParams({ format: 'webp', scale: 2, hide: 'Red & Co' });
  const { tiles } = await server.json(`${sheet}/tile.json?${query}`);
  const reply = await fetch(tiles[0].replace(/\{[zxy]\}/g, '0'));
  t.equal(reply.headers.get('content-type'), 'image/webp');
  const picture = await decodePicture(Buffer.from(await reply.arrayBuffer()));
  t.same([picture.width, !!patchOf(picture, RED), !!patchOf(picture, BLUE)], [512, false, true]);
});

t.test("its URLs are those of a trusted proxy's clients", async (t) => {
  const headers = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'cad.example.com' };
  const { tiles } = await server.json(`${sheet}/tile.json`, { headers });
  t.same(tiles, [`https://cad.example.com/cad${sheet}/tiles/{z}/{x}/{y}.png`]);
});

t.test('a bad option or sheet is refused here, not at the first tile', async (t) => {
  t.has(await server.json(`${sheet}/tile.json?view=Attic`), { status: 400 });
  t.has(await server.json(`${sheet.replace(/0$/, '1')}/tile.json`), { status: 404 });
});
