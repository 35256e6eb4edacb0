// One synthetic site plan in several formats, so that renderers can be timed on the same geometry. Millimetres, y up.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LABEL_HEIGHT, LAYERS, WRITERS } from './campus-writers.js';

const ROOM = 6000;
const ROOMS_A_SIDE = 6;
const PLOT = ROOM * (ROOMS_A_SIDE + 2);
const PRIMITIVES_A_PLOT = 1150;

/** Writes campus.dwf and the other `formats`, and campus.json with the facts that it returns. */
export function writeCampus(folder, { primitives = 1_000_000, seed = 1, formats = Object.keys(WRITERS) } = {}) {
  mkdirSync(folder, { recursive: true });
  const random = () => (seed = (seed * 1664525 + 1013904223) >>> 0) / 2 ** 32;
  const between = (low, high) => Math.round(low + random() * (high - low));
  const plots = Math.max(1, Math.round(Math.sqrt(primitives / PRIMITIVES_A_PLOT)));
  const size = plots * PLOT;
  const writers = formats.map((format) => WRITERS[format](folder, size));
  const counts = { line: 0, fill: 0, arc: 0, label: 0 };
  const draw = (kind, ...args) => {
    counts[kind]++;
    for (const writer of writers) writer[kind](...args);
  };
  const box = (x, y, w, h) => [
    [x, y],
    [x + w, y],
    [x + w, y + h],
    [x, y + h],
  ];
  const ring = (points) => [...points, points[0]];

  function room(x, y, name) {
    if (random() < 0.3) draw('fill', 'SLABS', box(x + 300, y + 300, between(1500, 5000), between(1500, 5000)));
    if (random() < 0.25)
      for (let d = 300; d < ROOM - 200; d += 150)
        draw('line', 'TILING', [
          [x + 200, y + d],
          [x + d, y + 200],
        ]);
    const door = between(600, 4000);
    draw('line', 'WALLS', [
      [x + door, y],
      [x, y],
      [x, y + ROOM],
      [x + ROOM, y + ROOM],
      [x + ROOM, y],
      [x + door + 900, y],
    ]);
    draw('line', 'DOORS', [
      [x + door, y],
      [x + door, y + 900],
    ]);
    draw('arc', 'DOORS', x + door, y, 900, 0, 90);
    for (let desks = between(3, 9); desks > 0; desks--) {
      const left = x + between(300, 4200),
        bottom = y + between(1500, 4900);
      draw('line', 'FURNITURE', ring(box(left, bottom, 1400, 700)));
      draw('line', 'FURNITURE', ring(box(left + 450, bottom + 350, 500, 120)));
      draw('arc', 'FURNITURE', left + 700, bottom - 300, 240, 0, 360);
    }
    draw('label', 'LABELS', x + 2000, y + 1000, name);
  }

  draw('line', 'FRAME', ring(box(0, 0, size, size)));
  for (let row = 0; row < plots; row++) {
    for (const offset of [1500, 3000, 4500]) {
      const wave = (_, i) => [Math.round((size * i) / 249), row * PLOT + offset + between(-600, 600)];
      draw('line', 'CONTOURS', Array.from({ length: 250 }, wave));
    }
    for (let column = 0; column < plots; column++)
      for (let i = 0; i < ROOMS_A_SIDE ** 2; i++)
        room(
          column * PLOT + ROOM * (1 + (i % ROOMS_A_SIDE)),
          row * PLOT + ROOM * (1 + Math.floor(i / ROOMS_A_SIDE)),
          `B${row}-${column} R${i + 1}`,
        );
  }
  for (const writer of writers) writer.close();
  const facts = { size, labelHeight: LABEL_HEIGHT, layers: LAYERS, counts };
  writeFileSync(join(folder, 'campus.json'), JSON.stringify(facts));
  return facts;
}
