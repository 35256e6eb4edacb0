/** The open drawing, and what follows from it and the place. */
import { computed, signal } from '@preact/signals';
import type { Box } from '../../geometry/box.js';
import { counterpartOf } from '../../query/compare/counterpart.js';
import type { Description, SheetDescription } from '../../service/description.js';
import { drawingPath, requestJson, sheetPath } from './api.js';
import { nameOf, openDocument, plainId, usableId } from './documents.js';
import { go, place, placeField, plainOptionsOf, queryOf, type Place } from './place.js';
import { resource } from './resource.js';

export const BACKGROUNDS = { light: '#ffffff', dark: '#1b1f26' } as const;

const sheetIndex = placeField('sheet');

const drawingId = computed(() => {
  const { drawing, document, revision } = place.value;
  if (!document) return drawing;
  const newest = openDocument.value.value?.id;
  return newest && usableId(revision ?? newest);
});

export const description = resource(
  () => (drawingId.value ? { id: drawingId.value, path: place.value.document } : undefined),
  async ({ id, path }, signal): Promise<Description> => {
    const drawing = await requestJson<Description>(drawingPath(id), { signal });
    return path ? { ...drawing, name: nameOf(path) } : drawing;
  },
);

/** What the open drawing is compared with. */
export const older = computed(() => {
  const [id, sheet] = place.value.compare?.split(':') ?? [];
  return id ? { id: usableId(id), sheet: Number(sheet ?? open.value?.sheet.index) } : undefined;
});

export interface OpenSheet {
  readonly drawing: Description;
  readonly sheet: SheetDescription;
  /** As routes are to be given it, with any signature. */
  readonly id: string;
  /** Of the sheet's routes. */
  readonly path: string;
}

export const open = computed((): OpenSheet | undefined => {
  const drawing = description.value.value;
  const sheet = drawing?.sheets[Math.min(sheetIndex.value ?? drawing.openingSheet, drawing.sheets.length - 1)];
  const id = drawingId.value ?? '';
  return drawing && sheet && { drawing, sheet, id, path: sheetPath(id, sheet.index) };
});

export const olderDescription = resource(
  () => open.value && older.value?.id,
  (id, signal) => requestJson<Description>(drawingPath(id), { signal }),
);

export type PanelName =
  | 'sheets'
  | 'find'
  | 'layers'
  | 'display'
  | 'measure'
  | 'markups'
  | 'compare'
  | 'print'
  | 'download'
  | 'share'
  | 'warnings';
export const panel = signal<PanelName | undefined>(undefined);

/** The colour of the paper as it is shown. */
export const paper = computed(() => {
  const { background } = place.value;
  return background ? BACKGROUNDS[background] : (open.value?.sheet.background ?? BACKGROUNDS.light);
});

/** The layer options that apply to a sheet. Choices are kept from sheet to sheet, which may not have those layers. */
export function layerQuery(sheet: SheetDescription): string {
  const { layers, show, hide } = place.value;
  const names = new Set(sheet.layers.map(({ name }) => name));
  const here = (list?: readonly string[]): string[] | undefined => list?.filter((name) => names.has(name));
  return String(queryOf({ layers: here(layers), show: here(show), hide: here(hide) }));
}

/** The picture options of the open sheet, with any changes. */
export function pictureQuery(change: Partial<Place> = {}): URLSearchParams {
  const changed = { ...place.value, ...change };
  const { background } = changed;
  const compare = changed.compare?.replace(/^[^:]+/, usableId);
  const layers = new URLSearchParams(open.value && layerQuery(open.value.sheet));
  const query = new URLSearchParams([...queryOf({ ...plainOptionsOf(changed), compare }), ...layers]);
  if (background) query.set('background', BACKGROUNDS[background]);
  return query;
}

/** DXF and DWG are drawn on black, so their yellow and cyan hardly show on paper. */
export const usualColors = ({ format }: Description): NonNullable<Place['colors']> =>
  format === 'dxf' || format === 'dwg' ? 'legible' : 'original';

/** `pictureQuery` for what is on the screen. Files keep their true colours unless others were chosen. */
export function screenQuery(): URLSearchParams {
  const usual = open.value && usualColors(open.value.drawing);
  return pictureQuery({ colors: place.value.colors ?? (usual === 'original' ? undefined : usual) });
}

/** The box that the tile grid is laid over. */
export function viewBox(sheet: SheetDescription, view: string | undefined): Box {
  const [minX, minY, maxX, maxY] = view?.split(',').map(Number) ?? [];
  if (minX < maxX && minY < maxY) return [minX, minY, maxX, maxY];
  return sheet.namedViews.find(({ name }) => name === view)?.view ?? sheet.view;
}

export const coverOf = ({ sheets, openingSheet }: Description): SheetDescription => sheets[openingSheet];

export const placeOf = (drawing: Description): Place => ({
  drawing: drawing.id,
  sheet: drawing.openingSheet || undefined,
});

/** Where the user would be on another sheet. A view and an isolated layer stay behind; a comparison follows if it can. */
export function placeOnSheet(sheet: number): Place {
  const { drawing } = open.peek() ?? {};
  const [other, otherId] = [olderDescription.value.value, place.peek().compare?.split(':')[0] ?? ''];
  const counterpart =
    drawing && other && plainId(otherId) !== drawing.id
      ? counterpartOf(drawing.sheets[sheet], other.sheets)
      : undefined;
  const compare = counterpart && `${otherId}:${counterpart.index}`;
  return {
    ...place.peek(),
    sheet: sheet || drawing?.openingSheet ? sheet : undefined,
    at: undefined,
    view: undefined,
    layers: undefined,
    compare,
  };
}

export function goToSheet(index: number): void {
  const { drawing, sheet } = open.peek() ?? {};
  if (drawing?.sheets[index] && index !== sheet?.index) go(placeOnSheet(index));
}
