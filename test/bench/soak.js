// usage: npm run soak -- [SECONDS=600] [DXF_PRIMITIVES=1000000]
// Overloads a server that has more drawings than fit its budget, then times tiles while a large DXF is ingested.
// It prints its figures, and fails if one misses its target. Run it on an idle machine.
import { createReadStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawnListener } from '#support/server.js';
import { writeCampus } from './campus.js';

const [seconds = 600, dxfPrimitives = 1_000_000] = process.argv.slice(2).map(Number);
if (!(seconds > 0 && dxfPrimitives > 0)) throw new Error('usage: npm run soak -- [SECONDS] [DXF_PRIMITIVES]');

const DRAWINGS = 12;
const DRAWING_PRIMITIVES = 100_000;
/** The share of all the scenes' bytes that the server may hold. */
const BUDGET_SHARE = 1 / 3;
const QUEUE = 32;
const CLIENTS = 4 * QUEUE;
const CACHE_MB = 32;
/** Memory is flat if the last quarter's median is within this of the second's. The first quarter fills the caches. */
const MAX_GROWTH = 1.1;
const MAX_SLOWDOWN = 2;
const HEALTH_TIMEOUT_MS = 1000;
const MEGABYTE = 2 ** 20;

const folder = mkdtempSync(join(tmpdir(), 'cadtile-soak-'));
const agent = new Agent({ keepAlive: true });
const teardowns = [];
let seed = 1;
const random = (range) => Math.floor(((seed = (seed * 1664525 + 1013904223) >>> 0) / 2 ** 32) * range);
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
const columnOf = (samples, name) => samples.map((sample) => sample[name]);

function report(name, figure, isMet = true) {
  console.log(`  ${name.padEnd(34)}${figure}${isMet ? '' : '  MISSED'}`);
  if (!isMet) process.exitCode = 1;
}

function serve(...flags) {
  const args = ['serve', '--port=0', '--log-level=error', `--data=${join(folder, 'data')}`, ...flags];
  return spawnListener({ teardown: (undo) => teardowns.push(undo) }, args, {});
}

async function stop({ child, ended }) {
  child.kill('SIGTERM');
  const { stderr } = await ended;
  process.stderr.write(stderr);
}

async function upload(server, path) {
  const reply = await server.upload(createReadStream(path), 'campus');
  if (!reply.ok) throw new Error(await reply.text());
  return (await reply.json()).id;
}

/** The status is an error's code if there was no reply. */
function timedGet(url, timeoutMs = 60_000) {
  const startedAt = performance.now();
  return new Promise((resolve) => {
    const settle = (status) => resolve({ status, ms: performance.now() - startedAt });
    const fail = (error) => settle(error.code);
    const onReply = (reply) =>
      reply
        .on('end', () => settle(reply.statusCode))
        .on('error', fail)
        .resume();
    get(url, { agent, signal: AbortSignal.timeout(timeoutMs) }, onReply).on('error', fail);
  });
}

function randomTile(server, id) {
  const z = 3 + random(7);
  return `${server.url}/v1/drawings/${id}/sheets/0/tiles/${z}/${random(2 ** z)}/${random(2 ** z)}.png`;
}

async function metricsOf(server) {
  const lines = String(await server.bytes('/metrics')).matchAll(/^(\w+) (\S+)$/gm);
  return Object.fromEntries([...lines].map(([, name, value]) => [name, Number(value)]));
}

async function repeatWhile(goesOn, step, pauseMs = 0) {
  const results = [];
  while (goesOn()) {
    results.push(await step());
    if (pauseMs > 0) await sleep(pauseMs);
  }
  return results;
}

function forSeconds(duration) {
  const end = performance.now() + 1000 * duration;
  return () => performance.now() < end;
}

async function storeDrawings() {
  const server = await serve();
  const ids = [];
  for (let index = 1; index <= DRAWINGS; index++) {
    writeCampus(folder, { primitives: DRAWING_PRIMITIVES, seed: index, formats: ['dwf'] });
    ids.push(await upload(server, join(folder, 'campus.dwf')));
  }
  const sceneMb = (await metricsOf(server)).cadtile_scene_bytes / MEGABYTE;
  await stop(server);
  return { ids, sceneMb };
}

