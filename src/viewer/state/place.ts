/** All that the address bar holds. Picture options have the names that the API gives them. */
import { computed, signal } from '@preact/signals';
import { PROJECTIONS, type Projection } from '../../scene/sheet.js';
import { COLOR_MODES, type ColorMode } from '../../view/options.js';

/** The sheet coordinates of the middle of the map, and its zoom. */
export type Position = readonly [x: number, y: number, zoom: number];

export interface Place {
  /** Its id, plain or signed. */
  readonly drawing?: string;
  /** Asked for by name, so it shows even if there is only one drawing. */
  readonly gallery?: boolean;
  readonly sheet: number;
  /** Absent while the whole view is fitted. */
  readonly at?: Position;
  readonly projection?: Projection;
  readonly view?: string;
  readonly background?: 'light' | 'dark';
  readonly colors?: ColorMode;
  readonly lineweights?: 'on' | 'off';
  readonly layers?: readonly string[];
  readonly show?: readonly string[];
  readonly hide?: readonly string[];
  /** An older revision, as `id:sheet`. */
  readonly compare?: string;
}

/** What the page was opened with and keeps throughout. */
const opening = new URLSearchParams(location.search);
export const isEmbedded: boolean = opening.has('embed');
/** It was opened with a signed id, so the visitor may see this drawing and no other. */
export const isSigned: boolean = opening.get('drawing')?.includes('.') ?? false;

export const place = signal<Place>(readPlace());
addEventListener('popstate', () => (place.value = readPlace()));

/** One field, for those who need not hear of the others. */
export const placeField = <Key extends keyof Place>(key: Key): { readonly value: Place[Key] } =>
  computed(() => place.value[key]);

/** Goes somewhere that Back returns from. */
export function go(next: Place): void {
  history.pushState(null, '', addressOf(next));
  place.value = next;
}

/** Changes the present place, with no new step in the history. */
export function adjust(change: Partial<Place>): void {
  place.value = { ...place.peek(), ...change };
  try {
    history.replaceState(null, '', addressOf(place.peek()));
  } catch {
    // Safari limits how often the address may change. The next change catches up.
  }
}

export const GALLERY: Place = { gallery: true, sheet: 0 };

export function queryOf({ gallery, sheet, at, layers, show, hide, ...plain }: Partial<Place>): URLSearchParams {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries({ drawing: plain.drawing, sheet: sheet || undefined, ...plain, at })) {
    if (value !== undefined) query.set(name, String(value));
  }
  for (const [name, names] of Object.entries({ layers: layers?.length === 0 ? [''] : layers, show, hide })) {
    for (const layer of names ?? []) query.append(name, layer);
  }
  if (gallery) query.set('gallery', '1');
  return query;
}

export function addressOf(target: Place, embed: boolean = isEmbedded): string {
  const url = new URL(location.pathname, location.origin);
  const query = new URLSearchParams([...queryOf(target), ...(embed ? [['embed', '1']] : [])]);
  url.search = String(query).replaceAll('%2C', ',').replaceAll('%3A', ':');
  return url.href;
}

function readPlace(): Place {
  const query = new URLSearchParams(location.search);
  const oneOf = <T extends string>(name: string, values: readonly T[]): T | undefined =>
    values.find((value) => value === query.get(name));
  const list = (name: string): string[] | undefined =>
    query.has(name) ? query.getAll(name).filter(Boolean) : undefined;
  const [x, y, zoom] = query.get('at')?.split(',').map(Number) ?? [];
  return {
    drawing: query.get('drawing') || undefined,
    gallery: query.has('gallery'),
    sheet: Math.max(0, parseInt(query.get('sheet') ?? '') || 0),
    at: [x, y, zoom].every(Number.isFinite) ? [x, y, zoom] : undefined,
    projection: oneOf('projection', PROJECTIONS),
    view: query.get('view') || undefined,
    background: oneOf('background', ['light', 'dark']),
    colors: oneOf('colors', COLOR_MODES),
    lineweights: oneOf('lineweights', ['on', 'off']),
    layers: list('layers'),
    show: list('show'),
    hide: list('hide'),
    compare: query.get('compare') || undefined,
  };
}
