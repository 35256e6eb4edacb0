import { once } from 'node:events';
import { createServer, get } from 'node:http';
import t from 'tap';
import { rehearse, rehearsing } from '#src/http/rehearsal.js';
import { randomScene } from '#support/scenes.js';
import { startServer } from '#support/server.js';
import { inTime } from '#support/waiting.js';

const TOKEN = 'a-token-of-some-length';

t.test('an idle server paints tiles for itself, and leaves no trace of them', async (t) => {
  const settings = { warmUpSeconds: 0.2, logLevel: 'debug', requestsPerMinute: 3, readToken: TOKEN };
  const { app, service, logs, ids, fetch } = await startServer(t, {
    scenes: [{ name: 'plan', scene: randomScene(1) }],
    ...settings,
  });
  const statuses = [];
  app.server.on('request', (_, reply) => reply.on('finish', () => statuses.push(reply.statusCode)));
  const headers = { authorization: `Bearer ${TOKEN}` };
  const tile = async (z) => (await fetch(`/v1/drawings/${ids[0]}/sheets/0/tiles/${z}/0/0.png`, { headers })).status;
  const rehearsal = rehearse(app.server, service);
  await tile(0);
  const logged = logs.length;
  await inTime(rehearsal, 'The rehearsal');
  t.ok(statuses.length > 1 && statuses.every((status) => status === 200));
  t.same([logs.length, service.cache.size, service.cacheCounts], [logged, 1, { hits: 0, misses: 1 }]);
  t.match(await (await fetch('/metrics', { headers })).text(), /tiles.*status="200"} 1\n/);
  t.equal(await tile(1), 200, 'the rate limit is untouched');
});

t.test('a server is not idle while a slow request is in hand', async (t) => {
  const order = [];
  const server = createServer(({ socket }, reply) => {
    if (rehearsing.has(socket)) {
      order.push('rehearsal');
      return reply.writeHead(404).end();
    }
    // Three times what counts as idle. On a busy machine it is only longer.
    setTimeout(() => reply.end(() => order.push('slow')), 360);
  }).listen(0, '127.0.0.1');
  t.teardown(() => server.close());
  await once(server, 'listening');
  const served = { page: () => ({ drawings: [{ description: { id: 'plan', sheets: [] } }] }) };
  const rehearsal = rehearse(server, {
    settings: { warmUpSeconds: 1, workers: 1, basePath: '' },
    catalogue: { opened: once(server, 'request'), served },
  });
  get({ host: '127.0.0.1', port: server.address().port, agent: false }, (reply) => reply.resume());
  await inTime(rehearsal, 'The rehearsal');
  t.same(order, ['slow', 'rehearsal']);
});
