// Real drawings, drawings made to be hard, and the DXF reader.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '#support/scenes.js';
import { COMMAND } from '#support/server.js';
import { sharedPath, withoutShared } from '#support/shared.js';
import { timeStart } from './campus-tiles.js';
import { HARD_CASES } from './hard-cases.js';
import { mean, median, printTable, timeCommand, timeTiles, withServer } from './measure.js';

const REAL = [
  ['dwf/real/ird-addition.dwf', 6],
  ['dwf/real/ird-addition.dwf', 9],
  ['dxf/apartment-plan-section.dxf', 0],
  ['dwg/canteen-2007.dwg', 0],
];
const DEEPEST = 10;
const SHOWN_ZOOMS = [0, 1, 2, 3, 4, 6, 8, 10];
const HEADING = ['Drawing', 'Ready', ...SHOWN_ZOOMS.map((z) => `z${z}`), 'Slowest tile'];
const FOLLOWED_A_ZOOM = 6;

/** Hunts for slow tiles: at each zoom it goes into the slowest and the fullest of the zoom before. */
async function descend(server, sheet) {
  const zooms = [];
  for (let tiles = [[0, 0, 0]]; zooms.length <= DEEPEST;) {
    const runs = [];
    for (let run = 0; run < 3; run++) runs.push(await timeTiles(server, tiles, sheet));
    const timed = runs[0].map((result, i) => ({ ...result, ms: median(runs.map((run) => run[i].ms)) }));
    zooms.push(timed);
    const most = (key) => timed.toSorted((a, b) => b[key] - a[key]).slice(0, FOLLOWED_A_ZOOM / 2);
    tiles = [...new Set([...most('ms'), ...most('bytes')])].flatMap(({ tile: [z, x, y] }) =>
      [0, 1, 2, 3].map((corner) => [z + 1, 2 * x + (corner & 1), 2 * y + (corner >> 1)]),
    );
  }
  return zooms;
}

function rowOf(name, file, sheet) {
  return withServer(file, {}, async (server) => {
    await descend(server, sheet);
    const zooms = await descend(server, sheet);
    const [slowest] = zooms.flat().sort((a, b) => b.ms - a.ms);
    const means = SHOWN_ZOOMS.map((z) => mean(zooms[z].map(({ ms }) => ms)));
    return [name, server.readyMs, ...means, `${slowest.ms.toFixed(1)} (${slowest.tile.join('/')})`];
  });
}

export async function benchRealDrawings() {
  if (withoutShared) return console.log(`\nReal drawings are left out: this ${withoutShared}`);
  const rows = [];
  for (const [file, sheet] of REAL)
    rows.push(await rowOf(`${file.split('/').at(-1)}, sheet ${sheet}`, sharedPath('corpus', file), sheet));
  printTable('Real drawings: milliseconds for their busiest cold tiles', [HEADING, ...rows]);
}

export async function benchHardCases({ folder, seed }) {
  const rows = [];
  for (const [name, write] of Object.entries(HARD_CASES)) {
    const file = join(folder, 'hard-case');
    writeFileSync(file, write(seededRandom(seed)));
    rows.push(await rowOf(name, file, 0));
  }
  printTable('Hard cases: milliseconds for their busiest cold tiles', [HEADING, ...rows]);
}

export async function benchDxf({ folder, dwf, check }) {
  const [fromDwf, fromDxf] = [await timeStart(dwf), await timeStart(join(folder, 'campus.dxf'))];
  const rows = [
    ['Campus DWF, until ready', fromDwf.readyMs, fromDwf.peakMb],
    ['Campus DXF, until ready', fromDxf.readyMs, fromDxf.peakMb],
  ];
  check('Campus DXF ready, against the DWF', fromDxf.readyMs / fromDwf.readyMs, '≤', 4);
  check('Campus DXF: peak MB', fromDxf.peakMb, '≤', 1000);
  if (!withoutShared) {
    const [file, out] = [sharedPath('corpus/dxf/apartment-plan-section.dxf'), join(folder, 'apartment.png')];
    const ours = median(
      [1, 2, 3].map(() => timeCommand(process.execPath, [COMMAND, 'render', file, '-o', out, '--width', '1024'])),
    );
    const peer = timeCommand('/usr/bin/python3', [join(import.meta.dirname, 'ezdxf_picture.py'), file, out]);
    rows.push(
      ['apartment-plan-section.dxf to a 1024-pixel PNG', ours, ''],
      ['The same with ezdxf and Matplotlib', peer, ''],
    );
    check('A real DXF to a PNG: speed against ezdxf', peer / ours, '≥', 10);
  }
  printTable('DXF, process start included', [['', 'Milliseconds', 'Peak MB'], ...rows]);
}
