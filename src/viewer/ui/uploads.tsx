import { CircleAlert, FileUp, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { reasonOf } from '../state/api.js';
import { compareWith } from '../state/compare.js';
import { ageOf, folderOf, revisions } from '../state/documents.js';
import { open, panel } from '../state/drawing.js';
import { sourcesOf, type Source } from '../state/dropped.js';
import { notify } from '../state/notice.js';
import { galleryAt, go, place, showsDrawing } from '../state/place.js';
import { upload, uploads, type Upload } from '../state/uploads.js';
import { IconButton } from './controls.js';

/** Changes when the user goes to another drawing or folder. */
function subject(): string {
  const { drawing, document, revision, folder } = place.peek();
  return JSON.stringify([drawing, document, revision, folder]);
}

/** A single file opens when it is ready, unless the user has moved on. Several are shown in the gallery. */
export async function addFiles(files: readonly Source[]): Promise<void> {
  const folder = place.peek().folder ?? folderOf(place.peek().document ?? '');
  if (files.length > 1 && showsDrawing.peek()) go(galleryAt(folder));
  const from = subject();
  const compared = panel.peek() === 'compare' ? open.peek() : undefined;
  const [uploaded] = await Promise.all(files.map((file) => upload(file, compared ? {} : { folder })));
  if (!uploaded || files.length > 1 || subject() !== from) return;
  if (!compared) return go(uploaded.place);
  const since = (revisions.peek()[ageOf(compared.id)] ?? compared.drawing).uploaded;
  const isNewer = since !== undefined && uploaded.saved > Date.parse(since);
  await compareWith(uploaded.id, isNewer).catch((error: unknown) => notify(reasonOf(error)));
}

/** Opens the new revision, compared with the one that was open. */
export async function addRevision(file: File, path: string): Promise<void> {
  const [from, before] = [subject(), open.peek()];
  const uploaded = await upload(file, { path });
  if (!uploaded || !before || subject() !== from || uploaded.id === before.id) return;
  go({ ...place.peek(), revision: undefined, compare: `${before.id}:${before.sheet.index}` });
}

/** Takes files dropped anywhere on the page. */
export function DropTarget(): JSX.Element | null {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const controller = new AbortController();
    const on = (type: 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent) => void): void => {
      const ifFiles = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle(event);
      };
      addEventListener(type, ifFiles, { signal: controller.signal });
    };
    on('dragover', () => setOver(true));
    on('dragleave', ({ relatedTarget }) => setOver(relatedTarget !== null));
    on('drop', ({ dataTransfer }) => {
      setOver(false);
      if (dataTransfer) void addFiles(sourcesOf(dataTransfer));
    });
    return () => controller.abort();
  }, []);
  if (!isOver) return null;
  return (
    <div class="drop">
      <FileUp />
      {showsDrawing.value && panel.value === 'compare' ? 'Drop to compare' : 'Drop to add'}
    </div>
  );
}

function RootChoice({ roots, choose }: NonNullable<Upload['choice']>): JSX.Element {
  const [root, setRoot] = useState(roots[0]);
  return (
    <div class="row roots">
      <label class="field grow">
        Several drawings. Which one?
        <select value={root} onChange={(event) => setRoot(event.currentTarget.value)}>
          {roots.map((path) => (
            <option value={path}>{path}</option>
          ))}
        </select>
      </label>
      <button type="button" class="button primary" onClick={() => choose(root)}>
        Open
      </button>
    </div>
  );
}

export function UploadList(): JSX.Element {
  return (
    <>
      {uploads.value.map(({ id, name, sent, error, choice, dismiss }) => (
        <div key={id} class="upload" role={error ? 'alert' : undefined}>
          {error ? <CircleAlert class="error" /> : <FileUp />}
          <div class="grow">
            <b>{error ? `${name} was not added` : name}</b>
            {choice ? (
              <RootChoice {...choice} />
            ) : (
              <p class="muted">
                {error ?? (sent < 1 ? `Uploading, ${Math.floor(100 * sent)}%` : 'Reading the drawing…')}
              </p>
            )}
            {!error &&
              !choice &&
              (sent < 1 ? (
                <progress key="sending" aria-label={`Uploading ${name}`} value={sent} />
              ) : (
                <progress key="reading" aria-label={`Reading ${name}`} />
              ))}
          </div>
          <IconButton icon={X} label={error ? 'Dismiss' : 'Cancel the upload'} onClick={dismiss} />
        </div>
      ))}
    </>
  );
}
