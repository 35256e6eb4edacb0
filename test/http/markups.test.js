import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import t from 'tap';
import { readDrawing } from '#src/formats/read-drawing.js';
import { searchSheet } from '#src/query/search.js';
import { JWT_KEY, login } from '#support/logins.js';
import { decodePicture, pixelAt } from '#support/pixels.js';
import { scratchFolder, startServer } from '#support/server.js';
import { sharedPath, withoutCommand, withoutShared } from '#support/shared.js';
import { smallPlan } from '#support/small-plans.js';

const settings = { jwtKey: JWT_KEY, store: scratchFolder(t) };
const server = await startServer(t, settings);
const as = (name) => login('acme', 'write', { name });
const send = (method, path, body, headers) =>
  server.fetch(path, {
    method,
    body: body?.constructor === Object ? JSON.stringify(body) : body,
    headers: { ...as('Ann'), ...headers },
  });
const json = async (...request) => (await send(...request)).json();
const text = async (path) => (await send('GET', path)).text();

let variant = 0;
async function newDrawing(path = `plan-${variant}.dxf`) {
  const { id } = await json('PUT', `/v1/documents/${path}`, smallPlan(++variant));
  const drawing = `/v1/drawings/${id}`;
  return { id, drawing, sheet: `${drawing}/sheets/0`, list: `${drawing}/sheets/0/markups` };
}

const withoutPoppler = withoutCommand('poppler-utils', 'pdftotext', '-v');
const AWKWARD = '=1+1 <b>&"(x)\\P';
const pin = (note = '') => ({ kind: 'pin', points: [[20, 70]], text: note, color: '#008000' });
// prettier-ignore
const DISTANCE = { kind: 'distance', points: [[40, 90], [190, 90]] };

t.test('markups are added, changed and deleted, and people who mark at once lose nothing', async (t) => {
  const { list } = await newDrawing();
  const added = await send('POST', list, pin('one'));
  const first = await added.json();
  t.equal(added.status, 201);
  t.match(first, { ...pin('one'), id: String, author: 'Ann', created: /^\d{4}-/ });
  const url = added.headers.get('location');
  const etag = (await send('GET', url)).headers.get('etag');
  const changed = await json('PUT', url, { ...first, text: 'two', author: 'Eve' }, { ...as('Bo'), 'if-match': etag });
  t.same(changed, { ...first, text: 'two' }, 'it keeps its author');
  t.equal((await send('PUT', url, pin(), { 'if-match': etag })).status, 412);

  const names = Array.from({ length: 12 }, (_, i) => `user ${i}`);
  await Promise.all(names.map((name) => send('POST', list, pin(name), as(name))));
  t.equal((await send('DELETE', url)).status, 204);
  t.same((await json('GET', list)).markups.map(({ author }) => author).sort(), names.sort());
  for (const method of ['PUT', 'DELETE']) t.equal((await send(method, url, pin())).status, 404);
});

t.test('what is wrong is refused with its cause, and nothing is stored', async (t) => {
  const { drawing, list } = await newDrawing();
  const units = `${drawing}/units`;
  for (const [path, body, status, cause] of [
    [list, '{', 400, /not JSON/],
    [list, 'null', 400, /body/],
    [list, { ...pin(), kind: 'blob' }, 400, /kind/],
    [list, { ...pin(), kind: { toString: 1 } }, 400, /kind/],
    [list, { ...pin(), kind: 'area' }, 400, /at least 3/],
    [list, { ...pin(), points: [['1', 2]] }, 400, /points/],
    [list, { ...pin(), color: 'url(#x)' }, 400, /color/],
    [list, { ...pin(), colour: 'red' }, 400, /colour/],
    [list, { ...pin(), kind: 'text' }, 400, /text/],
    [list, pin('x'.repeat(2001)), 413, /2000 characters/],
    [list, { kind: 'pen', points: Array(501).fill([0, 0]) }, 413, /500 points/],
    [list, ' '.repeat(200_000), 413, /160000 bytes/],
    [`${drawing}/sheets/7/markups`, pin(), 404, /no sheet 7/],
    [units, { model: { units: 'cubit' } }, 400, /model.units/],
    [units, { model: { units: 'm', factor: 0 } }, 400, /model.factor/],
    [units, { sheets: { 3: { units: 'm' } } }, 400, /sheets/],
  ]) {
    t.match(await json(path === units ? 'PUT' : 'POST', path, body), { status, detail: cause });
  }
  t.same([await json('GET', list), await json('GET', units)], [{ markups: [] }, {}]);
});

