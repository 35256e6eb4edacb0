import type { JSX } from 'preact';
import type { Point } from '../../geometry/matrix.js';
import { formatAngle, formatLength, writeArea, writeLength } from '../../measure/lengths.js';
import {
  cornerAngle,
  crossesItself,
  inModel,
  pathLength,
  polygonArea,
  spaceOf,
  type MeasureKind,
  type Space,
} from '../../measure/measuring.js';
import type { OpenSheet } from '../state/drawing.js';
import { color, showsMarkups } from '../state/marking.js';
import { addMarkup } from '../state/markups.js';
import { clearMeasurement, finished, mode, snapping, undoVertex, vertices } from '../state/measure.js';
import { isGuest } from '../state/place.js';
import { chosenUnits } from '../state/units.js';
import { Choice, Switch } from '../ui/controls.js';
import { Units, UnitsDoubt } from './units.js';

interface Reading {
  readonly value: string;
  readonly remark?: string;
  readonly facts: readonly (readonly [name: string, value: string])[];
}

/** What to ask for, by the number of points so far. With more than that, there is a reading. */
const PROMPTS: Readonly<Record<MeasureKind, readonly string[]>> = {
  distance: ['Pick the first point.', 'Pick the next point.'],
  angle: ['Pick a point on the first side.', 'Pick the corner.', 'Pick a point on the second side.'],
  area: ['Pick the first corner.', 'Pick the next corner.', 'Pick the next corner.'],
};

const READINGS: Readonly<Record<MeasureKind, (points: readonly Point[], space: Space) => Reading>> = {
  distance(points, space) {
    const length = pathLength(points);
    const [from, to] = points.slice(-2);
    // A difference far below the length is only rounding.
    const along = (axis: number): string =>
      writeLength(Math.abs(to[axis] - from[axis]) < 1e-9 * length ? 0 : Math.abs(to[axis] - from[axis]), space);
    const [value, exact] = [writeLength(length, space), formatLength(length, space.units)];
    return {
      value,
      remark: exact === value ? undefined : exact,
      facts:
        points.length > 2
          ? [['Last segment', writeLength(pathLength([from, to]), space)]]
          : [
              ['Along x', along(0)],
              ['Along y', along(1)],
            ],
    };
  },
  angle: (points) => ({
    value: formatAngle(cornerAngle(points)),
    facts: [['Outside', formatAngle(360 - cornerAngle(points))]],
  }),
  area(points, space) {
    const facts = [['Perimeter', writeLength(pathLength([...points, points[0]]), space)]] as const;
    if (crossesItself(points)) return { value: 'No area', remark: 'The outline crosses itself.', facts };
    return { value: writeArea(polygonArea(points), space), facts };
  },
};

export function MeasurePanel(here: OpenSheet): JSX.Element {
  const { sheet } = here;
  const points = vertices.value.map(({ point }) => point);
  const space = spaceOf(sheet, points, chosenUnits.value);
  const prompt = PROMPTS[mode.value].at(points.length);
  const reading = prompt ? undefined : READINGS[mode.value](inModel(space, points), space);
  function keep(): void {
    addMarkup({ kind: mode.value, points, text: '', color: color.value });
    showsMarkups.value = true;
    clearMeasurement();
  }
  return (
    <div class="form">
      <UnitsDoubt {...here} />
      <Choice
        label="Measure"
        hidesLabel
        options={
          [
            ['distance', 'Distance'],
            ['angle', 'Angle'],
            ['area', 'Area'],
          ] as const
        }
        value={mode.value}
        onChange={(value) => (mode.value = value)}
      />
      <div class="reading" role="status">
        {prompt && <p class="muted">{prompt}</p>}
        {reading && (
          <>
            <p>
              <strong>{reading.value}</strong>{' '}
              <span class="muted">
                {[reading.remark, space.onPaper && mode.value !== 'angle' && 'on paper'].filter(Boolean).join(' ')}
              </span>
            </p>
            <dl class="facts">
              {reading.facts.map(([name, value]) => (
                <div>
                  <dt>{name}</dt>
                  <dd>{value}</dd>
                </div>
              ))}
            </dl>
          </>
        )}
      </div>
      <div class="row even measure-actions">
        <button type="button" class="button" disabled={points.length === 0} onClick={undoVertex}>
          Undo
        </button>
        <button type="button" class="button" disabled={points.length === 0} onClick={clearMeasurement}>
          Clear
        </button>
        <button
          type="button"
          class="button"
          disabled={!reading || finished.value}
          onClick={() => (finished.value = true)}
        >
          Finish
        </button>
        {!isGuest && (
          <button type="button" class="button" title="Keep it as a markup" disabled={!reading} onClick={keep}>
            Keep
          </button>
        )}
      </div>
      <Units sheet={sheet} path={mode.value === 'distance' ? points : []} />
      <Switch label="Snap to the drawing" on={snapping.value} onChange={(on) => (snapping.value = on)} />
      <p class="muted small wide-only">
        Points snap to ends, midpoints, centres and intersections. Hold Alt to place one freely, and double-click to
        finish.
      </p>
    </div>
  );
}
