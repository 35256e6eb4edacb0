import { signal } from '@preact/signals';
import {
  Download,
  ExternalLink,
  Files,
  GitCompareArrows,
  Layers,
  LayoutGrid,
  PanelLeft,
  PencilLine,
  Printer,
  Ruler,
  Search,
  Share,
  SlidersHorizontal,
  TriangleAlert,
  X,
  type LucideIcon,
} from 'lucide-preact';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Stage } from '../map/stage.js';
import { ComparePanel } from '../panels/compare.js';
import { DisplayPanel } from '../panels/display.js';
import { FindPanel } from '../panels/find.js';
import { LayersPanel } from '../panels/layers.js';
import { MarkupsPanel } from '../panels/markups.js';
import { MeasurePanel } from '../panels/measure.js';
import { PrintPanel } from '../panels/print.js';
import { DownloadPanel, SharePanel } from '../panels/share.js';
import { WarningsPanel } from '../panels/warnings.js';
import { counted } from '../quantities.js';
import { togglePanel } from '../shortcuts.js';
import { ageOf, folderOf, revisions } from '../state/documents.js';
import { panel, type OpenSheet, type PanelName } from '../state/drawing.js';
import { markups } from '../state/markups.js';
import { addressOf, galleryAt, isEmbedded, isGuest, isViewOnly, place } from '../state/place.js';
import { isPhone } from '../theme.js';
import { IconButton, PlaceLink } from './controls.js';
import { SheetStrip } from './sheet-strip.js';

interface Panel {
  readonly title: string;
  readonly icon: LucideIcon;
  readonly Body: (here: OpenSheet) => JSX.Element;
}

const PANELS: Readonly<Record<PanelName, Panel>> = {
  sheets: { title: 'Sheets', icon: Files, Body: SheetStrip },
  find: { title: 'Find', icon: Search, Body: FindPanel },
  layers: { title: 'Layers', icon: Layers, Body: LayersPanel },
  display: { title: 'Display', icon: SlidersHorizontal, Body: DisplayPanel },
  measure: { title: 'Measure', icon: Ruler, Body: MeasurePanel },
  markups: { title: 'Markups', icon: PencilLine, Body: MarkupsPanel },
  compare: { title: 'Compare', icon: GitCompareArrows, Body: ComparePanel },
  print: { title: 'Print', icon: Printer, Body: PrintPanel },
  download: { title: 'Download', icon: Download, Body: DownloadPanel },
  share: { title: 'Share', icon: Share, Body: SharePanel },
  warnings: { title: 'Warnings', icon: TriangleAlert, Body: WarningsPanel },
};

/** In a narrower window, the strip and a panel would leave little of the sheet. */
const ROOM_FOR_STRIP = 1000;
const showsStrip = signal(!isEmbedded && innerWidth >= ROOM_FOR_STRIP);

