import { Code, Download, FileDown, Link, Printer } from 'lucide-preact';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { reasonOf, token } from '../state/api.js';
import { panel, type OpenSheet } from '../state/drawing.js';
import { notify } from '../state/notice.js';
import { isSigned } from '../state/place.js';
import {
  DOWNLOAD_FORMATS,
  areasOf,
  download,
  downloadOriginal,
  embedCode,
  shareableAddress,
  type DownloadArea,
  type DownloadFormat,
} from '../state/share.js';
import { isPhone } from '../theme.js';
import { BusyButton } from '../ui/busy-button.js';
import { Choice } from '../ui/controls.js';

const DAY = 24 * 3600;

export function DownloadPanel(here: OpenSheet): JSX.Element {
  return (
    <div class="form">
      <Downloads {...here} />
    </div>
  );
}

/** A phone has no room for more tools, and there Share is where people look for saving and printing. */
export function SharePanel(here: OpenSheet): JSX.Element {
  return (
    <div class="form">
      {isPhone.value && (
        <>
          <Downloads {...here} />
          <hr />
        </>
      )}
      <Links {...here} />
    </div>
  );
}

function Downloads(here: OpenSheet): JSX.Element {
  const [area, setArea] = useState<DownloadArea>('sheet');
  const [chosenFormat, setFormat] = useState<DownloadFormat>('pdf');
  const formats = area === 'all' ? (['pdf'] as const) : DOWNLOAD_FORMATS;
  const format = area === 'all' ? 'pdf' : chosenFormat;
  return (
    <section>
      <Choice label="Download" hidesLabel options={areasOf(here)} value={area} onChange={setArea} />
      <Choice<DownloadFormat>
        label="Format"
        hidesLabel={isPhone.value}
        options={formats.map((name) => [name, name.toUpperCase()] as const)}
        value={format}
        onChange={setFormat}
      />
      <BusyButton
        icon={Download}
        label={`Download ${format.toUpperCase()}`}
        work={() => download(here, area, format)}
      />
      <div class="row even">
        <button type="button" class="button" onClick={() => (panel.value = 'print')}>
          <Printer /> Print to scale
        </button>
        {here.drawing.bytes > 0 && (
          <BusyButton secondary icon={FileDown} label="Original file" work={() => downloadOriginal(here)} />
        )}
      </div>
    </section>
  );
}

function offer(input: HTMLInputElement | null): void {
  input?.select();
  input?.scrollIntoView({ block: 'nearest' });
}

function Links(here: OpenSheet): JSX.Element {
  const [seconds, setSeconds] = useState<number>();
  const [uncopied, setUncopied] = useState<string>();
  async function copy(embed: boolean): Promise<void> {
    const address = await shareableAddress(here, embed, seconds);
    const text = embed ? embedCode(address, here.drawing.name) : address;
    try {
      await navigator.clipboard.writeText(text);
      setUncopied(undefined);
      notify(embed ? 'Embed code copied' : 'Link copied');
    } catch {
      // A page served over plain HTTP has no clipboard.
      setUncopied(text);
    }
  }
  const copying = (embed: boolean) => (): void => void copy(embed).catch((error: unknown) => notify(reasonOf(error)));
  return (
    <section>
      {token.value !== undefined && !isSigned && (
        <label class="field">
          Who can open the link
          <select onChange={(event) => setSeconds(Number(event.currentTarget.value) || undefined)}>
            <option value="">Those who have a token</option>
            <option value={DAY}>Anyone, for a day</option>
            <option value={7 * DAY}>Anyone, for a week</option>
            <option value={30 * DAY}>Anyone, for 30 days</option>
          </select>
        </label>
      )}
      <div class="row even">
        <button type="button" class="button" onClick={copying(false)}>
          <Link /> Copy link
        </button>
        <button type="button" class="button" onClick={copying(true)}>
          <Code /> Embed
        </button>
      </div>
      {uncopied && (
        <label class="field">
          Copy this
          <input key={uncopied} readOnly value={uncopied} ref={offer} />
        </label>
      )}
      <p class="muted small">A link opens this sheet just as you see it, with the same position, layers and display.</p>
    </section>
  );
}
