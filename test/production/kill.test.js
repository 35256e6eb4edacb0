import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import t from 'tap';
import { idOf } from '#src/service/description.js';
import { openStore } from '#src/service/stores/open-store.js';
import { readObject } from '#src/service/stores/store.js';
import { BUCKET, startBucket } from '#support/bucket.js';
import { planDwf } from '#support/plan.js';
import { scratchFolder, spawnServer } from '#support/server.js';
import { eventually } from '#support/small-plans.js';

/** Kills a server at each of some moments, while clients upload. No two uploads are alike, so none mends another. */
async function survivesKills(t, { store, kills, env }) {
  const flags = ['--data', scratchFolder(t), '--store', store, '--uploads-per-minute=0', '--max-uploads=1000'];
  const acknowledged = [];
  const refusals = [];
  let sent = 0;
  let cutOff = 0;

  for (const delay of fc.sample(fc.nat(60), { seed: 7, numRuns: kills, unbiased: true })) {
    const server = await spawnServer(t, flags, { env });
    let isWarm = false;
    const uploadUntilKilled = async (isLater) => {
      for (;;) {
        // Without text, so that no server spends its short life loading fonts.
        const bytes = planDwf({ title: '', strokes: 200, seed: sent++ });
        const reply = await server
          .upload(bytes, 'plan.dwf', isLater ? { prefer: 'respond-async' } : {})
          .catch(() => {});
        if (!reply) return cutOff++;
        if (reply.ok) acknowledged.push(idOf(bytes));
        else refusals.push(reply.status);
        await reply.arrayBuffer().catch(() => {});
        isWarm = true;
      }
    };
    const clients = [uploadUntilKilled(false), uploadUntilKilled(false)];
    // Until the parser has started, nothing is being stored.
    await eventually(() => isWarm);
    clients.push(uploadUntilKilled(true));
    await sleep(delay);
    server.child.kill('SIGKILL');
    await Promise.all([server.ended, ...clients]);
  }
  t.same(refusals, []);
  t.comment(`${acknowledged.length} uploads were acknowledged and ${cutOff} cut off`);

  const server = await spawnServer(t, flags, { env });
  const lost = [];
  for (const id of acknowledged) {
    const { status, problem } = await eventually(async () => {
      const upload = await server.json(`/v1/uploads/${id}`);
      return upload.status !== 'processing' && upload;
    });
    if (status !== 'ready') lost.push(`${id}: ${problem?.detail ?? status}`);
  }
  const listed = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await server.json(`/v1/drawings${cursor && `?cursor=${cursor}`}`);
    listed.push(...page.drawings.map(({ id }) => id));
    cursor = page.next;
  }
  t.same([...lost, ...acknowledged.filter((id) => !listed.includes(id))], [], 'no acknowledged drawing is lost');

  const originals = await openStore(store);
  const partial = [];
  for (const id of listed) {
    const original = await readObject(originals, `v1/originals/${id}`);
    const { ok } = await server.fetch(`/v1/drawings/${id}/sheets/0/thumbnail.png?width=16`, { method: 'HEAD' });
    if (!ok || !original || idOf(original) !== id) partial.push(id);
  }
  t.same(partial, [], 'every listed drawing is whole');
}

t.test('a folder survives kill -9 at 50 moments of uploading', (t) =>
  survivesKills(t, { store: scratchFolder(t), kills: 50 }),
);

t.test('a bucket survives it too', async (t) => {
  const { env } = await startBucket(t);
  Object.assign(process.env, env);
  await survivesKills(t, { store: `s3://${BUCKET}/team`, kills: 5, env });
});
