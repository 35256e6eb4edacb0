import { signal } from '@preact/signals';
import { sheetMap } from './map/sheet-map.js';
import { goToSheet, open, panel, type PanelName } from './state/drawing.js';
import { inspection } from './state/inspect.js';
import { deleteSelected, isMarking, letGo } from './state/marking.js';
import { redo, undo } from './state/markups.js';
import { clearMeasurement, isMeasuring, undoVertex, vertices } from './state/measure.js';
import { isEmbedded, isViewOnly } from './state/place.js';

export const showsShortcuts = signal(false);

export const SHORTCUTS: readonly (readonly [keys: readonly string[], action: string])[] = [
  [['←', '↑', '→', '↓'], 'Pan; with Shift, finely'],
  [['+', '−'], 'Zoom'],
  [['0'], 'Fit the sheet'],
  [['Z'], 'Zoom to a box, as does a drag with Shift'],
  [['Page Up', 'Page Down'], 'Previous and next sheet'],
  [['/'], 'Find text'],
  [['L'], 'Layers'],
  [['M'], 'Measure'],
  [['K'], 'Markups'],
  [['Delete'], 'Delete the selected markup'],
  [['Ctrl+Z'], 'Undo a change of markups'],
  [['Ctrl+Y', 'Ctrl+Shift+Z'], 'Redo it'],
  [['Ctrl+P'], 'Print'],
  [['Enter'], 'Pick or measure at the middle'],
  [['Backspace'], 'Take back the last point'],
  [['Esc'], 'Clear, then close'],
];

export function togglePanel(name: PanelName): void {
  panel.value = panel.peek() === name ? undefined : name;
}

function find(): void {
  panel.value = 'find';
  document.querySelector<HTMLInputElement>('.panel input[type=search]')?.select();
}

function escape(): void {
  if (sheetMap.boxZoom.peek()) sheetMap.boxZoom.value = false;
  else if (inspection.peek()) inspection.value = undefined;
  else if (letGo()) return;
  else if (vertices.peek().length > 0 && (isMeasuring.peek() || !panel.peek())) clearMeasurement();
  else panel.value = undefined;
}

const turnSheet = (step: number): void => goToSheet((open.peek()?.sheet.index ?? 0) + step);

const ANYWHERE: Readonly<Partial<Record<string, () => void>>> = {
  '+': () => sheetMap.zoomBy(1),
  '=': () => sheetMap.zoomBy(1),
  '-': () => sheetMap.zoomBy(-1),
  '0': () => sheetMap.fit(),
  z: () => (sheetMap.boxZoom.value = !sheetMap.boxZoom.peek()),
  pageup: () => turnSheet(-1),
  pagedown: () => turnSheet(1),
  '/': find,
  l: () => togglePanel('layers'),
  m: () => togglePanel('measure'),
  k: () => togglePanel('markups'),
  delete: deleteSelected,
  '?': () => (showsShortcuts.value = true),
  backspace: () => (isMeasuring.peek() ? undoVertex() : deleteSelected()),
};

const WITH_CONTROL: Readonly<Partial<Record<string, () => void>>> = {
  f: find,
  p: isEmbedded || isViewOnly ? undefined : () => (panel.value = 'print'),
};

/** Keys that a focused control has its own use for. */
const ON_THE_MAP: Readonly<Partial<Record<string, (pixels: number) => void>>> = {
  arrowleft: (pixels) => sheetMap.panBy(-pixels, 0),
  arrowright: (pixels) => sheetMap.panBy(pixels, 0),
  arrowup: (pixels) => sheetMap.panBy(0, -pixels),
  arrowdown: (pixels) => sheetMap.panBy(0, pixels),
  enter: () => sheetMap.tapMiddle(),
};

export function listenForShortcuts(): void {
  addEventListener('keydown', (event) => {
    const { target, ctrlKey, metaKey, altKey, shiftKey } = event;
    if (!open.peek() || !(target instanceof Element) || document.querySelector('dialog[open]')) return;
    const key = event.key.toLowerCase();
    let action: ((pixels: number) => void) | undefined;
    if (key === 'escape') action = escape;
    else if ((key === 'z' || key === 'y') && (ctrlKey || metaKey) && !altKey) {
      if (isMarking.peek() && !target.matches('textarea')) action = key === 'y' || shiftKey ? redo : undo;
    } else if (ctrlKey || metaKey || altKey) action = altKey ? undefined : WITH_CONTROL[key];
    else if (target.matches('body, .map')) action = ON_THE_MAP[key] ?? ANYWHERE[key];
    else if (!target.matches('select, textarea, input:not([type=checkbox], [type=radio])')) action = ANYWHERE[key];
    if (!action) return;
    event.preventDefault();
    action(shiftKey ? 10 : 120);
  });
}
