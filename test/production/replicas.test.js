import { PassThrough } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { BUCKET, startBucket } from '#support/bucket.js';
import { decodePicture } from '#support/pixels.js';
import { RED, patchOf, planDwf } from '#support/plan.js';
import { spawnServer } from '#support/server.js';
import { eventually, inTime } from '#support/waiting.js';
import { startNginx, withoutNginx } from './nginx.js';

const REFRESH_SECONDS = 0.3;

const { env } = await startBucket(t);
const flags = [
  `--store=s3://${BUCKET}/team`,
  `--refresh-seconds=${REFRESH_SECONDS}`,
  '--stop-delay-seconds=0.5',
  '--drain-seconds=3600',
];
const [first, second] = await Promise.all([0, 1].map(() => spawnServer(t, flags, { env })));
const uploadTo = async (replica, options) => (await (await replica.upload(planDwf(options))).json()).id;
const tileOf = (id, tile) => `/v1/drawings/${id}/sheets/0/tiles/${tile}`;

t.test('what is uploaded to one replica is the same on the other, byte for byte', async (t) => {
  const id = await uploadTo(first, { strokes: 2000 });
  t.same(await second.json('/v1/drawings'), await first.json('/v1/drawings'));
  t.ok(patchOf(await decodePicture(await second.bytes(tileOf(id, '0/0/0.png'))), RED));
  for (const tile of ['0/0/0.png', '2/1/1@2x.png', '3/4/4.webp', '5/16/17.jpg?colors=mono']) {
    const replies = await Promise.all([first, second].map((replica) => replica.fetch(tileOf(id, tile))));
    const [a, b] = await Promise.all(
      replies.map(async (r) => [r.headers.get('etag'), Buffer.from(await r.arrayBuffer())]),
    );
    t.same(a, b, tile);
  }
});

t.test('a delete on one reaches the other within refreshSeconds, cached tiles included', async (t) => {
  const id = await uploadTo(first, { title: 'SHORT-LIVED' });
  t.equal((await second.fetch(tileOf(id, '0/0/0.png'))).status, 200);
  t.equal((await first.fetch(`/v1/drawings/${id}`, { method: 'DELETE' })).status, 204);
  // This is the promised time itself, and any longer wait gives the same answer.
  await sleep(1000 * REFRESH_SECONDS);
  t.equal((await second.fetch(tileOf(id, '0/0/0.png'))).status, 404);
  t.notOk((await second.json('/v1/drawings')).drawings.some((drawing) => drawing.id === id));
});

t.test('behind nginx and under load, stopping one fails no request', { skip: withoutNginx }, async (t) => {
  const front = await startNginx(t, [first, second]);
  const replicaFor = async (path) => (await fetch(front + path, { method: 'HEAD' })).headers.get('x-replica');
  const ids = [await uploadTo(first, { strokes: 500, seed: 0 }), await uploadTo(first, { strokes: 500, seed: 1 })];
  const tile = tileOf(ids[0], '1/0/0.png');
  t.not(await replicaFor(tile), await replicaFor(tile), 'both serve one drawing');

  const outcomes = [];
  let sent = 0;
  const underLoad = async (work) => {
    let isLoading = true;
    const clients = Array.from({ length: 8 }, async () => {
      while (isLoading) {
        const n = sent++;
        const reply = await fetch(front + tileOf(ids[n % 2], `7/${40 + ((n >> 1) % 48)}/${50 + ((n >> 7) % 48)}.png`));
        await reply.arrayBuffer();
        outcomes.push(reply.status);
      }
    });
    await Promise.all([work().finally(() => (isLoading = false)), ...clients]);
  };
  const untilMoreReplies = (goal = outcomes.length + 100) => eventually(() => outcomes.length >= goal);

  const drawing = planDwf({ title: 'SENT SLOWLY' });
  const body = new PassThrough();
  const upload = first.upload(body);
  body.write(drawing.subarray(0, 100));
  await underLoad(async () => {
    await untilMoreReplies();
    first.child.kill('SIGTERM');
    await eventually(() => first.fetch('/healthz').then(() => false, Boolean));
    await untilMoreReplies();
  });
  // Parsing gives way to tiles, so these clients would keep it waiting for long.
  body.end(drawing.subarray(100));
  const acknowledged = await upload;
  await underLoad(async () => {
    t.has(await inTime(first.ended), { code: 0 });
    await untilMoreReplies();
  });

  t.same(new Set(outcomes), new Set([200]), `${outcomes.length} requests`);
  t.equal(acknowledged.status, 201, 'an upload that outlasted the listening socket');
  t.equal((await fetch(front + tileOf((await acknowledged.json()).id, '0/0/0.png'))).status, 200);
});