t.test('a new revision brings the markups and units along, once', async (t) => {
  const older = await newDrawing('carried.dxf');
  const first = await json('POST', older.list, pin('keep'), as('Bo'));
  const units = await json('PUT', `${older.drawing}/units`, { model: { units: 'in' } });
  const newer = await newDrawing('carried.dxf?markups=on');
  const { markups } = await json('GET', newer.list);
  t.same(markups, [{ ...first, id: markups[0].id, origin: first.id }]);
  t.same(await json('GET', `${newer.drawing}/units`), units);
  await send('POST', older.list, pin('late'));
  t.same(await json('POST', `${newer.drawing}/markups?from=${older.id}`), { copied: 1, leftBehind: 0 });
  t.same(await json('GET', (await newDrawing('carried.dxf')).list), { markups: [] }, 'only when asked');
});

t.test('markups that are brought along twice at once arrive once', async (t) => {
  const [older, newer, replica] = [await newDrawing(), await newDrawing(), await startServer(t, settings)];
  for (const note of ['a', 'b', 'c']) await send('POST', older.list, pin(note));
  const carry = async (on) =>
    (await on.json(`${newer.drawing}/markups?from=${older.id}`, { method: 'POST', headers: as('Ann') })).copied;
  const listed = async () => (await json('GET', newer.list)).markups;
  const notes = async () => (await listed()).map((markup) => markup.text);

  // The replica has seen that none is there, and its writes land only after the others' work.
  const { store } = replica.service.storage;
  const put = store.put.bind(store);
  let resume;
  const resumed = new Promise((resolve) => (resume = resolve));
  const isWriting = new Promise((resolve) => {
    store.put = async (key, ...rest) => {
      if (key.includes('/attached/')) await (resolve(), resumed);
      return put(key, ...rest);
    };
  });
  const late = carry(replica);
  await Promise.race([isWriting, late]);
  t.same((await Promise.all([carry(server), carry(server)])).sort(), [0, 3]);
  const [a, b] = await listed();
  await send('PUT', `${newer.list}/${a.id}`, pin('changed'));
  await send('DELETE', `${newer.list}/${b.id}`);
  resume();
  await late;
  t.same(await notes(), ['changed', 'c'], 'a late copy doubles nothing, and undoes no change or delete');
  await Promise.all([carry(server), carry(replica)]);
  t.same(await notes(), ['changed', 'b', 'c'], 'a deleted one can be brought again');
});

t.test('files have the markups as text, on their own layer, in the chosen units', async (t) => {
  const { drawing, sheet, list } = await newDrawing();
  await send('POST', list, pin(AWKWARD));
  await send('POST', list, DISTANCE);
  await send('PUT', `${drawing}/units`, { model: { units: 'in' } });

  const rows = (await text(`${list}.csv`)).split('\r\n');
  t.match(rows[1], `,pin,"'=1+1 <b>&""(x)\\P",,,,Ann,`);
  t.match(rows[2], ',distance,,12′ 6″,150,in,Ann,');

  const svg = await text(`${sheet}/export.svg?markups=on&text=text&layers=Walls`);
  t.match(svg, /data-layer="Markups"[^]*=1\+1 &lt;b&gt;&amp;[^]*12′ 6″/);
  t.notMatch(await text(`${sheet}/export.svg`), 'Markups');

  const scene = await readDrawing(Buffer.from(await text(`${sheet}/export.dxf?markups=on`)));
  const found = (options) => searchSheet(scene, 0, options, '1+1').matches.map((match) => match.text);
  t.same([found({}), found({ hide: ['Markups'] })], [[AWKWARD], []]);

  await t.test('PDF', { skip: withoutPoppler }, async (t) => {
    const input = Buffer.from(await (await send('GET', `${drawing}/export.pdf?markups=on`)).arrayBuffer());
    const words = execFileSync('pdftotext', ['-', '-'], { input, encoding: 'utf8' });
    for (const expected of [AWKWARD, '12′ 6″']) t.match(words, expected);
  });
});

