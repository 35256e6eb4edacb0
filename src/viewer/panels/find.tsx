import type { JSX } from 'preact';
import { counted } from '../quantities.js';
import type { OpenSheet } from '../state/drawing.js';
import { findText, found, matchIndex, matches, showMatch, stepMatch } from '../state/find.js';
import { distinct, links } from '../state/inspect.js';
import { Item, SearchField, Stepper } from '../ui/controls.js';
import { LinkItem } from '../ui/link-item.js';

/** The list holds this many entries beyond the current one. */
const LISTED = 200;

export function FindPanel({ drawing }: OpenSheet): JSX.Element {
  const text = findText.value.trim();
  const first = Math.max(0, matchIndex.value - LISTED);
  const listed = matches.value.slice(first, matchIndex.value + LISTED + 1);
  return (
    <>
      <div class="pinned">
        <SearchField
          label={drawing.sheets.length > 1 ? 'Find text on all sheets' : 'Find text'}
          value={findText.value}
          takesFocus
          onInput={(value) => (findText.value = value)}
          onEnter={(backwards) => stepMatch(backwards ? -1 : 1)}
        />
        {text && <Stepper status={status()} noun="match" count={matches.value.length} onStep={stepMatch} />}
      </div>
      <div class="list">
        {!text && <SheetLinks />}
        {listed.map((match, i) => (
          <>
            {drawing.sheets.length > 1 && match.sheet !== listed[i - 1]?.sheet && (
              <h3>{drawing.sheets[match.sheet].title}</h3>
            )}
            <Item current={first + i === matchIndex.value} onClick={() => showMatch(first + i)}>
              <Excerpt text={match.text} sought={text} />
            </Item>
          </>
        ))}
      </div>
    </>
  );
}

function status(): string {
  const { value, error, loading } = found.value;
  if (loading || !value) return error ?? 'Searching…';
  const { length } = value.matches;
  if (length === 0) return 'No matches';
  const total = `${value.truncated ? 'the first ' : ''}${counted(length, 'match', 'matches')}`;
  return matchIndex.value < 0 ? total.replace('the', 'The') : `${matchIndex.value + 1} of ${total}`;
}

function Excerpt({ text, sought }: { text: string; sought: string }): JSX.Element {
  const LEAD = 20;
  const at = text.toLowerCase().indexOf(sought.toLowerCase());
  if (at < 0) return <span class="grow">{text}</span>;
  return (
    <span class="grow">
      {at > LEAD ? `…${text.slice(at - LEAD, at)}` : text.slice(0, at)}
      <mark>{text.slice(at, at + sought.length)}</mark>
      {text.slice(at + sought.length)}
    </span>
  );
}

/** The way to a sheet's links for those who cannot hover. */
function SheetLinks(): JSX.Element {
  const listed = distinct(links.value.value ?? []);
  if (listed.length === 0) return <p class="empty">Search for a room, a part number or a note.</p>;
  return (
    <>
      <h3>Links on this sheet</h3>
      {listed.slice(0, LISTED).map((link) => (
        <LinkItem link={link} />
      ))}
    </>
  );
}
