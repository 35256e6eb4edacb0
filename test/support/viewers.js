// Other people's programs, drawing and reading our SVG and PDF files.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { exportScene } from '#src/devices/export.js';
import { renderPixels } from '#src/devices/raster/picture.js';
import { windowFrame } from '#src/view/frame.js';
import { decodePicture } from '#support/pixels.js';
import { withoutCommand } from '#support/shared.js';

export const withoutRsvg = withoutCommand('librsvg2-bin', 'rsvg-convert', '--version');
export const withoutPdfTools =
  withoutCommand('poppler-utils', 'pdftoppm', '-v') ||
  withoutCommand('mupdf-tools', 'mutool', '-v') ||
  withoutCommand('qpdf', 'qpdf', '--version');

export async function exportOf(scene, format, options = {}) {
  const chunks = [];
  const warnings = await exportScene(scene, format, options, (chunk) => chunks.push(chunk));
  return { bytes: Buffer.concat(chunks), warnings };
}

export function ownPicture(scene, { sheet = 0, width, height, ...options }) {
  return renderPixels(scene, sheet, options, windowFrame(scene.sheet(sheet), options, width, height));
}

/** Runs a command on the bytes as a file, whose path stands for `FILE`. Throws if the command fails. */
export function runOn(bytes, command, ...args) {
  const folder = mkdtempSync(join(tmpdir(), 'cadtile-export-'));
  try {
    const path = join(folder, command === 'rsvg-convert' ? 'export.svg' : 'export.pdf');
    writeFileSync(path, bytes);
    const argv = args.map((argument) => (argument === 'FILE' ? path : String(argument)));
    return execFileSync(command, argv, { maxBuffer: 2 ** 28, stdio: 'pipe' });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const librsvg = (bytes, { width, height }) =>
  decodePicture(runOn(bytes, 'rsvg-convert', '-w', width, '-h', height, 'FILE'));

export const poppler = (bytes, { width, height }) =>
  decodePicture(runOn(bytes, 'pdftoppm', '-png', '-singlefile', '-scale-to-x', width, '-scale-to-y', height, 'FILE'));

export const mupdf = (bytes, { width, height }) =>
  decodePicture(
    runOn(bytes, 'mutool', 'draw', '-q', '-F', 'png', '-o', '-', '-f', '-w', width, '-h', height, 'FILE', 1),
  );

/** `page` is Playwright's. */
export async function chromium(page, bytes, { width, height }) {
  await page.setViewportSize({ width, height });
  const style = `<style>body{margin:0}svg{display:block;width:${width}px;height:${height}px}</style>`;
  await page.setContent(style + bytes.toString().replace(/^<\?xml.*?>/, ''));
  return decodePicture(await page.screenshot());
}
