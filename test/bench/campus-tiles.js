// Cold tiles of the campus drawing beside Mapnik's and MuPDF's, and the time to the first of them.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { geometricMean, mean, median, memoryMbOf, printTable, sampleTiles, timeTiles, withServer } from './measure.js';

export const ZOOMS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const TILES_A_ZOOM = 32;
const BANDS = [
  [0, 3, 10],
  [4, 6, 2],
  [7, 10, 1.2],
];
const STARTS = 3;

export const campusTiles = (seed) => ZOOMS.flatMap((z) => sampleTiles(z, TILES_A_ZOOM, seed));
const byZoom = (tiles, values) => ZOOMS.map((z) => mean(values.filter((_, i) => tiles[i][0] === z)));

function timePeer(script, folder, tiles, ...args) {
  const command = [join(import.meta.dirname, script), folder, ...args];
  return JSON.parse(execFileSync('/usr/bin/python3', command, { input: JSON.stringify(tiles) }));
}

/** Other tiles go first, so that what is timed is a server at work and not its compiler. */
export async function timeCampusTiles(server, seed) {
  await timeTiles(server, campusTiles(seed + 1000));
  return timeTiles(server, campusTiles(seed));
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
  const timed = await withServer(dwf, {}, (server) => timeCampusTiles(server, seed));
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
  printTable('Campus: from starting the process to the zoom-0 tile', [
    ['', 'Milliseconds', 'Peak MB'],
    ['From the DWF', parsed.ms, parsed.peakMb],
    ['From its scene file', reopened.ms, reopened.peakMb],
    ["Mapnik's zoom-0 tile alone", mapnik[0], ''],
  ]);
  check("Start-up to the first tile, against Mapnik's zoom-0 tile", parsed.ms / mapnik[0], '≤', 1);
  check('The same from the scene file', reopened.ms / mapnik[0], '≤', 0.1);
  check('Bytes of scene for each primitive', sceneBytes / primitives, '≤', 150);
  return { cadtile: ours, Mapnik: mapnik, MuPDF: mupdf };
}
