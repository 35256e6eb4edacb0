import { once } from 'node:events';
import { get } from 'node:http';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import t from 'tap';
import { exportScene } from '#src/devices/export.js';
import { readDrawing } from '#src/formats/read-drawing.js';
import { SceneBuilder } from '#src/scene/build/builder.js';
import { startServer } from '#support/server.js';
import { smallPlan } from '#support/small-plans.js';
import { eventually, inTime } from '#support/waiting.js';

async function exported(scene, format, options) {
  const chunks = [];
  await exportScene(scene, format, options, (chunk) => chunks.push(chunk));
  return Buffer.concat(chunks);
}

/** Sheets of scribble, which no format can shorten much. */
function scribbles(sheets, lines) {
  const builder = new SceneBuilder();
  for (let sheet = 0; sheet < sheets; sheet++) {
    const recorder = builder.record();
    for (let i = 0; i < lines; i++)
      recorder.line(...[1, 2, 3, 4].map((n) => 50 + 50 * Math.sin(n * i * i + n + sheet)));
    builder.addSheet({ title: `Sheet "${sheet}"\r\n`, list: recorder.finish() });
  }
  return builder.finish('painter');
}

const [plan, set, large] = [await readDrawing(smallPlan(0, 20)), scribbles(2, 10), scribbles(1, 150_000)];
const scenes = Object.entries({ 'plan.dxf': plan, '../図面.dwf': set, large }).map(([name, scene]) => ({
  name,
  scene,
}));
const largeDxf = await exported(large, 'dxf', { sheet: 0, precision: 12 });
const server = await startServer(t, { scenes, exportWorkers: 1 });
const [planUrl, setUrl, largeUrl] = server.ids.map((id) => `/v1/drawings/${id}`);

t.test('each format is what the library writes for the same options', async (t) => {
  const options = { sheet: 0, hide: ['Walls'], colors: 'mono', width: 300, precision: 1 };
  const types = { svg: 'image/svg+xml', pdf: 'application/pdf', dxf: 'image/vnd.dxf', wmf: 'image/wmf' };
  for (const [format, type] of Object.entries(types)) {
    const url = `${planUrl}/sheets/0/export.${format}?hide=Walls&colors=mono&width=300&precision=1`;
    const reply = await server.fetch(url);
    t.equal(reply.headers.get('content-type'), type);
    t.match(reply.headers.get('content-disposition'), `filename="plan.${format}"`);
    t.same(Buffer.from(await reply.arrayBuffer()), await exported(plan, format, options));
    t.equal((await server.fetch(url, { headers: { 'if-none-match': reply.headers.get('etag') } })).status, 304);
  }
});

t.test('a drawing is one PDF of all its sheets', async (t) => {
  t.same(await server.bytes(`${setUrl}/export.pdf`), await exported(set, 'pdf', {}));
  t.same(await server.bytes(`${setUrl}/sheets/1/export.pdf`), await exported(set, 'pdf', { sheet: 1 }));
});

t.test('odd names stay text, and an SVG can run nothing', async (t) => {
  const { headers } = await server.fetch(`${setUrl}/sheets/1/export.svg`);
  t.equal(
    headers.get('content-disposition'),
    `inline; filename="___ - Sheet _1___.svg"; filename*=UTF-8''${encodeURIComponent('_図面 - Sheet _1___.svg')}`,
  );
  t.match(headers.get('content-security-policy'), /^default-src 'none'/);
});

t.test('what a format cannot hold is in a header', async (t) => {
  const builder = new SceneBuilder();
  const recorder = builder.record();
  recorder.style = builder.style({ blend: 'difference' });
  recorder.polygon([0, 0, 9, 0, 9, 9]);
  builder.addSheet({ title: 'Blend', list: recorder.finish() });
  const other = await startServer(t, { scenes: [{ name: 'blend', scene: builder.finish('painter') }] });
  const { headers } = await other.fetch(`/v1/drawings/${other.ids[0]}/sheets/0/export.dxf`);
  t.match(JSON.parse(headers.get('cadtile-warnings')), [{ kind: 'unsupported', count: 1 }]);
});

t.test('a bad option gets a status, even one that only the worker finds', async (t) => {
  for (const [path, status, detail] of [
    ['/sheets/0/export.eps', 400, /^format/],
    ['/sheets/0/export.svg?idPrefix=1"', 400, /^idPrefix/],
    ['/sheets/0/export.svg?view=Lobby', 400, /no view named/],
    ['/sheets/9/export.svg', 404, /no sheet 9/],
  ]) {
    t.match(await server.json(planUrl + path), { status, detail });
  }
});

t.test(
  'a large export is streamed no faster than it is read, holds up no tile, and stops with its client',
  async (t) => {
    const pool = server.service.pools.export;
    const url = `${largeUrl}/sheets/0/export.dxf?precision=12`;
    const call = get(server.url + url, { agent: false }).on('error', () => {});
    const [reply] = await inTime(once(call, 'response'));
    t.equal(reply.headers['transfer-encoding'], 'chunked');
    t.equal((await server.fetch(`${planUrl}/sheets/0/tiles/0/0/0.png`)).status, 200);
    t.equal(pool.running, 1);
    call.destroy();
    await eventually(() => pool.running === 0);
    t.equal(pool.failures.abandoned, 1);

    t.ok((await server.bytes(url)).equals(largeDxf));
  },
);

t.test('a large export reaches an HTTP/1.0 client as it is, not in chunks', async (t) => {
  const socket = connect(new URL(server.url).port, '127.0.0.1');
  socket.write(`GET ${largeUrl}/sheets/0/export.dxf?precision=12 HTTP/1.0\r\n\r\n`);
  const reply = await inTime(buffer(socket));
  const body = reply.subarray(reply.indexOf('\r\n\r\n') + 4);
  t.ok(body.equals(largeDxf));
});

t.test('an export past its deadline fails, and is never taken for whole', async (t) => {
  const hasty = await startServer(t, { scenes: scenes.slice(2), exportSeconds: 0.001 });
  t.match(await hasty.json(`${largeUrl}/sheets/0/export.dxf`), { status: 422, detail: /exportSeconds/ });

  const reply = await server.fetch(`${largeUrl}/sheets/0/export.dxf?precision=12`);
  await server.service.pools.export.close();
  await t.rejects(reply.arrayBuffer());
});
