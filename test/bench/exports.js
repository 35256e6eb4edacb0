// Times each export of a drawing beside @napi-rs/canvas's own SVG and PDF output for the same shapes.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readDrawing } from '#src/formats/read-drawing.js';

const CHILD = fileURLToPath(new URL('export-once.js', import.meta.url));
const RUNS = [
  ['cadtile', 'svg'],
  ['canvas', 'svg'],
  ['cadtile', 'pdf'],
  ['canvas', 'pdf'],
  ['cadtile', 'dxf'],
  ['cadtile', 'wmf'],
];

/** Prints and gives `{ writer, format, seconds, cpuSeconds, megabytes, peakMegabytes }` for each. The peak is above the scene. */
export async function benchExports(campusDwfPath) {
  const folder = mkdtempSync(join(tmpdir(), 'cadtile-bench-'));
  try {
    // Each child starts from the finished scene, so that parsing is in neither its time nor its peak.
    const scenePath = join(folder, 'scene');
    writeFileSync(scenePath, new Uint8Array((await readDrawing(readFileSync(campusDwfPath))).buffer));
    const results = RUNS.map(([writer, format]) => {
      const output = join(folder, `${writer}.${format}`);
      const measured = JSON.parse(execFileSync(process.execPath, [CHILD, writer, format, scenePath, output]));
      const megabytes = Number((statSync(output).size / 1e6).toFixed(2));
      rmSync(output);
      return { writer, format, ...measured, megabytes };
    });
    console.table(results);
    return results;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
