import type { JSX } from 'preact';
import type { WarningKind } from '../../scene/sheet.js';
import { counted } from '../quantities.js';
import type { OpenSheet } from '../state/drawing.js';

/** The gravest first. */
const TITLES: Readonly<Record<WarningKind, string>> = {
  damaged: 'Damage in the file',
  unsupported: 'Left out',
  'missing-reference': 'Missing files',
  'font-substituted': 'Substituted fonts',
};

/** The folders of its author's machine would bury a file's name. */
const withoutFolders = (message: string): string => message.replace(/“[^”]*[\\/](?=[^”])/g, '“');

export function WarningsPanel({ sheet }: OpenSheet): JSX.Element {
  if (sheet.warnings.length === 0) return <p class="empty">All of this sheet was drawn.</p>;
  return (
    <div class="list" tabIndex={0} role="group" aria-label="Warnings of this sheet">
      {Object.entries(TITLES).map(([kind, title]) => {
        const warnings = sheet.warnings.filter((warning) => warning.kind === kind);
        return (
          warnings.length > 0 && (
            <section class="warning">
              <h3>{title}</h3>
              <ul>
                {warnings.map(({ count, message }) => (
                  <li title={message}>
                    {kind === 'missing-reference' ? withoutFolders(message) : message}
                    {count > 1 && <small> {counted(count, 'time')}</small>}
                  </li>
                ))}
              </ul>
            </section>
          )
        );
      })}
    </div>
  );
}
