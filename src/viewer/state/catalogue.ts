import { signal } from '@preact/signals';
import type { Description } from '../../service/description.js';
import { drawingPath, reasonOf, request, requestJson } from './api.js';
import type { Loaded } from './resource.js';

export const catalogue = signal<Loaded<readonly Description[]>>({});

/** Reads every page, and shows each as it comes unless an earlier list is showing. */
export async function loadCatalogue(): Promise<void> {
  const { loading, value: earlier } = catalogue.peek();
  if (loading) return;
  catalogue.value = { value: earlier, loading: true };
  try {
    const drawings: Description[] = [];
    for (let cursor: string | null = ''; cursor !== null;) {
      const query: Record<string, string> = cursor ? { cursor } : {};
      const page = await requestJson<{ drawings: Description[]; next: string | null }>('v1/drawings', { query });
      drawings.push(...page.drawings);
      cursor = page.next;
      if (cursor === null || !earlier) catalogue.value = { value: byName(drawings), loading: cursor !== null };
    }
  } catch (error) {
    catalogue.value = { error: reasonOf(error) };
  }
}

export function addToCatalogue(drawing: Description): void {
  change((drawings) => byName([...drawings.filter(({ id }) => id !== drawing.id), drawing]));
}

export async function deleteDrawing(doomed: string): Promise<void> {
  await request(drawingPath(doomed), { method: 'DELETE', writes: true });
  change((drawings) => drawings.filter(({ id }) => id !== doomed));
}

function change(edit: (drawings: readonly Description[]) => Description[]): void {
  catalogue.value = { ...catalogue.peek(), value: edit(catalogue.peek().value ?? []) };
}

const collator = new Intl.Collator(undefined, { numeric: true });

export const byName = <T extends { readonly name: string }>(things: readonly T[]): T[] =>
  things.toSorted((a, b) => collator.compare(a.name, b.name));

export const nameHolds = (name: string, filter: string): boolean =>
  name.toLowerCase().includes(filter.trim().toLowerCase());
