// Random uploads, revisions, deletes, restarts and faults on two replicas, against a model.
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { openStore } from '#src/service/stores/open-store.js';
import { BUCKET, replyWithS3Error, startBucket } from '#support/bucket.js';
import { ENGINE_FLAGS } from '#support/engine-flags.js';
import { JWT_KEY, login } from '#support/logins.js';
import { runCommand, scratchFolder, startServer } from '#support/server.js';
import { Model, randomOf, runClients } from './model.js';
import { openReplica } from './replica.js';

const runScript = (name, ...args) =>
  runCommand([fileURLToPath(new URL(name, import.meta.url)), ...args], {
    launcher: [process.execPath, ...ENGINE_FLAGS],
  });

t.test('what is acknowledged stays, whatever is slow, lost, repeated or cut off', async (t) => {
  const { stdout, stderr } = await runScript('faults.js', '20');
  t.equal(stderr, '');
  const { faults, acknowledged, unanswered } = JSON.parse(stdout);
  t.same(faults, []);
  t.ok(
    acknowledged > unanswered && unanswered > 0,
    `${acknowledged} operations were acknowledged, and ${unanswered} not`,
  );
});

t.test('and whenever a replica is killed', async (t) => {
  t.match(await runScript('kills.js', '--kills', '4'), { code: 0, stdout: /^4 kills; .* 0 faults/ });
});

/** The same operations, as requests to a whole server. */
function overHttp(server) {
  const call = async (method, path, { space, text, later }) => {
    const headers = { ...login(space), ...(later && { prefer: 'respond-async' }) };
    const reply = await server.fetch(path, { method, body: text, headers });
    const body = await reply.text();
    if (reply.ok || (method !== 'POST' && [404, 409].includes(reply.status))) return reply.ok ? body : undefined;
    throw Object.assign(new Error(body), { code: reply.status === 503 ? 'unavailable' : reply.status });
  };
  const json = async (path, options) => JSON.parse((await call('GET', path, options)) ?? 'null') ?? undefined;
  return {
    upload: (o) => (o.path ? call('PUT', `/v1/documents/${o.path}`, o) : call('POST', '/v1/drawings', o)),
    delete: (o) =>
      call('DELETE', o.path ? `/v1/documents/${o.path}${o.id ? `?revision=${o.id}` : ''}` : `/v1/drawings/${o.id}`, o),
    sweep: ({ now }) => server.service.storage.sweeper.sweep(now),
    original: (o) => call('GET', `/v1/drawings/${o.id}/original`, o),
    document: (o) => json(`/v1/documents/${o.path}`, o),
    list: async (o) => (await json(`/v1/drawings?loose=${Boolean(o.loose)}`, o)).drawings.map(({ id }) => id),
    documents: async (o) => (await json('/v1/documents', o)).documents,
    close: server.close,
  };
}

t.test('the same holds for two whole servers on a bucket that fails', async (t) => {
  const bucket = await startBucket(t);
  Object.assign(process.env, bucket.env, { AWS_MAX_ATTEMPTS: '1' });
  const [random, location] = [randomOf(1), `s3://${BUCKET}/model`];
  const [model, store] = [new Model(random, { withNotes: false }), await openStore(location)];
  const start = async () => overHttp(await startServer(t, { store: location, jwtKey: JWT_KEY, refreshSeconds: 3600 }));
  const replicas = [await start(), await start()];
  const witness = openReplica(store, scratchFolder(t));
  for (let round = 0; round < 2; round++) {
    bucket.intercept = (_request, response) => random() < 0.02 && (replyWithS3Error(response, 503, 'SlowDown'), true);
    await runClients(4, () => model.step(model.pick(replicas)));
    bucket.intercept = undefined;
    await replicas[round].close();
    await model.check(round === 0 ? witness : (replicas[round] = await start()), store);
    if (round === 0) replicas[round] = await start();
  }
  await witness.close();
  t.same(model.faults.slice(0, 3), []);
  t.ok(model.counts.acknowledged > 0 && model.counts.unanswered > 0, JSON.stringify(model.counts));
});
