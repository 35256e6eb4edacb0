import { Printer } from 'lucide-preact';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { ratioText } from '../../query/page-setup.js';
import { paper as background, type OpenSheet } from '../state/drawing.js';
import { place } from '../state/place.js';
import { PAPER_NAMES, SCALES, choices, choose, page, print, showPage, type PrintChoices } from '../state/print.js';
import { areasOf, mayHaveMarkups } from '../state/share.js';
import { chosenUnits } from '../state/units.js';
import { isDark } from '../theme.js';
import { BusyButton } from '../ui/busy-button.js';
import { Choice } from '../ui/controls.js';
import { UnitsDoubt } from './units.js';

type Options = readonly (readonly [value: string, label: string])[];

const named = (values: readonly string[]): Options => values.map((value) => [value, value]);

export function PrintPanel(here: OpenSheet): JSX.Element {
  const { area, paper, orientation, scale } = choices.value;
  const ownSize: Options = here.sheet.unitsPerMm ? [['actual', 'Sheet’s size']] : [];
  // Not after a drag, which would move the map under the hand.
  useEffect(showPage, [here.path, paper, orientation, scale, JSON.stringify(chosenUnits.value)]);
  return (
    <>
      <div class="form">
        <UnitsDoubt {...here} />
        <Choice
          label="Print"
          hidesLabel
          options={areasOf(here)}
          value={area}
          onChange={(area) => (choose({ area }), showPage())}
        />
        <div class="row even">
          <Select name="paper" label="Paper" options={named(PAPER_NAMES)} />
          <Select name="scale" label="Scale" options={[['fit', 'Fit'], ...ownSize, ...named(SCALES)]} />
        </div>
        <Choice<PrintChoices['orientation']>
          label="Orientation"
          options={[
            [undefined, 'Auto'],
            ['portrait', 'Portrait'],
            ['landscape', 'Landscape'],
          ]}
          value={orientation}
          onChange={(orientation) => choose({ orientation })}
        />
        <Select
          name="plotStyle"
          label="Plot style"
          options={[
            ['', 'The sheet’s own'],
            ['legible', 'Legible colours'],
            ['monochrome', 'Monochrome'],
            ['grayscale', 'Greyscale'],
          ]}
        />
        {mayHaveMarkups(area) && <Tick name="markups" label="With the markups" />}
        {place.value.compare && <Tick name="comparison" label="With the comparison" />}
        <Tick name="caption" label="With a line of name and scale" />
      </div>
      <div class="conclusion">
        <p class="muted small" role="status">
          {summary()}
        </p>
        <BusyButton
          icon={Printer}
          label="Print to PDF"
          disabled={typeof page.value === 'string'}
          work={() => print(here)}
        />
      </div>
    </>
  );
}

function summary(): string {
  const setup = page.value;
  if (typeof setup !== 'object') return setup ?? '';
  const scale = setup.ratio ? `${ratioText(setup.ratio)}, if the PDF is printed at 100%. ` : '';
  const hint = choices.value.area === 'all' ? 'Each sheet gets a page.' : 'Drag the outline to move the page.';
  const remarks = [setup.isCut && 'Not all of it fits. ', isDark(background.value) && 'The paper is white. '];
  return scale + remarks.filter(Boolean).join('') + hint;
}

function Select({
  name,
  label,
  options,
}: {
  name: 'paper' | 'scale' | 'plotStyle';
  label: string;
  options: Options;
}): JSX.Element {
  return (
    <label class="field">
      {label}
      <select value={choices.value[name]} onChange={(event) => choose({ [name]: event.currentTarget.value })}>
        {options.map(([value, text]) => (
          <option value={value}>{text}</option>
        ))}
      </select>
    </label>
  );
}

function Tick({ name, label }: { name: 'markups' | 'comparison' | 'caption'; label: string }): JSX.Element {
  return (
    <label class="tick">
      <input
        type="checkbox"
        checked={choices.value[name]}
        onChange={(event) => choose({ [name]: event.currentTarget.checked })}
      />
      {label}
    </label>
  );
}
