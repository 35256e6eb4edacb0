// Exports sheets as DXF and WMF, and has other people's programs read them.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { exportScene } from '#src/devices/export.js';
import { renderPixels } from '#src/devices/raster/picture.js';
import { MM_PER_PIXEL } from '#src/devices/vector/export-job.js';
import { fitSize, windowFrame } from '#src/view/frame.js';
import { decodePicture } from './pixels.js';
import { PYTHON, withoutCommand, withoutPython } from './shared.js';

export const withoutEzdxf = () => withoutPython('ezdxf') || withoutPython('matplotlib');
export const withoutLibwmf = () => withoutCommand('libwmf-bin', 'sh', '-c', 'command -v wmf2gd');

export async function exported(scene, format, options = {}) {
  const chunks = [];
  const warnings = await exportScene(scene, format, options, (chunk) => chunks.push(chunk));
  return { bytes: Buffer.concat(chunks), chunks, warnings: warnings.map(({ message }) => message) };
}

/** Our own picture of a sheet, on white. */
export function ownPicture(
  scene,
  { sheet: index = 0, ...options } = {},
  size = fitSize(scene.sheet(index).view, {}, 960),
) {
  const onWhite = { background: 0xffffffff, ...options };
  return renderPixels(scene, index, onWhite, windowFrame(scene.sheet(index), onWhite, size.width, size.height));
}

async function inFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), 'cadtile-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** What ezdxf makes of each `{ bytes }`. One that also has a `sheet`, `width` and `height` gets a `picture`. */
export function readWithEzdxf(files) {
  return inFolder((folder) => {
    const jobs = files.map(({ bytes, sheet, width, height }, i) => {
      const path = join(folder, `${i}.dxf`);
      writeFileSync(path, bytes);
      if (!sheet) return { path };
      const { view, unitsPerMm } = sheet;
      return { path, width, height, view, pixelsPerMm: (unitsPerMm * width) / (view[2] - view[0]) || 1 / MM_PER_PIXEL };
    });
    const script = fileURLToPath(new URL('ezdxf-report.py', import.meta.url));
    const reports = JSON.parse(
      execFileSync(PYTHON, [script], { input: JSON.stringify(jobs), maxBuffer: 1e8, stdio: 'pipe' }),
    );
    const pictureOf = (i) => jobs[i].width && decodePicture(readFileSync(`${jobs[i].path}.png`));
    return Promise.all(reports.map(async (report, i) => ({ ...report, picture: await pictureOf(i) })));
  });
}

export function drawWithLibwmf(bytes, { width, height }) {
  return inFolder((folder) => {
    const [input, output] = [join(folder, 'in.wmf'), join(folder, 'out.png')];
    writeFileSync(input, bytes);
    execFileSync('wmf2gd', ['--maxsize', `--maxwidth=${width}`, `--maxheight=${height}`, '-o', output, input], {
      stdio: 'pipe',
    });
    return decodePicture(readFileSync(output));
  });
}
