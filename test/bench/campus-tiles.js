// Cold tiles of the campus drawing beside Mapnik's and MuPDF's, and the time to the first of them.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { geometricMean, mean, median, memoryMbOf, printTable, sampleTiles, timeTiles, withServer } from './measure.js';

export const ZOOMS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const TILES_A_ZOOM = 32;
const BANDS = [
  [0, 3, 10],
  [4, 6, 2],
  [7, 10, 1.2],
];
const STARTS = 3;
const WARMING_ROUNDS = 10;

export const campusTiles = (seed) => ZOOMS.flatMap((z) => sampleTiles(z, TILES_A_ZOOM, seed));
const byZoom = (tiles, values) => ZOOMS.map((z) => mean(values.filter((_, i) => tiles[i][0] === z)));

function timePeer(script, folder, tiles, ...args) {
  const command = [join(import.meta.dirname, script), folder, ...args];
  return JSON.parse(execFileSync('/usr/bin/python3', command, { input: JSON.stringify(tiles) }));
}

/** Other tiles go first, so that what is timed is a server at work and not its compiler. */
export async function timeCampusTiles(server, seed) {
  for (let round = 1; round <= WARMING_ROUNDS; round++) await timeTiles(server, campusTiles(seed + 1000 * round));
  return timeTiles(server, campusTiles(seed));
}

/** In a running server with room for one scene, so that asking for another drawing drops this one from memory. */
function timeReopening(file, folder, data) {
  const other = join(folder, 'other.dwf');
  writeFileSync(other, '(DWF V00.55)L 0,0 9,9(EndOfDWF)');
  return withServer(file, { data, args: [other, '--scene-mb', '0'] }, async (server) => {
    const { drawings } = JSON.parse(await server.get('/v1/drawings'));
    const times = [];
    for (let i = 0; i < 5; i++) {
      await server.get(`/v1/drawings/${drawings[1].id}/sheets/0/tiles/0/0/0.png`);
      await sleep(500);
      times.push((await timeTiles(server, [[0, 0, 0]]))[0].ms);
    }
    return median(times);
  });
}

async function firstTile(server) {
  await server.get(server.pathOf([0, 0, 0]));
  return { ms: server.sinceStart(), readyMs: server.readyMs, peakMb: memoryMbOf(server.child.pid, 'VmHWM') };
}

/** The middle one of several starts. */
export async function timeStart(file, options = {}, starts = STARTS) {
  const runs = [];
  for (let i = 0; i < starts; i++) runs.push(await withServer(file, options, firstTile));
  return Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]));
}

export async function benchTiles({ folder, dwf, seed, primitives, check }) {
  const tiles = campusTiles(seed);
  const pictures = join(folder, 'mapnik');
  mkdirSync(pictures, { recursive: true });
  const mapnik = byZoom(tiles, timePeer('mapnik_tiles.py', folder, tiles, pictures));
  const mupdf = byZoom(tiles, timePeer('mupdf_tiles.py', folder, tiles));
  const mapnikBytes = byZoom(
    tiles,
    tiles.map((tile) => statSync(join(pictures, `${tile.join('-')}.png`)).size),
  );
  const [fresh, timed] = await withServer(dwf, {}, async (server) => [
    await timeTiles(server, tiles),
    await timeCampusTiles(server, seed),
  ]);
  const [ours, bytes] = ['ms', 'bytes'].map((key) =>
    byZoom(
      tiles,
      timed.map((result) => result[key]),
    ),
  );
  const few = tiles.filter(([z], i) => tiles[i - 4]?.[0] !== z);
  const onCanvas = await withServer(dwf, { args: ['--rasterizer', 'canvas'] }, (server) => timeTiles(server, few));
  const speeds = ZOOMS.map((z) => Math.min(mapnik[z], mupdf[z]) / ours[z]);
  const sizes = ZOOMS.map((z) => bytes[z] / mapnikBytes[z]);
  printTable('Campus: milliseconds for a cold tile', [
    ['Zoom', ...ZOOMS],
    ['cadtile, over HTTP', ...ours],
    [
      'cadtile, just started',
      ...byZoom(
        tiles,
        fresh.map(({ ms }) => ms),
      ),
    ],
    [
      'cadtile, `--rasterizer canvas`',
      ...byZoom(
        few,
        onCanvas.map(({ ms }) => ms),
      ),
    ],
    ['Mapnik', ...mapnik],
    ['MuPDF', ...mupdf],
    ['Speed against the faster peer', ...speeds],
    ["Bytes against Mapnik's", ...sizes],
  ]);
  for (const [from, to, target] of BANDS) {
    check(`Zooms ${from}–${to}: speed against the faster peer`, geometricMean(speeds.slice(from, to + 1)), '≥', target);
  }
  check('Slowest zoom: speed against the faster peer', Math.min(...speeds), '≥', 0.5);
  check("Largest zoom's bytes against Mapnik's", Math.max(...sizes), '≤', 1.3);

  const data = join(folder, 'data');
  rmSync(data, { recursive: true, force: true });
  const parsed = await timeStart(dwf);
  await timeStart(dwf, { data }, 1);
  const reopened = await timeStart(dwf, { data });
  const sceneBytes = readdirSync(join(data, 'scenes')).reduce(
    (sum, name) => sum + statSync(join(data, 'scenes', name)).size,
    0,
  );
  const reopenedRunning = await timeReopening(dwf, folder, data);
  printTable('Campus: time to the zoom-0 tile', [
    ['', 'Milliseconds', 'Peak MB'],
    ['Process start, from the DWF', parsed.ms, parsed.peakMb],
    ['Process start, from its scene file', reopened.ms, reopened.peakMb],
    ['A running server, from its scene file', reopenedRunning, ''],
    ["Mapnik's zoom-0 tile alone", mapnik[0], ''],
  ]);
  check("Start-up to the first tile, against Mapnik's zoom-0 tile", parsed.ms / mapnik[0], '≤', 1);
  check('The same from the scene file', reopened.ms / mapnik[0], '≤', 0.1);
  check('The same from the scene file, in a running server', reopenedRunning / mapnik[0], '≤', 0.1);
  check('Bytes of scene for each primitive', sceneBytes / primitives, '≤', 150);
  return { cadtile: ours, Mapnik: mapnik, MuPDF: mupdf };
}
