import { CadtileError } from '../scene/errors.js';
import type { Scene } from '../scene/scene.js';
import type { Style } from '../scene/style.js';
import type { PictureOptions } from '../view/options.js';

/** 1 for each of the scene's layers that shows. A name is matched exactly, else in any letter case. */
export function visibleLayers(scene: Pick<Scene, 'layers'>, { layers: only, show, hide }: PictureOptions): Uint8Array {
  const { layers } = scene;
  const visible = new Uint8Array(layers.length);
  if (!only) for (let id = 0; id < layers.length; id++) visible[id] = layers[id].visible ? 1 : 0;
  if (!only && !show && !hide) return visible;
  const ids = new Map(layers.map(({ name }, id) => [name.toLowerCase(), id]));
  layers.forEach(({ name }, id) => ids.set(name, id));
  const set = (option: string, names: readonly string[] = [], value: number): void => {
    for (const name of names) {
      const id = ids.get(name) ?? ids.get(name.toLowerCase());
      if (id === undefined) throw new CadtileError('bad-option', `${option}: the drawing has no layer named "${name}"`);
      visible[id] = value;
    }
  };
  set('layers', only, 1);
  set('show', show, 1);
  set('hide', hide, 0);
  return visible;
}

/** Whether a style's layers let it show. Says nothing of `hidden`. */
export function layersShow({ layer, outerLayers }: Style, visible: Uint8Array): boolean {
  return (layer === undefined || visible[layer] === 1) && (outerLayers?.every((id) => visible[id] === 1) ?? true);
}

/** The layers that show inside an instance. */
export function layersInside({ frozenLayers }: Style, visible: Uint8Array): Uint8Array {
  if (!frozenLayers?.length) return visible;
  const inside = visible.slice();
  for (const id of frozenLayers) inside[id] = 0;
  return inside;
}
