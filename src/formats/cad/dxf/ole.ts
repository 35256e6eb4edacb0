import { indexOfWord } from '../../../base/bytes.js';
import type { OleFrame, Vector } from '../model/entities.js';
import { cornersIn } from '../model/ole.js';
import type { Traits } from '../model/traits.js';
import type { Group } from './group.js';
import type { TagReader } from './tag-reader.js';

/** Where its type's name is in the file, since it need have no handle. */
const idOf = (group: Group): number => group.values[group.indexOf(0)];

/** The data of every OLE entity, found without walking the others. */
export function* oleObjectsIn(source: TagReader): Generator<[number, Uint8Array]> {
  const tags = source.restarted();
  const { group } = tags;
  const { bytes } = tags.strings;
  const LOOK_BACK = 32;
  for (let at = 0; (at = indexOfWord(bytes, 'FRAME', 'M', at + 1)) > 0;) {
    const from = Math.max(0, at - LOOK_BACK);
    const tag = /(?:(?<=[\r\n])[ \t]*0+[ \t]*[\r\n]+[ \t]*|\0\0)OLE2?$/.exec(bytes.toString('latin1', from, at));
    if (!tag || !tags.readAt(from + tag.index)) continue;
    at = Math.max(at, tags.position - 1);
    if (/^OLE2?FRAME$/.test(group.type)) yield [idOf(group), tags.data(dataTagsOf(group))];
  }
}

export function readOleFrame(tags: TagReader, traits: Traits): OleFrame {
  const { group } = tags;
  const TAGS_WITH_CORNERS = 8;
  // Only the corners in the data can be turned.
  const corners = cornersIn(tags.data(dataTagsOf(group).slice(0, TAGS_WITH_CORNERS))) ?? levelCorners(group);
  return { type: 'ole', traits, object: idOf(group), corners };
}

/** Those before the length are proxy graphics. */
function dataTagsOf(group: Group): number[] {
  return group.all(310).filter((index) => index > group.indexOf(90));
}

function levelCorners(group: Group): OleFrame['corners'] {
  const [topLeft, bottomRight] = [group.optionalVector(10), group.optionalVector(11)];
  if (!topLeft || !bottomRight) return undefined;
  const bottomLeft: Vector = [topLeft[0], bottomRight[1], bottomRight[2]];
  return [topLeft, bottomLeft, bottomRight];
}
