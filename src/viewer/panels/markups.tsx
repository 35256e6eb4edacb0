import {
  Cloud,
  Eye,
  EyeOff,
  MapPin,
  MousePointer2,
  MoveUpRight,
  Pencil,
  Pentagon,
  Redo2,
  Ruler,
  Trash2,
  TriangleRight,
  Type,
  Undo2,
  type LucideIcon,
} from 'lucide-preact';
import type { JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { growBox } from '../../geometry/box.js';
import { extentOf } from '../../markups/figure.js';
import { DEFAULT_COLOR, MARKUP_LIMITS, measurementOf, type Markup, type MarkupKind } from '../../markups/markup.js';
import { sheetMap } from '../map/sheet-map.js';
import { counted } from '../quantities.js';
import { drawingPath, reasonOf } from '../state/api.js';
import { ageOf, formatTime, revisions } from '../state/documents.js';
import { older, type OpenSheet } from '../state/drawing.js';
import * as marking from '../state/marking.js';
import {
  bringMarkupsFrom,
  editMarkup,
  markups,
  redo,
  redoSteps,
  stoppage,
  undo,
  undoSteps,
  unsaved,
} from '../state/markups.js';
import { notify } from '../state/notice.js';
import { isEmbedded, isGuest, isViewOnly } from '../state/place.js';
import { fileStem, saveReply } from '../state/share.js';
import { chosenUnits } from '../state/units.js';
import { IconButton, Item } from '../ui/controls.js';

const KINDS: Readonly<Record<MarkupKind | 'select', readonly [name: string, icon: LucideIcon]>> = {
  select: ['Select', MousePointer2],
  cloud: ['Cloud', Cloud],
  arrow: ['Arrow', MoveUpRight],
  pen: ['Freehand', Pencil],
  text: ['Text', Type],
  pin: ['Pin', MapPin],
  distance: ['Distance', Ruler],
  angle: ['Angle', TriangleRight],
  area: ['Area', Pentagon],
};

const HINTS: Readonly<Record<marking.MarkupTool, string>> = {
  select: 'Choose a tool, or pick a markup to move or change it.',
  cloud: 'Drag round what needs attention.',
  arrow: 'Drag towards what it points at.',
  pen: 'Drag to draw.',
  text: 'Pick where the text starts.',
  pin: 'Pick where the pin stands.',
};

const COLORS = { Red: DEFAULT_COLOR, Orange: '#c95f00', Green: '#0a8043', Blue: '#1f5fd6', Purple: '#9333ea' };

const report = (error: unknown): void => notify(reasonOf(error));

export function MarkupsPanel(here: OpenSheet): JSX.Element {
  const selected = marking.selected.value;
  const all = markups.value;
  const shows = marking.showsMarkups;
  const saving = stoppage.value ? ' · not saved' : unsaved.value > 0 ? ' · saving' : '';
  const body = useRef<HTMLDivElement>(null);
  // On a phone the tools scroll with the list, and are wanted for what was picked on the sheet.
  useLayoutEffect(() => {
    if (selected && !document.activeElement?.matches('.item')) body.current?.scrollTo(0, 0);
  }, [selected?.id]);
  return (
    <div ref={body} class="marking">
      {!isGuest && (
        <div class="pinned">
          <div class="toolbox" role="group" aria-label="Markup tools">
            {(Object.keys(HINTS) as marking.MarkupTool[]).map((name) => (
              <IconButton
                icon={KINDS[name][1]}
                label={KINDS[name][0]}
                pressed={marking.tool.value === name}
                onClick={() => marking.chooseTool(name)}
              />
            ))}
          </div>
          <div class="row">
            <Colors selected={selected} />
            <IconButton
              icon={Undo2}
              label="Undo"
              keys="Ctrl+Z"
              disabled={undoSteps.value.length === 0}
              onClick={undo}
            />
            <IconButton
              icon={Redo2}
              label="Redo"
              keys="Ctrl+Y"
              disabled={redoSteps.value.length === 0}
              onClick={redo}
            />
            <IconButton
              icon={Trash2}
              label="Delete"
              keys="Del"
              disabled={!selected || selected.id === marking.DRAFT}
              onClick={marking.deleteSelected}
            />
          </div>
          {selected ? (
            <Note key={selected.id} markup={selected} />
          ) : (
            <p class="hint muted small">{HINTS[marking.tool.value]}</p>
          )}
          {stoppage.value && (
            <p class="caution" role="alert">
              {stoppage.value.reason}
              <button type="button" class="button" onClick={stoppage.value.retry}>
                Try again
              </button>
            </p>
          )}
        </div>
      )}
      <div class="row tally">
        <p class="grow muted" role="status">
          {counted(all.length, 'markup') + saving}
        </p>
        {!isViewOnly && !isEmbedded && (
          <button
            type="button"
            class="quiet"
            title="List every sheet's markups"
            onClick={() => saveList(here).catch(report)}
          >
            CSV
          </button>
        )}
        <IconButton
          icon={shows.value ? Eye : EyeOff}
          label={shows.value ? 'Hide the markups' : 'Show the markups'}
          onClick={() => (shows.value = !shows.value)}
        />
      </div>
      <div class="list">
        {all.map((markup) => (
          <Entry key={markup.id} markup={markup} here={here} />
        ))}
        {!isGuest && <BringAlong {...here} />}
      </div>
    </div>
  );
}

function Colors({ selected }: { selected: Markup | undefined }): JSX.Element {
  const group = useId();
  function choose(color: string): void {
    marking.color.value = color;
    if (selected?.id === marking.DRAFT) marking.draft.value = { ...selected, color };
    else if (selected) editMarkup(selected.id, { color });
  }
  return (
    <div class="colors grow" role="radiogroup" aria-label="Colour">
      {Object.entries(COLORS).map(([name, color]) => (
        <input
          type="radio"
          name={group}
          aria-label={name}
          title={name}
          style={{ color }}
          checked={color === (selected?.color ?? marking.color.value)}
          onChange={() => choose(color)}
        />
      ))}
    </div>
  );
}

/** What was typed is kept however the field is left, even by its going away. */
function Note({ markup }: { markup: Markup }): JSX.Element {
  const field = useRef<HTMLTextAreaElement>(null);
  const latest = useRef(markup);
  const typed = useRef<string | undefined>(undefined);
  latest.current = markup;
  function keep(): void {
    const text = typed.current;
    typed.current = undefined;
    if (text !== undefined) marking.writeNote(latest.current, text);
  }
  function done(event: Event): void {
    event.preventDefault();
    keep();
    marking.select(undefined);
    document.querySelector<HTMLElement>('.map')?.focus();
  }
  function leave(event: FocusEvent): void {
    const isNearby = event.relatedTarget instanceof Element && event.relatedTarget.closest('.marking .pinned');
    if (markup.id !== marking.DRAFT) keep();
    else if (typed.current && !isNearby) done(event);
  }
  useLayoutEffect(() => {
    // After the click that chose the place has given the map the focus.
    const frame = requestAnimationFrame(() => marking.wantsNote.peek() && field.current?.focus());
    return () => {
      cancelAnimationFrame(frame);
      keep();
    };
  }, []);
  const name = markup.kind === 'text' ? 'Words' : 'Note';
  return (
    <form class="row note" onSubmit={done}>
      <textarea
        ref={field}
        class="grow"
        aria-label={name}
        placeholder={name}
        rows={2}
        maxLength={MARKUP_LIMITS.letters}
        value={typed.current ?? markup.text}
        onInput={({ currentTarget: { value } }) => {
          typed.current = value;
          if (markup.id === marking.DRAFT) marking.draft.value = { ...markup, text: value };
        }}
        onBlur={leave}
        onKeyDown={(event) => event.key === 'Enter' && !event.shiftKey && !event.isComposing && done(event)}
      />
      <button type="submit" class="button">
        Done
      </button>
    </form>
  );
}

function Entry({ markup, here }: { markup: Markup; here: OpenSheet }): JSX.Element {
  const { id, kind, text, color, author, created, points, size = 0 } = markup;
  const [name, Icon] = KINDS[kind];
  const title = [measurementOf(markup, here.sheet, chosenUnits.value)?.label, text].filter(Boolean).join(' · ');
  function show(): void {
    marking.chooseTool('select');
    marking.select(id);
    sheetMap.reveal(growBox(extentOf(points), kind === 'text' ? (size * Math.min(40, text.length + 2)) / 2 : size));
  }
  return (
    <Item current={id === marking.selectedId.value} onClick={show}>
      <Icon style={{ color }} />
      <span class="grow">
        <span class="words">{title || name}</span>
        <small class="muted">
          {[author !== 'anonymous' && author, formatTime(created)].filter(Boolean).join(' · ')}
        </small>
      </span>
    </Item>
  );
}

/** From the revision that it is compared with, else the one before it. */
function BringAlong({ id }: OpenSheet): JSX.Element | null {
  const from = older.value?.id ?? (ageOf(id) < 0 ? undefined : revisions.value.at(ageOf(id) + 1)?.id);
  if (!from) return null;
  return (
    <button type="button" class="quiet" onClick={() => bringMarkupsFrom(from, id).catch(report)}>
      Bring the earlier revision’s markups
    </button>
  );
}

const saveList = (here: OpenSheet): Promise<void> =>
  saveReply(`${drawingPath(here.id)}/markups.csv`, new URLSearchParams(), `${fileStem(here, 'all')} - markups.csv`);
