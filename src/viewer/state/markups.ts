/** The open sheet's markups. A change shows at once, and changes reach the server one after another. */
import { computed, signal } from '@preact/signals';
import type { Markup, MarkupContent } from '../../markups/markup.js';
import type { Carried } from '../../service/markups.js';
import { counted } from '../quantities.js';
import { RequestError, drawingPath, reasonOf, request, requestJson, sendJson } from './api.js';
import { open, panel } from './drawing.js';
import { notify } from './notice.js';
import { loadUnits } from './units.js';

const REFRESH_MS = 10_000;
const MAX_CONFLICTS = 3;
const MAX_UNDO = 100;
/** A proxy's timeout or rate limit says nothing against the markup. */
const PASSING_REFUSALS = [408, 429];

/** Makes a change, and gives the step that takes it back: none if someone else has deleted its markup. */
type Step = () => Step | undefined;

const url = computed(() => open.value && `${open.value.path}/markups`);

/** One that was made here keeps the id that this page gave it. */
export const markups = signal<readonly Markup[]>([]);
/** The last of each is the next to be taken. */
export const undoSteps = signal<readonly Step[]>([]);
export const redoSteps = signal<readonly Step[]>([]);
/** How many changes the server does not have yet. */
export const unsaved = signal(0);
/** Why saving has stopped, until it is tried again. */
export const stoppage = signal<{ readonly reason: string; readonly retry: () => void } | undefined>(undefined);

const serverIds = new Map<string, string>();
let queue: Promise<void> = Promise.resolve();
let changes = 0;

export function addMarkup(content: MarkupContent): string {
  const id = `new-${changes}`;
  undoneBy(insert({ ...content, id, author: '', created: new Date().toISOString() }));
  return id;
}

export const editMarkup = (id: string, change: Partial<MarkupContent>): void => undoneBy(patch(id, change));
export const deleteMarkup = (id: string): void => undoneBy(erase(id));
export const undo = (): void => takeStep(undoSteps, redoSteps);
export const redo = (): void => takeStep(redoSteps, undoSteps);

export async function bringMarkupsFrom(from: string, to: string): Promise<void> {
  const options = { method: 'POST', writes: true, query: { from } } as const;
  const { copied, leftBehind } = await requestJson<Carried>(`${drawingPath(to)}/markups`, options);
  const rest = leftBehind > 0 ? ` ${counted(leftBehind, 'markup')} had no sheet to go to.` : '';
  notify((copied > 0 ? `Brought ${counted(copied, 'markup')} along.` : 'There were no more markups to bring.') + rest);
  await Promise.all([loadMarkups(), loadUnits()]);
}

const find = (id: string): Markup | undefined => markups.peek().find((markup) => markup.id === id);
const urlOf = (list: string, id: string): string => `${list}/${serverIds.get(id) ?? id}`;

function undoneBy(step: Step | undefined): void {
  if (!step) return;
  undoSteps.value = [...undoSteps.peek().slice(1 - MAX_UNDO), step];
  redoSteps.value = [];
}

function takeStep(from: typeof undoSteps, to: typeof undoSteps): void {
  const step = from.peek().at(-1);
  from.value = from.peek().slice(0, -1);
  const back = step?.();
  if (back) to.value = [...to.peek(), back];
  else if (step) notify('Someone else has deleted that markup.');
}

function forgetSteps(): void {
  undoSteps.value = redoSteps.value = [];
}

function insert(markup: Markup): Step {
  markups.value = [...markups.peek(), markup];
  save(async (list) => {
    serverIds.set(markup.id, (await sendJson<Markup>('POST', list, markup)).id);
  });
  return () => erase(markup.id);
}

function erase(id: string): Step | undefined {
  const before = find(id);
  if (!before) return undefined;
  markups.value = markups.peek().filter((markup) => markup !== before);
  save((list) => request(urlOf(list, id), { method: 'DELETE', writes: true }));
  return () => insert(before);
}

/** Changes those fields alone, so that moving a markup does not undo the note that someone else has just written. */
function patch(id: string, change: Partial<MarkupContent>): Step | undefined {
  const before = find(id);
  if (!before) return undefined;
  markups.value = markups.peek().map((markup) => (markup.id === id ? { ...markup, ...change } : markup));
  save(async (list) => {
    for (let conflicts = 0; ; conflicts++) {
      const reply = await request(urlOf(list, id));
      // A proxy that compresses makes the tag weak.
      const etag = reply.headers.get('etag')?.replace(/^W\//, '');
      try {
        return await sendJson('PUT', urlOf(list, id), { ...((await reply.json()) as Markup), ...change }, etag);
      } catch (error) {
        if (!(error instanceof RequestError && error.status === 412) || conflicts === MAX_CONFLICTS) throw error;
      }
    }
  });
  const fields = Object.keys(change) as (keyof MarkupContent)[];
  return () => patch(id, Object.fromEntries(fields.map((field) => [field, before[field]])));
}

/** A refused change is taken back. One that did not get through waits, with all after it, to be tried again. */
function save(send: (list: string) => Promise<unknown>): void {
  const list = url.peek() ?? '';
  changes++;
  unsaved.value++;
  const attempt = (): Promise<unknown> =>
    send(list).catch(async (error: unknown) => {
      const reason = reasonOf(error);
      notify(`The markup was not saved. ${reason}`);
      const status = error instanceof RequestError ? error.status : 0;
      if (status >= 400 && status < 500 && !PASSING_REFUSALS.includes(status)) return forgetSteps();
      await new Promise<void>((retry) => (stoppage.value = { reason, retry }));
      stoppage.value = undefined;
      return attempt();
    });
  queue = queue.then(attempt).then(() => {
    if (--unsaved.value === 0) loadMarkups().catch(() => undefined);
  });
}

async function loadMarkups(): Promise<void> {
  const [from, seen] = [url.peek(), changes];
  if (!from || unsaved.peek() > 0) return;
  const loaded = await requestJson<{ markups: Markup[] }>(from);
  if (from !== url.peek() || seen !== changes) return;
  const ownIds = new Map([...serverIds].map(([own, server]) => [server, own]));
  markups.value = loaded.markups.map((markup) => ({ ...markup, id: ownIds.get(markup.id) ?? markup.id }));
}

/** Takes in what others have done. After a failure it waits for the user, so that it cannot keep asking for a token. */
let refreshes = true;
function refresh(): void {
  if (document.hidden || !refreshes) return;
  Promise.all([loadMarkups(), loadUnits()]).catch(() => (refreshes = false));
}

url.subscribe(() => {
  forgetSteps();
  markups.value = [];
  loadMarkups().catch((error: unknown) => notify(reasonOf(error)));
});
panel.subscribe((name) => {
  if (name !== 'markups' && name !== 'measure') return;
  refreshes = true;
  refresh();
});
setInterval(() => panel.peek() === 'markups' && refresh(), REFRESH_MS);
document.addEventListener('visibilitychange', refresh);
addEventListener('online', () => stoppage.peek()?.retry());
addEventListener('beforeunload', (event) => unsaved.peek() > 0 && event.preventDefault());