async function overload(ids, sceneMb) {
  const budgetMb = Math.round(BUDGET_SHARE * sceneMb);
  console.log(`Overload: ${CLIENTS} clients for ${seconds} s, ${sceneMb.toFixed(0)} MB of scenes in ${budgetMb} MB`);
  const server = await serve(`--scene-mb=${budgetMb}`, `--queue=${QUEUE}`, `--cache-mb=${CACHE_MB}`);
  const goesOn = forSeconds(seconds);
  const statuses = {};
  const client = async () => {
    while (goesOn()) {
      const { status } = await timedGet(randomTile(server, ids[random(ids.length)]));
      statuses[status] = (statuses[status] ?? 0) + 1;
      // Sooner than Retry-After asks, but not so soon that the clients take the server's CPU.
      if (status !== 200) await sleep(250);
    }
  };
  const [health, metrics] = await Promise.all([
    repeatWhile(goesOn, () => timedGet(`${server.url}/healthz`, HEALTH_TIMEOUT_MS), 100),
    repeatWhile(goesOn, () => metricsOf(server), 500),
    ...Array.from({ length: CLIENTS }, client),
  ]);
  await stop(server);

  const memory = columnOf(metrics, 'process_resident_memory_bytes').map((bytes) => Math.round(bytes / MEGABYTE));
  const quarter = memory.length / 4;
  const medians = [0, 1, 2, 3].map((i) => quantile(memory.slice(i * quarter, (i + 1) * quarter), 0.5));
  const replies = Object.entries(statuses).map(([status, count]) => `${count} × ${status}`);
  const unanswered = health.filter(({ status }) => status !== 200).length;
  const evictions = metrics.at(-1).cadtile_scene_evictions_total;
  report('replies', replies.join(', '), Object.keys(statuses).join() === '200,503');
  report('scenes evicted', evictions, evictions > 0);
  report('median memory by quarter', `${medians.join(', ')} MB`, medians[3] <= MAX_GROWTH * medians[1]);
  report('peak memory', `${quantile(memory, 1)} MB`);
  report('/healthz unanswered within 1 s', `${unanswered} of ${health.length}`, unanswered === 0);
  report('/healthz slowest', `${quantile(columnOf(health, 'ms'), 1).toFixed(0)} ms`);
}

async function ingest(id) {
  writeCampus(folder, { primitives: dxfPrimitives, formats: ['dxf'] });
  const dxf = join(folder, 'campus.dxf');
  console.log(
    `Ingest: one client's uncached tiles, while a DXF of ${(statSync(dxf).size / 1e6).toFixed(0)} MB is uploaded`,
  );
  const server = await serve('--cache-mb=0');
  const timeTiles = (goesOn) => {
    seed = 1;
    return repeatWhile(goesOn, () => timedGet(randomTile(server, id)));
  };
  const idleSeconds = Math.min(5, seconds / 10);
  await timeTiles(forSeconds(idleSeconds));
  const idle = await timeTiles(forSeconds(idleSeconds));
  const startedAt = performance.now();
  let isIngesting = true;
  const [, busy] = await Promise.all([
    upload(server, dxf).finally(() => (isIngesting = false)),
    timeTiles(() => isIngesting),
  ]);
  report('upload and parse', `${((performance.now() - startedAt) / 1000).toFixed(1)} s`);
  await stop(server);

  const failed = [...idle, ...busy].filter(({ status }) => status !== 200).length;
  report('tiles that failed', `${failed} of ${idle.length + busy.length}`, failed === 0);
  for (const [name, share] of Object.entries({ median: 0.5, '95th percentile': 0.95 })) {
    const [before, during] = [idle, busy].map((samples) => quantile(columnOf(samples, 'ms'), share));
    const figure = `${before.toFixed(1)} ms idle, ${during.toFixed(1)} ms during (${(during / before).toFixed(2)}×)`;
    report(`tile latency, ${name}`, figure, during <= MAX_SLOWDOWN * before);
  }
}

console.log(`Node ${process.version}, ${availableParallelism()} × ${cpus()[0].model}, clients on the same machine`);
try {
  const { ids, sceneMb } = await storeDrawings();
  await overload(ids, sceneMb);
  await ingest(ids[0]);
} finally {
  agent.destroy();
  for (const undo of teardowns) await undo();
  rmSync(folder, { recursive: true, force: true });
}
