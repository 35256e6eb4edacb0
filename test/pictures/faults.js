// npm run pictures:faults [-- WORD]
// Proves the reference pictures. Each fault is put, alone, into a copy of the build that has no ../shared beside it.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { reportPath } from '#support/reference-pictures.js';
import { projectRoot } from '#support/shared.js';

const DEADLINE_MS = 300_000;

/** A constant as a compiled kernel holds it. Files are read and written as Latin-1, which keeps their bytes. */
const inKernel = (value) => Buffer.from(Float32Array.of(value).buffer).toString('latin1');

/** A name, the group that must catch it, a folder of dist/src, and what to replace in that folder's code. */
const FAULTS = [
  [
    'the stroke font’s 6 and 9 are swapped',
    'fonts',
    'fonts',
    /^ {2}([69]): "20 /gm,
    (_, digit) => `  ${15 - digit}: "20 `,
  ],
  ['SHX bulges turn the wrong way', 'fonts', 'fonts', /bulge \/ 127/g, '-$&'],
  ['Hebrew and Arabic run from the left', 'fonts', 'fonts', /function hasRightToLeft\(.*\{/g, '$& return false;'],
  ['Japanese takes Chinese forms', 'fonts', 'fonts', /script: "jp"/g, 'script: "sc"'],
  ['the mitre limit is ignored', 'painter', 'paint', /pen\.miterLimit \*\* 2/g, 'Infinity'],
  ['the dash offset is ignored', 'painter', 'paint', /-offset \* this\.scale/g, '0'],
  ['hatch lines lose their shift', 'painter', 'paint', /\bshift \* (cos|sin)/g, '0'],
  ['even-odd fills are nonzero', 'painter', 'devices/raster', /rule === "evenodd"/g, 'false'],
  ['reflected gradients are padded', 'painter', 'devices/raster', /spread === "reflect"/g, 'false'],
  ['specks are a shade darker', 'core', 'devices/raster', inKernel(0.24), inKernel(0.27)],
  ['grey is the green channel', 'core', 'paint', /luma = lumaOf\(color\)/g, 'luma = greenOf(color)'],
  ['DWF ellipses lose their tilt', 'dwf', 'formats/dwf', /tilt \* RADIANS/g, '0'],
  ['a DWF line pattern has one dash wrong', 'dwf', 'formats/dwf', /"Long_Dash", \[12, 4\]/g, '"Long_Dash", [11, 5]'],
  ['DWFx arcs always go the short way', 'dwfx', 'formats/dwfx', /large \? FULL_TURN/g, 'false ? FULL_TURN'],
  ['WMF text is never turned', 'wmf', 'formats/wmf', /font\?\.escapement/g, '0'],
  ['saved paintings lose their alpha', 'painting', 'formats/painting', /recorder\.color = record\.color/g, '$& | 255'],
  ['DXF bulges turn the wrong way', 'dxf', 'formats/cad', /Math\.atan\((bulge)\)/g, 'Math.atan(-$1)'],
  [
    'DWG hatches throw',
    'dwg',
    'formats/cad/dwg',
    /^function hatch\(.*\{/gm,
    '$& throw new Error("A deliberate fault");',
  ],
  ['DWG bulges are dropped', 'dwg', 'formats/cad/dwg', /\((\{ bulge \}|bulge)\) => bulge/g, '() => 0'],
  ['DWG rotations are zeroed', 'dwg', 'formats/cad/dwg', /\bsource\.rotation\b/g, '0'],
];

const faults = FAULTS.filter(([name]) => name.includes(process.argv[2] ?? ''));
const temporary = mkdtempSync(join(tmpdir(), 'cadtile-faults-'));
const copy = join(temporary, 'cadtile');
try {
  for (const path of ['package.json', 'dist', 'test'])
    cpSync(join(projectRoot, path), join(copy, path), { recursive: true });
  symlinkSync(realpathSync(join(projectRoot, 'node_modules')), join(copy, 'node_modules'), 'junction');
  const groups = [...new Set(faults.map(([, group]) => group))];
  const soundGroups = groups.filter((group) => failingPictures(group)?.length === 0);
  let caught = 0;
  for (const [name, group, ...edit] of faults) {
    const { pictures, problem } = soundGroups.includes(group)
      ? tryFault(group, ...edit)
      : { problem: `${group} fails without it` };
    console.log(problem ? `MISSED  ${name}: ${problem}` : `caught  ${name}: ${group}/${pictures.join(', ')}`);
    if (!problem) caught++;
  }
  console.log(`${caught} of ${faults.length} faults were caught.`);
  process.exitCode = caught > 0 && caught === faults.length ? 0 : 1;
} finally {
  rmSync(temporary, { recursive: true, force: true });
}

function tryFault(group, folder, pattern, replacement) {
  const root = join(copy, 'dist', 'src', folder);
  const originals = (existsSync(root) ? readdirSync(root, { recursive: true }) : [])
    .filter((file) => /\.(js|wasm)$/.test(file))
    .map((file) => [join(root, file), readFileSync(join(root, file), 'latin1')])
    .filter(([, code]) => code.replaceAll(pattern, replacement) !== code);
  if (originals.length === 0) return { problem: `nothing in ${folder} matches ${pattern}` };

  for (const [path, code] of originals) writeFileSync(path, code.replaceAll(pattern, replacement), 'latin1');
  const failures = failingPictures(group);
  for (const [path, code] of originals) writeFileSync(path, code, 'latin1');

  // A fault that only breaks the code says nothing about the pictures.
  if (!failures || failures.some(({ problem }) => /^threw (Syntax|Reference)Error/.test(problem))) {
    return { problem: 'the changed code does not run' };
  }
  return failures.length > 0
    ? { pictures: failures.map(({ name }) => name) }
    : { problem: 'every picture still passes' };
}

/** Undefined if the test did not finish, or its exit status belies its report. */
function failingPictures(group) {
  const report = join(copy, relative(projectRoot, reportPath(group)));
  rmSync(report, { force: true });
  const test = join('test', 'pictures', `${group}.test.js`);
  const { status } = spawnSync(process.execPath, [test], { cwd: copy, stdio: 'ignore', timeout: DEADLINE_MS });
  const failures = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')) : undefined;
  return (failures?.length === 0) === (status === 0) ? failures : undefined;
}
