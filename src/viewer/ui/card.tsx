import { History, Trash2, Upload } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Document } from '../../service/catalogue/document.js';
import type { Description } from '../../service/description.js';
import { counted, formatBytes } from '../quantities.js';
import { drawingPath, reasonOf, requestJson, sheetPath } from '../state/api.js';
import { deleteEntry, type Entry } from '../state/catalogue.js';
import { formatDate, formatTime } from '../state/documents.js';
import { coverOf, usualColors } from '../state/drawing.js';
import { notify } from '../state/notice.js';
import { upload } from '../state/uploads.js';
import { Dialog, FileButton, IconButton, PlaceLink } from './controls.js';
import { Thumbnail, whenSeen } from './thumbnail.js';

const FORMAT_NAMES: Readonly<Partial<Record<Description['format'], string>>> = { dwfx: 'DWFx', painter: 'Painting' };

/** A dialog that is open: the list of revisions, or the question before a delete. */
type Asking = 'revisions' | { readonly revision?: string };

/** A document's drawing is asked about only when its card comes into sight. */
export function Card({ entry }: { entry: Entry }): JSX.Element {
  const { id, name, document } = entry;
  const element = useRef<HTMLLIElement>(null);
  const [fetched, setFetched] = useState<Description | string>();
  const [asking, setAsking] = useState<Asking>();
  useEffect(() => {
    if (entry.drawing || !element.current) return undefined;
    return whenSeen(element.current, (signal) => {
      requestJson<Description>(drawingPath(id), { signal }).then(setFetched, (error: unknown) => {
        if (!signal.aborted) setFetched(reasonOf(error));
      });
    });
  }, [id]);
  const drawing = entry.drawing ?? (typeof fetched === 'string' ? undefined : fetched);
  const { uploaded, bytes } = document?.revisions[0] ?? drawing ?? {};
  const close = (): void => setAsking(undefined);
  return (
    <li class="card" ref={element}>
      <PlaceLink to={entry.place} title={document?.path ?? name}>
        <div class="cover" style={{ background: drawing && coverOf(drawing).background }}>
          {drawing ? (
            <Thumbnail
              path={sheetPath(drawing.id, drawing.openingSheet)}
              query={`projection=normal&margin=20&colors=${usualColors(drawing)}`}
              width={280}
              height={190}
            />
          ) : (
            <p class="muted small">{fetched}</p>
          )}
        </div>
        <b>{name}</b>
        <small>
          {drawing &&
            `${FORMAT_NAMES[drawing.format] ?? drawing.format.toUpperCase()} · ${counted(drawing.sheets.length, 'sheet')}`}
          {drawing && <span class="wide-only"> · {formatBytes(bytes ?? 0)}</span>}
        </small>
        <small>
          {uploaded && formatDate(uploaded)}
          {document && document.revisions.length > 1 && (
            <>
              <span class="separator"> · </span>
              {counted(document.revisions.length, 'revision')}
            </>
          )}
        </small>
      </PlaceLink>
      <div class="actions">
        {document && (!document.served || document.revisions.length > 1) && (
          <IconButton icon={History} label={`Revisions of ${name}`} onClick={() => setAsking('revisions')} />
        )}
        {(document ? !document.served : uploaded) && (
          <IconButton icon={Trash2} label={`Delete ${name}`} onClick={() => setAsking({})} />
        )}
      </div>
      {asking === 'revisions' && document && (
        <Revisions name={name} document={document} onDelete={(revision) => setAsking({ revision })} onClose={close} />
      )}
      {typeof asking === 'object' && <DeleteDialog entry={entry} revision={asking.revision} onClose={close} />}
    </li>
  );
}

interface RevisionsProps {
  readonly name: string;
  readonly document: Document;
  readonly onDelete: (revision: string) => void;
  readonly onClose: () => void;
}

function Revisions({ name, document: { path, revisions, served }, onDelete, onClose }: RevisionsProps): JSX.Element {
  function add([file]: File[]): void {
    onClose();
    if (file) void upload(file, { path });
  }
  return (
    <Dialog title={`Revisions of ${name}`} onClose={onClose}>
      <ul class="revisions">
        {revisions.map(({ id, uploaded, bytes }, age) => (
          <li class="row">
            <PlaceLink class="item" to={{ document: path, revision: age > 0 ? id : undefined }}>
              <span class="grow">
                Revision {revisions.length - age}
                {age === 0 && ', the newest'}
                <small>
                  {formatTime(uploaded)} · {formatBytes(bytes)}
                </small>
              </span>
            </PlaceLink>
            {!served && revisions.length > 1 && (
              <IconButton
                icon={Trash2}
                label={`Delete revision ${revisions.length - age}`}
                onClick={() => onDelete(id)}
              />
            )}
          </li>
        ))}
      </ul>
      <footer>
        <button type="button" class="button" onClick={onClose}>
          Close
        </button>
        {!served && (
          <FileButton class="button primary" onFiles={add}>
            <Upload /> Upload a new revision
          </FileButton>
        )}
      </footer>
    </Dialog>
  );
}

function DeleteDialog(props: { entry: Entry; revision?: string; onClose: () => void }): JSX.Element {
  const { entry, revision, onClose } = props;
  const all = entry.document?.revisions ?? [];
  const number = all.length - all.findIndex(({ id }) => id === revision);
  const what = revision ? `${entry.name}, revision ${number}` : entry.name;
  function confirm(): void {
    onClose();
    deleteEntry(entry, revision).then(
      () => notify(`${what} was deleted`),
      (error: unknown) => notify(reasonOf(error)),
    );
  }
  return (
    <Dialog title={`Delete ${what}?`} onClose={onClose}>
      <p class="muted">
        It is removed from the server for everyone
        {!revision && all.length > 1 && `, with all ${all.length} revisions`}, and links to it stop working.
      </p>
      <footer>
        <button type="button" class="button" onClick={onClose}>
          Cancel
        </button>
        <button type="button" class="button danger" onClick={confirm}>
          Delete
        </button>
      </footer>
    </Dialog>
  );
}
