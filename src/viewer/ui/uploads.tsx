import { CircleAlert, FileUp, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { compareWith } from '../state/compare.js';
import { panel, placeOf } from '../state/drawing.js';
import { GALLERY, go, place } from '../state/place.js';
import { upload, uploads } from '../state/uploads.js';
import { IconButton } from './controls.js';

/** A single file opens when it is ready, unless the user has moved on. Several are shown in the gallery. */
export async function addFiles(files: readonly File[]): Promise<void> {
  if (files.length > 1 && place.peek().drawing) go(GALLERY);
  const { drawing: from } = place.peek();
  const isRevision = from !== undefined && panel.peek() === 'compare';
  const [drawing] = await Promise.all(files.map(upload));
  if (!drawing || files.length > 1 || place.peek().drawing !== from) return;
  if (isRevision) compareWith(drawing);
  else go(placeOf(drawing));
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
      void addFiles([...(dataTransfer?.files ?? [])]);
    });
    return () => controller.abort();
  }, []);
  if (!isOver) return null;
  return (
    <div class="drop">
      <FileUp />
      {place.value.drawing && panel.value === 'compare' ? 'Drop to compare' : 'Drop to add'}
    </div>
  );
}

export function UploadList(): JSX.Element {
  return (
    <>
      {uploads.value.map(({ id, name, sent, error, dismiss }) => (
        <div key={id} class="upload" role={error ? 'alert' : undefined}>
          {error ? <CircleAlert class="error" /> : <FileUp />}
          <div class="grow">
            <b>{error ? `${name} was not added` : name}</b>
            <p class="muted">
              {error ?? (sent < 1 ? `Uploading, ${Math.floor(100 * sent)}%` : 'Reading the drawing…')}
            </p>
            {!error &&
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
