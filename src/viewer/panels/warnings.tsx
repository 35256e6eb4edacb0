import type { JSX } from 'preact';
import type { WarningKind } from '../../scene/sheet.js';
import { counted } from '../quantities.js';
import type { OpenSheet } from '../state/drawing.js';

const TITLES: Readonly<Record<WarningKind, string>> = {
  'font-substituted': 'A font was substituted',
  'missing-reference': 'An external file is missing',
  unsupported: 'Something was left out',
  damaged: 'The file is damaged',
};

export function WarningsPanel({ sheet }: OpenSheet): JSX.Element {
  if (sheet.warnings.length === 0) return <p class="empty">All of this sheet was drawn.</p>;
  return (
    <ul class="list" tabIndex={0} aria-label="Warnings of this sheet">
      {sheet.warnings.map(({ kind, count, message }) => (
        <li class="warning">
          <p class="row">
            <b class="grow">{TITLES[kind]}</b>
            {count > 1 && <span class="muted small">{counted(count, 'time')}</span>}
          </p>
          <p class="muted">{message}</p>
        </li>
      ))}
    </ul>
  );
}
