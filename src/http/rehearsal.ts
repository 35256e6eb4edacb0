/*
 * V8 compiles code well only once it has run thousands of times, and until then a deep tile takes three times as long.
 * So a new server asks itself for tiles while nobody else does. They take the whole way of a real request, through a
 * real socket and the workers, but reach no cache, metric, log or rate limit.
 */
import { once } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SheetDescription } from '../service/description.js';
import type { Service } from '../service/service.js';

/** The server is idle after this long with no request in hand. */
const IDLE_MS = 120;
/** How many tiles each connection asks for, unless the time runs out first. */
const TILES_A_CONNECTION = 2500;
const MOST_CONNECTIONS = 4;
/** More connections ask for next to empty tiles, for the main thread's sake, if the queue has room to spare. */
const QUICK_CONNECTIONS = 2;
const QUICK_ZOOM = 20;
const ROOMY_QUEUE = 32;
/** Visitors who have made this many requests have done the warming, and watching them would only slow them. */
const MOST_WATCHED = 5000;
/** Mostly deep ones, which are quick, since it is the count of requests that matters. */
const ZOOMS = [9, 10, 7, 12, 6, 11, 8, 13, 5, 14, 10, 12, 4, 15, 11, 16];
/** These come first, and then ever more rarely. */
const SHALLOW_ZOOMS = [3, 2, 1, 0];
const TILE_URL = /^(.*\/sheets\/\d+\/tiles)\/\d+\/\d+\/\d+\.png(\?.*)?$/;
/** Probes and scrapes do not make a server busy. */
const ROUTINE_URL = /\/(healthz|readyz|metrics)$/;

/** The server's ends of its own connections. */
export const rehearsing = new WeakSet<Socket>();

/** Rehearses with the first served drawing, or else the first whose tiles are asked for. It never fails. */
export async function rehearse(server: Server, service: Service): Promise<void> {
  const { warmUpSeconds, workers, queue, basePath, readToken } = service.settings;
  let busyAt = performance.now();
  let inHand = 0;
  let watched = 0;
  let tilesPath: string | undefined;
  let queries = queriesFor(undefined);
  const notice = ({ socket, url = '' }: IncomingMessage, reply: ServerResponse): void => {
    if (rehearsing.has(socket) || ROUTINE_URL.test(url)) return;
    if (++watched === MOST_WATCHED) server.off('request', notice);
    inHand++;
    reply.once('close', () => {
      inHand--;
      busyAt = performance.now();
      if (reply.writableFinished && reply.statusCode === 200) tilesPath ??= TILE_URL.exec(url)?.[1];
    });
  };
  const isBusy = (): boolean => inHand > 0 || performance.now() - busyAt < IDLE_MS || tilesPath === undefined;
  const isOver = (): boolean => service.draining || watched >= MOST_WATCHED;
  const headers = `Host: localhost\r\n${readToken ? `Authorization: Bearer ${readToken}\r\n` : ''}\r\n`;

  async function askForTiles(tileAt: (count: number) => string): Promise<void> {
    let client: Socket | undefined;
    try {
      for (let count = 0, spentMs = 0; count < TILES_A_CONNECTION && spentMs < 1000 * warmUpSeconds; count++) {
        while (isBusy() && !isOver()) await sleep(tilesPath ? IDLE_MS / 4 : IDLE_MS, undefined, { ref: false });
        if (isOver()) return;
        // The server closes a connection that has waited too long.
        if (!client || client.destroyed) client = await connectTo(server);
        const url = `${tilesPath}/${tileAt(count)}.png${queries[count % queries.length]}`;
        const startedAt = performance.now();
        if (!(await succeeds(client, `GET ${url} HTTP/1.1\r\n${headers}`))) return;
        spentMs += performance.now() - startedAt;
      }
    } finally {
      client?.destroy();
    }
  }

  server.prependListener('request', notice);
  await service.catalogue.opened.catch(() => undefined);
  const [first] = service.catalogue.served.page(0, 1).drawings;
  if (first && tilesPath === undefined) {
    tilesPath = `${basePath}/v1/drawings/${first.description.id}/sheets/0/tiles`;
    queries = queriesFor(first.description.sheets[0]);
  }
  const painting = Array.from({ length: Math.min(workers, MOST_CONNECTIONS) }, (_, seed) =>
    askForTiles((count) => tileOf(count, seed)),
  );
  const hurrying = Array.from({ length: queue >= ROOMY_QUEUE ? QUICK_CONNECTIONS : 0 }, (_, row) =>
    askForTiles((count) => `${QUICK_ZOOM}/${count}/${row}`),
  );
  await Promise.allSettled([...painting, ...hurrying]);
  server.off('request', notice);
}

/** Compiled code is thrown away at the first case that it has not met, so these are what a viewer asks for. */
function queriesFor(sheet: SheetDescription | undefined): readonly string[] {
  const plain = sheet?.layers.filter(({ name }) => /^[\w -]+$/.test(name)).slice(0, 2) ?? [];
  const hiding = plain.map(({ name }) => `?hide=${encodeURIComponent(name)}`);
  return [...hiding, '', '?colors=legible', ''];
}

/** Spread evenly over the middle of the sheet, and different for each seed. */
function tileOf(count: number, seed: number): string {
  const round = Math.sqrt(count >> 2) / 3;
  const z = Number.isInteger(round) && round < 4 ? SHALLOW_ZOOMS[count & 3] : ZOOMS[count % ZOOMS.length];
  const along = (step: number): number => Math.floor((0.15 + 0.7 * (((count + seed / 7) * step) % 1)) * 2 ** z);
  return `${z}/${along(0.7548777)}/${along(0.5698403)}`;
}

/** Through a port of its own that is open only for this moment, since the server's may not be on this machine's loopback. */
async function connectTo(server: Server): Promise<Socket> {
  const door = createServer({ noDelay: true }).listen(0, '127.0.0.1').unref();
  try {
    await once(door, 'listening');
    const client = connect({ host: '127.0.0.1', port: (door.address() as AddressInfo).port, noDelay: true }).unref();
    const [[socket]] = (await Promise.all([once(door, 'connection'), once(client, 'connect')])) as [[Socket], unknown];
    client.on('error', () => undefined);
    if (socket.remotePort !== client.localPort) {
      for (const end of [socket, client]) end.destroy();
      throw new Error('Another program came first');
    }
    rehearsing.add(socket.unref());
    server.emit('connection', socket);
    return client;
  } finally {
    door.close();
  }
}

/** Whether the reply is a 200. Node's own client would be most of what was warmed. */
function succeeds(client: Socket, request: string): Promise<boolean> {
  return new Promise((resolve) => {
    let missing: number | undefined;
    const end = (isGood: boolean): void => {
      client.off('data', take).off('close', fail);
      resolve(isGood);
    };
    const fail = (): void => end(false);
    const take = (chunk: Buffer): void => {
      if (missing === undefined) {
        const head = chunk.toString('latin1', 0, chunk.indexOf('\r\n\r\n') + 4);
        missing = head.length + Number(/^HTTP\/1.1 200[^]*content-length: (\d+)/i.exec(head)?.[1]);
      }
      if (!((missing -= chunk.length) > 0)) end(missing === 0);
    };
    if (client.destroyed) return fail();
    client.on('data', take).on('close', fail).write(request);
  });
}
