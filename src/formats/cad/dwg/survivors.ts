// What is left of a list that damage has broken. Each member also names its owner, so a look at every object finds them.
import { cached } from '../../../base/memo.js';
import type { Container } from './container.js';
import { Place, readEntityOwner, readObjectOwner } from './direct/head.js';
import { Type } from './direct/types.js';
import type { ObjectStreams } from './file/object-streams.js';

const [LAST_EARLY_ENTITY, OLE2FRAME, PROXY_ENTITY] = [47, 74, 498];
/** BLOCK, ENDBLK and SEQEND, which are in no list, and the one early type that is no entity. */
const UNLISTED: readonly number[] = [Type.Block, 5, 6, Type.Dictionary];
/** Of blocks, layers, text styles, linetypes, views and viewport settings. */
const TABLE_ENTRIES: readonly number[] = [Type.BlockRecord, Type.Layer, 53, Type.Linetype, 61, 65];

/** The whole entities and table entries of each owner, in the order of their handles. */
export function survivorsOf({ offsets, roots, classes }: Container, streams: ObjectStreams): Map<number, number[]> {
  const laterEntities = new Set([OLE2FRAME, Type.LightweightPolyline, Type.Hatch, PROXY_ENTITY]);
  for (const { classNumber, itemClassId } of classes) if (itemClassId === PROXY_ENTITY) laterEntities.add(classNumber);
  const ownerOf = (type: number): number | null | undefined => {
    if (TABLE_ENTRIES.includes(type)) return readObjectOwner(streams);
    if (UNLISTED.includes(type) || (type > LAST_EARLY_ENTITY && !laterEntities.has(type))) return undefined;
    const owner = readEntityOwner(streams);
    return owner === Place.Model ? roots.model_space : owner === Place.Paper ? roots.paper_space : owner;
  };
  const survivors = new Map<number, number[]>();
  for (const handle of offsets.all()) {
    try {
      const type = streams.open(handle);
      const owner = type && ownerOf(type);
      if (owner) cached(survivors, owner, () => []).push(handle);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  return survivors;
}
