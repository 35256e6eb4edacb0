import { batch, computed, signal } from '@preact/signals';
import { intersectBox, type Box } from '../../geometry/box.js';
import { modelUnitsOf } from '../../measure/measuring.js';
import { PAPERS, parseScale } from '../../options/paper.js';
import { setUpPage, type PageSetup, type PaperOptions } from '../../query/page-setup.js';
import { sheetMap } from '../map/sheet-map.js';
import { drawingPath, reasonOf } from './api.js';
import { open, panel, pictureQuery, viewBox, type OpenSheet } from './drawing.js';
import { place, type Position } from './place.js';
import { fileStem, mayHaveMarkups, saveReply, type DownloadArea } from './share.js';
import { chosenUnits, unitsAreOwn } from './units.js';

export interface PrintChoices {
  readonly area: DownloadArea;
  readonly paper: string;
  readonly orientation?: PaperOptions['orientation'];
  readonly scale: string;
  /** Empty for the sheet's own, and `legible` for that with pale colours deepened. */
  readonly plotStyle: string;
  readonly markups: boolean;
  readonly comparison: boolean;
  readonly caption: boolean;
}

/** Millimetres by which a sheet may be larger than the paper that it was made for. */
const PAPER_SLACK = 1;

export const PAPER_NAMES = Object.keys(PAPERS);
export const SCALES = [
  ...[1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000, 2000, 5000].map((ratio) => `1:${ratio}`),
  ...['3', '1 1/2', '1', '3/4', '1/2', '3/8', '1/4', '3/16', '1/8', '1/16'].map((inches) => `${inches}"=1'`),
  ...[10, 20, 30, 40, 50, 100].map((feet) => `1"=${feet}'`),
].filter(parseScale);

export const choices = signal<PrintChoices>({
  area: 'sheet',
  paper: /-(US|CA|MX)$/.test(navigator.language) ? 'Tabloid' : 'A3',
  scale: 'fit',
  plotStyle: '',
  markups: true,
  comparison: true,
  caption: false,
});

/** What the page is centred on, once it has been dragged or set to the view. The map may move on without it. */
const chosenView = signal<Box | undefined>(undefined);

/** Where the user was before the map moved to show a page, and that page. */
let left: { readonly view: Box; readonly at: Position | undefined; readonly forPage: Box } | undefined;

/** Undefined once the user has moved the map. */
const stillLeft = (): typeof left => (left && sheetMap.encloses(left.forPage) ? left : undefined);
const usersView = (): Box => stillLeft()?.view ?? sheetMap.visibleBox();

/** As the panel opens: someone who has zoomed in on a part most likely wants that part. */
function start(): void {
  const { area } = choices.peek();
  const here = open.peek();
  if (!here) return;
  const whole = viewBox(here.sheet, place.peek().view);
  const isWhole = !place.peek().at || String(intersectBox(whole, usersView())) === String(whole);
  choose({ area: area === 'all' && here.drawing.sheets.length > 1 ? 'all' : isWhole ? 'sheet' : 'view' });
}

/** As the panel closes, the map goes back. It waits for the room that the panel leaves. */
function finish(): void {
  const [before, here] = [stillLeft(), open.peek()];
  left = undefined;
  if (before) requestAnimationFrame(() => open.peek() === here && sheetMap.returnTo(before.at));
}

export function choose(change: Partial<PrintChoices>): void {
  batch(() => {
    if (change.area) chosenView.value = change.area === 'view' ? usersView() : undefined;
    choices.value = { ...choices.peek(), ...(change.scale === 'actual' && paperOfSheet()), ...change };
  });
}

/** The smallest that holds the open sheet at its own size. */
function paperOfSheet(): Pick<PrintChoices, 'paper' | 'orientation'> | undefined {
  const { view: box = [0, 0, 0, 0], unitsPerMm = 1 } = open.peek()?.sheet ?? {};
  const sides = [box[2] - box[0], box[3] - box[1]].map((side) => side / unitsPerMm - PAPER_SLACK);
  const [smallest] = Object.entries(PAPERS)
    .filter(([, size]) => Math.min(...size) >= Math.min(...sides) && Math.max(...size) >= Math.max(...sides))
    .sort(([, a], [, b]) => a[0] * a[1] - b[0] * b[1]);
  return smallest && { paper: smallest[0], orientation: undefined };
}

/** Moves the map so that the page's outline is in sight. */
export function showPage(): void {
  const setup = page.peek();
  if (typeof setup !== 'object') return;
  left = { view: sheetMap.visibleBox(), at: place.peek().at, ...stillLeft(), forPage: setup.page };
  sheetMap.enclose(setup.page);
}

const view = computed(() => chosenView.value ?? (open.value && viewBox(open.value.sheet, place.value.view)));

const paperOptions = computed((): PaperOptions => {
  const { paper, orientation, scale } = choices.value;
  const modelUnits = open.value && modelUnitsOf(open.value.sheet, chosenUnits.value);
  // A sheet at its own size has its own margins.
  return { paper, orientation, scale, modelUnits, margin: scale === 'actual' ? 0 : undefined };
});

/** Where the page lies on the open sheet, or why it cannot be said. */
export const page = computed((): PageSetup | string | undefined => {
  try {
    return open.value && view.value && setUpPage(open.value.sheet, view.value, paperOptions.value);
  } catch (error) {
    return /modelUnits/.test(reasonOf(error))
      ? 'The drawing states no units. Set them under Measure, or choose Fit.'
      : reasonOf(error);
  }
});

/** In sheet units. */
export function movePage(x: number, y: number): void {
  const box = view.peek();
  if (!box) return;
  chosenView.value = [box[0] + x, box[1] + y, box[2] + x, box[3] + y];
  choices.value = { ...choices.peek(), area: 'view' };
}

export function print(here: OpenSheet): Promise<void> {
  const { area, plotStyle, markups, comparison, caption } = choices.peek();
  const query = pictureQuery({
    projection: undefined,
    ...(!comparison && { compare: undefined }),
    ...(area === 'all' && { view: undefined }),
  });
  const own = {
    ...paperOptions.peek(),
    // The server has each sheet's own.
    ...(area === 'all' && !unitsAreOwn.peek() && { modelUnits: undefined }),
    background: 'white',
    ...(plotStyle === 'legible' ? { colors: plotStyle } : { plotStyle }),
    markups: markups && mayHaveMarkups(area) && 'on',
    view: chosenView.peek(),
    caption: caption && here.drawing.name,
  };
  for (const [name, value] of Object.entries(own)) if (value || value === 0) query.set(name, String(value));
  return saveReply(
    `${area === 'all' ? drawingPath(here.id) : here.path}/export.pdf`,
    query,
    `${fileStem(here, area)}.pdf`,
  );
}

open.subscribe((here) => {
  chosenView.value = left = undefined;
  const { area, scale } = choices.peek();
  choose({
    ...(area === 'view' && { area: 'sheet' }),
    ...(scale === 'actual' && { scale: here?.sheet.unitsPerMm ? 'actual' : 'fit' }),
  });
});
panel.subscribe((name) => (name === 'print' ? start() : finish()));
