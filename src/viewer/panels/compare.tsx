import { ArrowUpDown, FileDiff, Upload } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { hexOf } from '../../base/color.js';
import type { Change } from '../../devices/raster/compare/changes.js';
import { changeColors } from '../../devices/raster/compare/colors.js';
import { counted } from '../quantities.js';
import { reasonOf } from '../state/api.js';
import { neighbours, wantsNeighbours } from '../state/catalogue.js';
import { changeIndex, changes, compareWith, comparison, showChange, stepChange, swap } from '../state/compare.js';
import { ageOf, formatTime, openDocument, plainId, revisions } from '../state/documents.js';
import { older, olderDescription, paper, type OpenSheet } from '../state/drawing.js';
import { notify } from '../state/notice.js';
import { adjust, isGuest } from '../state/place.js';
import { colorOf } from '../theme.js';
import { FileButton, Item, Stepper, Swatch } from '../ui/controls.js';
import { addFiles, addRevision } from '../ui/uploads.js';

const KIND_NAMES: Readonly<Record<Change['kind'], string>> = { added: 'Added', removed: 'Removed', changed: 'Changed' };

export function ComparePanel(here: OpenSheet): JSX.Element {
  const colors = changeColors(colorOf(paper.value));
  const [added, removed] = [hexOf(colors.added), hexOf(colors.removed)];
  const swatches = { added, removed, changed: `linear-gradient(135deg, ${removed} 50%, ${added} 50%)` };
  return (
    <div class="comparing">
      <div class="pinned">
        {(!isGuest || revisions.value.length > 1) && <RevisionChooser {...here} />}
        {older.value && (
          <>
            <Direction {...here} />
            <p class="legend">
              <span>
                <Swatch color={added} /> Added
              </span>
              <span>
                <Swatch color={removed} /> Removed
              </span>
              <span>
                <Swatch color={hexOf(colors.unchanged)} /> Unchanged
              </span>
            </p>
          </>
        )}
      </div>
      {older.value && <Stepper status={status()} noun="change" count={changes.value.length} onStep={stepChange} />}
      <div class="list">
        {changes.value.map((change, i) => (
          <Item current={i === changeIndex.value} onClick={() => showChange(i)}>
            <Swatch color={swatches[change.kind]} />
            <ChangeWords {...change} />
            <span class="muted">{i + 1}</span>
          </Item>
        ))}
      </div>
    </div>
  );
}

function status(): string {
  const { value, error } = comparison.value;
  if (!value) return error ?? 'Looking for changes…';
  if (value.changes.length === 0) return 'No changes';
  return `${changeIndex.value < 0 ? '' : `${changeIndex.value + 1} of `}${counted(value.changes.length, 'change')}`;
}

const NAMED = 3;

function ChangeWords({ kind, layers, text }: Change): JSX.Element {
  const few = (names: readonly string[]): string =>
    names.slice(0, NAMED).join(', ') + (names.length > NAMED ? ` and ${names.length - NAMED} more` : '');
  const sides = [text.removed, text.added].filter((lines) => lines.length > 0);
  return (
    <span class="grow">
      {KIND_NAMES[kind]} {sides.map((lines) => few(lines.map((line) => `“${line}”`))).join(' → ')}
      {layers.length > 0 && (
        <small>
          {layers.length > 1 ? 'Layers' : 'Layer'} {few(layers)}
        </small>
      )}
    </span>
  );
}

const numberOf = (id: string): number => revisions.value.length - ageOf(id);

/** Which way the changes are read. */
function Direction({ id, drawing }: OpenSheet): JSX.Element {
  const otherId = older.value?.id ?? '';
  const isHistory = ageOf(otherId) >= 0 && plainId(otherId) !== drawing.id;
  return (
    <div class="row">
      <p class="grow small">
        {isHistory
          ? `From revision ${numberOf(otherId)} ${ageOf(otherId) < ageOf(id) ? 'back ' : ''}to revision ${numberOf(id)}`
          : `From ${olderDescription.value.value?.name ?? 'the other'} to this one`}
      </p>
      <button type="button" class="quiet" onClick={swap}>
        <ArrowUpDown /> Swap
      </button>
    </div>
  );
}

function choose(id: string): void {
  if (id) compareWith(id).catch((error: unknown) => notify(reasonOf(error)));
  else adjust({ compare: undefined });
}

function RevisionChooser({ drawing }: OpenSheet): JSX.Element {
  useEffect(() => void (wantsNeighbours.value ||= !isGuest), []);
  const chosenId = plainId(older.value?.id ?? '');
  const chosen = olderDescription.value.value;
  const document = openDocument.value.value;
  const own = revisions.value.filter(({ id }) => id !== drawing.id);
  const previous = revisions.value.slice(ageOf(drawing.id)).find(({ id }) => id !== drawing.id);
  const others = new Map(neighbours.value.value?.map(({ id, name, document }) => [id, document?.path ?? name]));
  if (chosen && !others.has(chosen.id)) others.set(chosen.id, chosen.name);
  for (const { id } of [drawing, ...own]) others.delete(id);
  return (
    <>
      {previous && !older.value && (
        <button type="button" class="button primary" onClick={() => choose(previous.id)}>
          Compare with the previous revision
        </button>
      )}
      <div class="sides">
        <label class="field">
          Compare with
          <select value={chosenId} onChange={(event) => choose(event.currentTarget.value)}>
            <option value="">Nothing</option>
            {own.map(({ id, uploaded }) => (
              <option value={id}>
                Revision {numberOf(id)}, {formatTime(uploaded)}
              </option>
            ))}
            {drawing.sheets.length > 1 && <option value={drawing.id}>Another sheet of this drawing</option>}
            {[...others].map(([id, name]) => (
              <option value={id}>{name === drawing.name ? `${name} (${id.slice(0, 6)})` : name}</option>
            ))}
          </select>
        </label>
        {chosen && chosen.sheets.length > 1 && (
          <label class="field">
            Its sheet
            <select
              value={older.value?.sheet}
              onChange={(event) => adjust({ compare: `${older.peek()?.id}:${event.currentTarget.value}` })}
            >
              {chosen.sheets.map(({ index, title }) => (
                <option value={index}>{title}</option>
              ))}
            </select>
          </label>
        )}
      </div>
      {!older.value && !isGuest && (
        <>
          {document && !document.served && (
            <FileButton class="button" onFiles={([file]) => void (file && addRevision(file, document.path))}>
              <Upload /> Upload a new revision
            </FileButton>
          )}
          <FileButton class="button" onFiles={(files) => void addFiles(files)}>
            <FileDiff /> Compare with a file
          </FileButton>
          <p class="muted small">
            {neighbours.value.error ?? 'The two sheets are laid over one another, and what differs is shown in colour.'}
          </p>
        </>
      )}
    </>
  );
}