t.test(
  'on paper, markups leave the margins clear, and a note at the edge is whole',
  { skip: withoutPoppler },
  async (t) => {
    const { sheet, list } = await newDrawing();
    const note = 'A note that would run off the page';
    await send('POST', list, { ...pin(note), points: [[99, 50]] });
    // prettier-ignore
    await send('POST', list, { kind: 'area', points: [[-900, -900], [900, -900], [0, 2000]] });
    const url = `${sheet}/export.pdf?markups=on&paper=A4&orientation=landscape&view=0,20,100,80`;
    const input = Buffer.from(await (await send('GET', url)).arrayBuffer());
    t.match(String(execFileSync('pdftotext', ['-', '-'], { input })), note);
    const picture = await decodePicture(execFileSync('pdftoppm', ['-png', '-scale-to', '297', '-'], { input }));
    const isWhite = (x) => pixelAt(picture, x, 15).every((channel) => channel === 255);
    t.same([5, 15, 282, 292].map(isWhite), [true, false, false, true]);
  },
);

t.test('an export to scale follows the kept units, unless it is given others', async (t) => {
  const { drawing, sheet } = await newDrawing();
  const url = `${sheet}/export.svg?scale=1:100`;
  const given = await text(`${url}&modelUnits=ft`);
  await send('PUT', `${drawing}/units`, { model: { units: 'm' } });
  const { headers } = await send('GET', url);
  t.equal(headers.get('cache-control'), 'private, no-cache');
  t.equal(await text(`${url}&modelUnits=ft`), given);
  t.not(await text(url), given);
  await send('PUT', `${drawing}/units`, { model: { units: 'in', factor: 12 } });
  const again = await send('GET', url, undefined, { 'if-none-match': headers.get('etag') });
  t.equal(await again.text(), await text(`${url}&modelUnits=12in`));
  t.match(given, '<svg');
});

t.test('a model that is plotted on paper is still measured as a model', { skip: withoutShared }, async (t) => {
  const { id } = await json('POST', '/v1/drawings', readFileSync(sharedPath('corpus/dxf/house-floorplan.dxf')));
  await send('PUT', `/v1/drawings/${id}/units`, { model: { units: 'in' } });
  await send('POST', `/v1/drawings/${id}/sheets/0/markups`, DISTANCE);
  t.match(await text(`/v1/drawings/${id}/sheets/0/export.svg?markups=on&plot=on&text=text`), />12′ 6″</);
});

t.test('a thumbnail follows the markups, in every cache', async (t) => {
  const { sheet, list } = await newDrawing();
  const url = `${sheet}/thumbnail.png?width=1400&markups=on`;
  const look = async (headers) => {
    const reply = await send('GET', url, undefined, headers);
    const pixel = pixelAt(await decodePicture(Buffer.from(await reply.arrayBuffer())), 140, 210 - 17);
    return { pixel, etag: reply.headers.get('etag'), cache: reply.headers.get('cache-control') };
  };
  await look();
  const before = await look();
  t.equal(before.cache, 'private, no-cache');
  t.equal((await send('GET', url, undefined, { 'if-none-match': before.etag })).status, 304);
  await send('POST', list, pin());
  t.same(
    [before.pixel, (await look({ 'if-none-match': before.etag })).pixel],
    [
      [255, 255, 255, 255],
      [0, 128, 0, 255],
    ],
  );
});