export function Workspace(here: OpenSheet): JSX.Element {
  const { drawing, sheet } = here;
  const hasSheets = drawing.sheets.length > 1;
  useLayoutEffect(() => {
    panel.value = place.peek().compare ? 'compare' : undefined;
  }, [drawing.id]);
  return (
    <div class="workspace" data-embedded={isEmbedded}>
      <header class="bar">
        {!isGuest && (
          <PlaceLink class="icon" to={galleryAt(folderOf(place.value.document ?? ''))} title="All drawings">
            <LayoutGrid />
            <span class="unseen">All drawings</span>
          </PlaceLink>
        )}
        {hasSheets && !isPhone.value && (
          <IconButton
            icon={PanelLeft}
            label={showsStrip.value ? 'Hide the sheets' : 'Show the sheets'}
            onClick={() => (showsStrip.value = !showsStrip.value)}
          />
        )}
        <div class="titles grow">
          <h1>{drawing.name}</h1>
          <p class="muted">
            {sheet.title}
            {ageOf(drawing.id) > 0 ? (
              <Superseded age={ageOf(drawing.id)} />
            ) : (
              hasSheets && ` · ${sheet.index + 1} of ${drawing.sheets.length}`
            )}
          </p>
        </div>
        {sheet.warnings.length > 0 && (
          <button
            type="button"
            class="tool warnings"
            aria-label={counted(sheet.warnings.length, 'warning')}
            data-minor={sheet.warnings.every(({ kind }) => kind === 'font-substituted')}
            title="What could not be drawn exactly"
            aria-expanded={panel.value === 'warnings'}
            onClick={() => togglePanel('warnings')}
          >
            <TriangleAlert /> {sheet.warnings.length}
          </button>
        )}
        {hasSheets && isPhone.value && <Tool name="sheets" />}
        {!isPhone.value && <Tools />}
        {isEmbedded && <OpenInTab />}
      </header>
      {hasSheets && showsStrip.value && !isPhone.value && <SheetStrip {...here} />}
      <Stage />
      {panel.value && <PanelFrame key={panel.value} name={panel.value} here={here} />}
      {isPhone.value && <Tools />}
    </div>
  );
}

function Superseded({ age }: { age: number }): JSX.Element {
  const { length } = revisions.value;
  return (
    <PlaceLink
      class="superseded"
      to={{ ...place.value, revision: undefined, compare: undefined }}
      title="Open the newest"
    >
      Revision {length - age} of {length}
    </PlaceLink>
  );
}

function Tools(): JSX.Element {
  const { compare, layers, show, hide } = place.value;
  return (
    <nav class="tools" aria-label="Tools">
      <Tool name="find" />
      <Tool name="layers" inUse={Boolean(layers ?? (show?.length || hide?.length))} />
      <Tool name="display" />
      <Tool name="measure" />
      {(!isGuest || markups.value.length > 0) && <Tool name="markups" />}
      {(compare !== undefined || revisions.value.length > 1 || !isGuest) && (
        <Tool name="compare" inUse={compare !== undefined} />
      )}
      {!isEmbedded && !isViewOnly && !isPhone.value && (
        <>
          <Tool name="print" />
          <Tool name="download" />
        </>
      )}
      {!isEmbedded && !isViewOnly && <Tool name="share" />}
    </nav>
  );
}

/** `inUse` marks a tool that is changing the picture while its panel is shut. */
function Tool({ name, inUse }: { name: PanelName; inUse?: boolean }): JSX.Element {
  const { title, icon: Icon } = PANELS[name];
  return (
    <button
      type="button"
      class="tool"
      title={title}
      aria-expanded={panel.value === name}
      data-in-use={inUse}
      onClick={() => togglePanel(name)}
    >
      <Icon />
      <span>{title}</span>
    </button>
  );
}

function OpenInTab(): JSX.Element {
  return (
    <a
      class="icon"
      href={addressOf(place.value, false)}
      target="_blank"
      rel="noopener"
      aria-label="Open in a new tab"
      title="Open in a new tab"
    >
      <ExternalLink />
    </a>
  );
}

/** Takes the focus from the button that opened it, and gives it back. */
function PanelFrame({ name, here }: { name: PanelName; here: OpenSheet }): JSX.Element {
  const { title, Body } = PANELS[name];
  const frame = useRef<HTMLElement>(null);
  const opener = useRef(document.activeElement);
  useLayoutEffect(() => {
    const [element, from] = [frame.current, opener.current];
    if (document.activeElement?.matches('.tool')) element?.focus();
    return () => void (element?.contains(document.activeElement) && from instanceof HTMLElement && from.focus());
  }, []);
  return (
    <aside ref={frame} class="panel" data-name={name} aria-label={title} tabIndex={-1}>
      <header>
        <h2>{title}</h2>
        <IconButton icon={X} label={`Close ${title}`} keys="Esc" onClick={() => (panel.value = undefined)} />
      </header>
      <Body {...here} />
    </aside>
  );
}
