import { computed } from '@preact/signals';
import { open } from './drawing.js';
import { adjust, place } from './place.js';

/** The names of the open sheet's layers that show. */
export const shownLayers = computed((): ReadonlySet<string> => {
  const [only, show, hide] = [place.value.layers, place.value.show, place.value.hide].map(
    (list) => list && new Set(list),
  );
  const shown = open.value?.sheet.layers.filter(
    ({ name, visible }) => ((only ? only.has(name) : visible) || show?.has(name)) && !hide?.has(name),
  );
  return new Set(shown?.map(({ name }) => name));
});

/** Records a choice in whichever way is shorter: as changes to the file's own, or as a list of all that show. */
export function showOnly(names: ReadonlySet<string>): void {
  const layers = open.peek()?.sheet.layers ?? [];
  const here = new Set(layers.map(({ name }) => name));
  const changes = (key: 'show' | 'hide'): string[] => [
    ...(place.peek()[key] ?? []).filter((name) => !here.has(name)),
    ...layers
      .filter(({ name, visible }) => names.has(name) !== visible && visible === (key === 'hide'))
      .map(({ name }) => name),
  ];
  const [show, hide] = [changes('show'), changes('hide')];
  if (show.length + hide.length <= Math.max(names.size, 1)) adjust({ layers: undefined, show, hide });
  else adjust({ layers: [...names], show: undefined, hide: undefined });
}

export function setLayers(names: readonly string[], shown: boolean): void {
  const next = new Set(shownLayers.peek());
  for (const name of names) next[shown ? 'add' : 'delete'](name);
  showOnly(next);
}

export function resetLayers(): void {
  adjust({ layers: undefined, show: undefined, hide: undefined });
}

export function isIsolated(name: string): boolean {
  return shownLayers.value.size === 1 && shownLayers.value.has(name);
}

let beforeIsolating: ReadonlySet<string> | undefined;

/** Shows one layer alone; a second time, brings the others back. */
export function toggleIsolation(name: string): void {
  const shown = shownLayers.peek();
  if (!isIsolated(name)) {
    if (shown.size > 1) beforeIsolating = shown;
    showOnly(new Set([name]));
  } else if (beforeIsolating?.has(name)) showOnly(beforeIsolating);
  else resetLayers();
}
