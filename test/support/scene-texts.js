import { Kind, kindOf } from '#src/scene/display-list.js';

/** The string of every text primitive on a sheet, with each block's given once. */
export function textsOf(scene, sheetIndex = 0) {
  const texts = [];
  const lists = new Set([scene.sheet(sheetIndex).list]);
  for (const id of lists) {
    const list = scene.list(id);
    for (let i = 0; i < list.count; i++) {
      if (kindOf(list.tags[i]) === Kind.Text) texts.push(scene.textAt(list, i));
      if (kindOf(list.tags[i]) === Kind.Instance) lists.add(list.geometry[list.offsets[i]]);
    }
  }
  return texts;
}
