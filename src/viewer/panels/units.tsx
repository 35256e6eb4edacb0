import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Point } from '../../geometry/matrix.js';
import { CHOOSABLE_UNITS } from '../../measure/chosen-units.js';
import { formatLength, parseLength, systemOf, type System } from '../../measure/lengths.js';
import { isPaperAlone, pathLength, spaceOf } from '../../measure/measuring.js';
import type { OpenSheet } from '../state/drawing.js';
import { calibrate, changeUnits, chosenUnits, setUnitSize, unitsAreOwn } from '../state/units.js';
import { Choice } from '../ui/controls.js';

const NAMES: Readonly<Record<(typeof CHOOSABLE_UNITS)[number], string>> = {
  mm: 'millimetres',
  cm: 'centimetres',
  dm: 'decimetres',
  m: 'metres',
  km: 'kilometres',
  in: 'inches',
  ft: 'feet',
  yd: 'yards',
  mi: 'miles',
};

const choosable = (name: string): keyof typeof NAMES | undefined => CHOOSABLE_UNITS.find((units) => units === name);

function nameOf(units: string): string {
  const known = choosable(units);
  return known ? NAMES[known] : units === 'unitless' ? 'no units' : units;
}

/** On a phone, what unfolds would be below the panel's edge. */
const showWhole = (element: Element | null): void => element?.scrollIntoView({ block: 'nearest' });

/** Until someone chooses the units. */
export function UnitsDoubt({ drawing }: OpenSheet): JSX.Element | null {
  const [{ units: declared, dimensionUnits }] = drawing.sheets;
  const units = choosable(dimensionUnits?.units ?? '');
  if (!dimensionUnits || !units || chosenUnits.value.model) return null;
  return (
    <p class="caution">
      <span>
        The file says {nameOf(declared)}, but its dimensions are in {NAMES[units]}: one that reads {dimensionUnits.text}{' '}
        measures {formatLength(dimensionUnits.length, declared)}.
      </span>
      <button type="button" class="button primary" onClick={() => setUnitSize(undefined, { units, factor: 1 })}>
        Use {NAMES[units]}
      </button>
    </p>
  );
}

/** `path` is the distance that has been measured, if one has. */
export function Units({ sheet, path }: Pick<OpenSheet, 'sheet'> & { path: readonly Point[] }): JSX.Element {
  const chosen = chosenUnits.value;
  const isOnPaper = path.length > 1 ? spaceOf(sheet, path).onPaper : isPaperAlone(sheet);
  const size = isOnPaper ? chosen.sheets?.[sheet.index] : chosen.model;
  const declared = isOnPaper ? sheet.units : (sheet.modelSpaces.at(-1)?.units ?? sheet.units);
  const calibrated = size && size.factor !== 1 ? formatLength(size.factor, size.units) : undefined;
  function choose(name: string): void {
    const units = choosable(name);
    if (name !== 'calibrated') setUnitSize(isOnPaper ? sheet.index : undefined, units && { units, factor: 1 });
  }
  return (
    <details class="units" onToggle={({ currentTarget }) => showWhole(currentTarget)}>
      <summary>
        Units and calibration <span class="muted">{calibrated ? 'calibrated' : nameOf(size?.units ?? declared)}</span>
      </summary>
      <section>
        <label class="field">
          {isOnPaper ? 'This sheet is drawn in' : 'The model is drawn in'}
          <select
            value={calibrated ? 'calibrated' : (size?.units ?? '')}
            onChange={(event) => choose(event.currentTarget.value)}
          >
            <option value="">what the file says ({nameOf(declared)})</option>
            {calibrated && <option value="calibrated">units of {calibrated}</option>}
            {CHOOSABLE_UNITS.map((units) => (
              <option value={units}>{NAMES[units]}</option>
            ))}
          </select>
        </label>
        <Calibration sheet={sheet} path={path} />
        <Choice<System | undefined>
          label="Lengths read in"
          options={[
            ['metric', 'Metric'],
            ['imperial', 'Feet and inches'],
          ]}
          value={chosen.system ?? systemOf({ units: size?.units ?? declared })}
          hint={unitsAreOwn.value ? 'Only for you, until you leave the page.' : 'Kept with the drawing, for everyone.'}
          onChange={(system) => changeUnits((units) => ({ ...units, system }))}
        />
      </section>
    </details>
  );
}

function Calibration({ sheet, path }: Parameters<typeof Units>[0]): JSX.Element {
  const [isRefused, setRefused] = useState(false);
  if (!(pathLength(path) > 0)) return <p class="muted small">To calibrate, measure a distance that you know.</p>;
  function submit(event: Event & { currentTarget: HTMLFormElement }): void {
    event.preventDefault();
    const length = parseLength(String(new FormData(event.currentTarget).get('length')));
    setRefused(!length);
    if (!length) return;
    calibrate(sheet, path, length);
    event.currentTarget.reset();
  }
  return (
    <form class="calibration" onSubmit={submit}>
      <label class="field">
        This distance is really
        <input name="length" required autocomplete="off" placeholder={`3.6 m or 12' 6"`} aria-invalid={isRefused} />
      </label>
      <button type="submit" class="button">
        Calibrate
      </button>
      {isRefused && (
        <p class="error small" role="alert" ref={showWhole}>
          Give a length with its unit, such as 3.6&nbsp;m, 900&nbsp;mm or 12'&nbsp;6".
        </p>
      )}
    </form>
  );
}
