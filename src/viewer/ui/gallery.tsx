import { CircleAlert, FileUp, Trash2, Upload } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Description } from '../../service/description.js';
import { counted, formatBytes } from '../quantities.js';
import { reasonOf, sheetPath } from '../state/api.js';
import { catalogue, deleteDrawing, loadCatalogue, nameHolds } from '../state/catalogue.js';
import { coverOf, placeOf } from '../state/drawing.js';
import { notify } from '../state/notice.js';
import { adjust, place } from '../state/place.js';
import { Dialog, FileButton, IconButton, PlaceLink, SearchField } from './controls.js';
import { Thumbnail } from './thumbnail.js';
import { addFiles } from './uploads.js';

const CARDS_AT_ONCE = 120;
const FORMAT_NAMES: Readonly<Partial<Record<Description['format'], string>>> = { dwfx: 'DWFx', painter: 'Painting' };
const ICON = new URL('icon.svg', import.meta.url).href;

async function enter(): Promise<void> {
  await loadCatalogue();
  const drawings = catalogue.peek().value;
  const { gallery, drawing } = place.peek();
  if (drawings?.length === 1 && !gallery && !drawing) adjust(placeOf(drawings[0]));
}

export function Gallery(): JSX.Element {
  const [filter, setFilter] = useState('');
  const [limit, setLimit] = useState(CARDS_AT_ONCE);
  const [doomed, setDoomed] = useState<Description>();
  useEffect(() => void enter(), []);
  const { value: drawings, error } = catalogue.value;
  const shown = drawings?.filter(({ name }) => nameHolds(name, filter)) ?? [];
  return (
    <div class="gallery">
      <header class="bar">
        <img src={ICON} alt="" width={28} height={28} />
        <h1 class="grow">cadtile</h1>
        <SearchField label="Filter by name" value={filter} onInput={setFilter} />
        <FileButton class="button primary" multiple onFiles={(files) => void addFiles(files)}>
          <Upload /> Upload
        </FileButton>
      </header>
      <main>
        {error && (
          <div class="blank">
            <CircleAlert />
            <h2>The drawings cannot be listed</h2>
            <p role="alert">{error}</p>
            <button type="button" class="button" onClick={() => void enter()}>
              Try again
            </button>
          </div>
        )}
        {drawings?.length === 0 && (
          <div class="blank">
            <FileUp />
            <h2>No drawings yet</h2>
            <p>Drop a DWF, DWFx, DXF, DWG or WMF file anywhere on this page.</p>
          </div>
        )}
        {drawings && drawings.length > 0 && (
          <p class="summary muted">
            <span role="status">
              {shown.length > 0 ? counted(shown.length, 'drawing') : `No drawing has “${filter.trim()}” in its name`}
            </span>
            <span class="wide-only">Drop DWF, DWFx, DXF, DWG or WMF files anywhere to add them</span>
          </p>
        )}
        <ul class="cards">
          {shown.slice(0, limit).map((drawing) => (
            <Card key={drawing.id} drawing={drawing} onDelete={() => setDoomed(drawing)} />
          ))}
        </ul>
        {shown.length > limit && (
          <button type="button" class="button more" onClick={() => setLimit(limit + CARDS_AT_ONCE)}>
            Show more
          </button>
        )}
      </main>
      {doomed && <DeleteDialog drawing={doomed} onClose={() => setDoomed(undefined)} />}
    </div>
  );
}

function Card({ drawing, onDelete }: { drawing: Description; onDelete: () => void }): JSX.Element {
  const { id, name, format, bytes, sheets } = drawing;
  const cover = coverOf(drawing);
  return (
    <li class="card">
      <PlaceLink to={placeOf(drawing)} title={name}>
        <div class="cover" style={{ background: cover.background }}>
          <Thumbnail path={sheetPath(id, cover.index)} query="projection=normal" width={280} height={190} />
        </div>
        <b>{name}</b>
        <small>
          {FORMAT_NAMES[format] ?? format.toUpperCase()} · {counted(sheets.length, 'sheet')}
          <span class="wide-only"> · {formatBytes(bytes)}</span>
        </small>
      </PlaceLink>
      {drawing.uploaded && <IconButton icon={Trash2} label={`Delete ${name}`} onClick={onDelete} />}
    </li>
  );
}

function DeleteDialog({ drawing, onClose }: { drawing: Description; onClose: () => void }): JSX.Element {
  function confirm(): void {
    onClose();
    deleteDrawing(drawing.id).then(
      () => notify(`${drawing.name} was deleted`),
      (error: unknown) => notify(reasonOf(error)),
    );
  }
  return (
    <Dialog title={`Delete ${drawing.name}?`} onClose={onClose}>
      <p class="muted">It is removed from the server for everyone, and links to it stop working.</p>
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
