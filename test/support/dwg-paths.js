// Holds the direct DWG decoder to acad-ts, object by object.
import * as acad from '@node-projects/acad-ts';
import { isDeepStrictEqual } from 'node:util';
import { openContainer } from '#src/formats/cad/dwg/container.js';
import { Database } from '#src/formats/cad/dwg/database.js';
import { readDirectly } from '#src/formats/cad/dwg/direct/entities.js';
import { entityOf } from '#src/formats/cad/dwg/entities.js';
import { Tables } from '#src/formats/cad/dwg/tables.js';
import { colorOf, vector } from '#src/formats/cad/dwg/values.js';

/** A property that is undefined is one that is absent. */
const plain = (value) => JSON.parse(JSON.stringify(value ?? null));

function commonFields({ cadObject, layerHandle, lineTypeHandle, colorHandle, xDictHandle }) {
  const { handle, color, lineTypeScale, lineWeight, isInvisible, transparency } = cadObject;
  const handles = [layerHandle, lineTypeHandle, colorHandle, xDictHandle].map((each) => each ?? 0);
  const percent = transparency.isByBlock ? 0 : Math.max(0, transparency.value);
  return [handle, ...handles, colorOf(color), lineTypeScale, lineWeight, isInvisible, percent];
}

function headFields(head) {
  const { handle, layerHandle, linetypeHandle, colorHandle, xDictHandle, color, linetypeScale, lineweight } = head;
  const percent = head.opacity < 0 ? 0 : Math.round(100 - head.opacity / 2.55);
  const handles = [layerHandle, linetypeHandle, colorHandle, xDictHandle];
  return [handle, ...handles, color, linetypeScale, lineweight, head.invisible, percent];
}

function blockFields({ beginHandle, base, path, isExternal, isUnloaded, members }, item) {
  const { basePoint, xRefPath, flags, isUnloaded: unloaded } = item.cadObject.blockEntity;
  const theirs = [item.firstEntityHandle, item.lastEntityHandle, ...item.ownedObjectsHandlers];
  return [
    [beginHandle, base, path, isExternal, isUnloaded, members.first, members.last, ...(members.listed ?? [])],
    [item.beginBlockHandle, vector(basePoint), xRefPath, (flags & 12) > 0, unloaded, ...theirs],
  ];
}

function layerFields({ name, color, off, frozen, unplotted, linetypeHandle }, { cadObject: layer, lineTypeHandle }) {
  return [
    [name, color, off, frozen, unplotted, linetypeHandle],
    [layer.name, colorOf(layer.color), !layer.isOn, (layer.flags & 1) > 0, !layer.plotFlag, lineTypeHandle],
  ];
}

/** `differences` should be empty. `direct` counts the entities that were decoded directly, by type. */
export function compareDecoders(bytes, { atMostOfAType = Infinity } = {}) {
  const database = new Database(openContainer(bytes));
  const tables = new Tables(database);
  const differences = [];
  const direct = {};
  const seen = new Map();
  const compare = (what, ours, theirs) => {
    if (!isDeepStrictEqual(plain(ours), plain(theirs))) differences.push({ what, ours, theirs });
  };
  for (const handle of database.container.offsets.all()) {
    const type = database.streams.open(handle);
    if (seen.set(type, (seen.get(type) ?? 0) + 1).get(type) > atMostOfAType) continue;
    const item = database.read(handle);
    if (!item) continue;
    const what = `${item.typeName} ${handle}`;
    if (item.entries) compare(what, [...database.dictionary(handle)], [...item.entries]);
    if (item.cadObject instanceof acad.Block) compare(what, database.blockName(handle), item.cadObject.name);
    if (item.cadObject instanceof acad.BlockRecord) compare(what, ...blockFields(database.blockRecord(handle), item));
    if (item.cadObject instanceof acad.Layer) compare(what, ...layerFields(database.layer(handle), item));
    if (!item.head) continue;
    compare(`${what}: head`, headFields(item.head), commonFields(item));
    const numbers = (values) => values.filter((value) => typeof value === 'number');
    if (database.container.release >= 2007) {
      const ours = database.allExtendedData(item.head).flatMap(({ values }) => values);
      const theirs = [...item.eDataTemplate.values()].flat();
      const isReal = ({ code }) => code >= 1040;
      compare(`${what}: extended data`, ours.length, theirs.length);
      compare(
        what,
        numbers(ours.filter(isReal).map(({ value }) => value)),
        theirs.filter(isReal).map(({ value }) => value),
      );
    }
    const decoded = readDirectly(handle, tables);
    if (!decoded) continue;
    direct[item.typeName] = (direct[item.typeName] ?? 0) + 1;
    compare(what, decoded.entity, entityOf(item, tables));
  }
  return { differences, direct };
}
