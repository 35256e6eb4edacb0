import { execFile } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import t from 'tap';
import { describedObjects } from '#src/query/objects/list-objects.js';
import { readRoot } from '#src/scene/archive.js';
import { corpusScene } from '#support/corpus.js';
import { PYTHON, projectRoot, sharedPath, withoutPython, withoutShared } from '#support/shared.js';

const skip = withoutShared || withoutPython('ezdxf');

/** The objects of a file's model, and the share of its scene that all objects take. */
async function read(path) {
  const scene = await corpusScene(path);
  const { lists, blobs } = readRoot(scene.buffer).objects;
  const bytes = [lists, blobs].reduce((sum, { ends, bytes }) => sum + ends.byteLength + bytes.length, 0);
  return { objects: [...describedObjects(scene, 0, {})], share: bytes / (scene.buffer.byteLength - bytes) };
}

/** One line for each object. A repeated tag is compared without its number. */
function linesOf(objects, { withIds = true, spell = (name) => name } = {}) {
  const line = ({ id, type, block, attributes = [] }) => {
    const pairs = Array.isArray(attributes) ? attributes : Object.entries(attributes);
    const values = pairs.map(([tag, value]) => `${spell(tag.replace(/ \(\d+\)$/, ''))}=${value}`).sort();
    return [withIds ? id : '', type, ...(type === 'INSERT' ? [spell(block), ...values] : [])].join(' | ');
  };
  return objects.map(line).sort();
}

function differences(ours, theirs) {
  const [a, b] = [new Set(ours), new Set(theirs)];
  const only = (lines, other) => lines.filter((line) => !other.has(line)).slice(0, 5);
  return { surplus: ours.length - theirs.length, ours: only(ours, b), theirs: only(theirs, a) };
}
const NONE = { surplus: 0, ours: [], theirs: [] };

t.test("handles, types, blocks and attributes are ezdxf's, in a tenth of the scene", { skip }, async (t) => {
  const paths = ['dxf', 'field'].flatMap((folder) =>
    readdirSync(sharedPath('corpus', folder))
      .filter((name) => name.endsWith('.dxf'))
      .map((name) => join(folder, name)),
  );
  const script = join(projectRoot, 'test/support/ezdxf-objects.py');
  const { stdout } = await promisify(execFile)(PYTHON, [script, ...paths], {
    cwd: sharedPath('corpus'),
    maxBuffer: 2 ** 27,
  });
  const reports = stdout.trim().split('\n');
  for (const [i, path] of paths.entries()) {
    const { objects, share } = await read(path);
    // ezdxf makes handles up for a file that has none.
    const withIds = !objects.every(({ id }) => id.startsWith('n'));
    t.same(differences(linesOf(objects, { withIds }), linesOf(JSON.parse(reports[i]), { withIds })), NONE, path);
    t.ok(share <= 0.1, `they take ${share} of the scene`);
  }
});

/** Undoes what AutoCAD changed when it saved one drawing in two formats. */
const whateverTheSaving = (file) => (object) => {
  // R14's DXF has no arc dimension and no table, and holds their pictures as inserts.
  if (file === 'mixed-entities-r14.dwg' && ['399', '4F2'].includes(object.id)) return { id: object.id };
  // Before 2018, the tag of an attribute of several lines is numbered.
  const attributes = Object.entries(object.attributes ?? {}).map(([tag, value]) => [tag.replace(/_001$/i, ''), value]);
  return { ...object, attributes, type: object.type === 'ACAD_PROXY_ENTITY' ? object.name : object.type };
};

t.test('a DWG has the objects of its DXF twin', { skip: withoutShared }, async (t) => {
  const expected = JSON.parse(readFileSync(sharedPath('corpus', 'dwg', 'expected.json')));
  for (const [name, { twin }] of Object.entries(expected).filter(([, { twin }]) => twin)) {
    const [dwg, dxf] = await Promise.all([name, twin].map((each) => read(join('dwg', each))));
    // R14 keeps names in capitals, with _ for each sign.
    const spell = name.includes('r14') ? (text) => text.toUpperCase().replace(/[^\w*]/g, '_') : undefined;
    const [ours, theirs] = [dwg, dxf].map(({ objects }) => linesOf(objects.map(whateverTheSaving(name)), { spell }));
    t.same(differences(ours, theirs), NONE, name);
    t.ok(dwg.share <= 0.1, `they take ${dwg.share} of the scene`);
  }
});
