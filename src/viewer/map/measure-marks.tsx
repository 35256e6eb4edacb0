import type { JSX } from 'preact';
import { transformPoint, type Point } from '../../geometry/matrix.js';
import { labelAt, labelBeside } from '../../markups/figure.js';
import { formatAngle, writeLength } from '../../measure/lengths.js';
import { cornerAngle, inModel, pathLength, spaceOf } from '../../measure/measuring.js';
import type { SnapKind } from '../../paint/core/outline.js';
import { open } from '../state/drawing.js';
import { candidate, finished, mode, vertices } from '../state/measure.js';
import { chosenUnits } from '../state/units.js';
import { LabelMark, textWidth } from './labels.js';
import { sheetMap } from './sheet-map.js';
import { cutSide, cutToWindow } from './window-cuts.js';

/** The signs that drafters know from their CAD programs. */
const SNAP_SIGNS: Readonly<Record<SnapKind, string>> = {
  end: 'M-6-6H6V6H-6Z',
  midpoint: 'M0-7.5L7.5 6H-7.5Z',
  centre: 'M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0',
  intersection: 'M-6-6L6 6M6-6L-6 6',
};
/** In a path of several sides, where labels would cover each other. */
const SHORTEST_LABELLED = 56;
const ARC_RADIUS = 30;

export function MeasureMarks(): JSX.Element | null {
  const sheet = open.value?.sheet;
  const next = candidate.value;
  const points = [...vertices.value, ...(next && !finished.value ? [next] : [])].map(({ point }) => point);
  if (!sheet || points.length === 0) return null;
  const toScreen = (point: Point): Point => transformPoint(sheetMap.viewport.value.toScreen, ...point);
  const space = spaceOf(sheet, points, chosenUnits.value);
  const [screen, model] = [points.map(toScreen), inModel(space, points)];
  const placed = vertices.value.length;
  const isArea = mode.value === 'area' && points.length > 2;
  const sides = screen.slice(isArea ? 0 : 1).map((_, i) => {
    const j = (i + 1) % points.length;
    const [from, to] = cutSide(screen[i], screen[j]) ?? [];
    return {
      isPending: Math.max(i, j) >= placed,
      from,
      to,
      length: pathLength([model[i], model[j]]),
    };
  });
  const lines = (pending: boolean): string =>
    sides.map(({ isPending, from, to }) => (from && isPending === pending ? `M${from}L${to}` : '')).join('');
  return (
    <g class="measure">
      {isArea && <polygon points={cutToWindow(screen.slice(0, placed)).join(' ')} />}
      <path class="halo" d={lines(false) + lines(true)} />
      <path d={lines(false)} />
      <path class="pending" d={lines(true)} />
      {mode.value === 'angle' && points.length === 3 && <Angle screen={screen} degrees={cornerAngle(model)} />}
      {screen.slice(0, placed).map(([x, y]) => (
        <circle cx={x} cy={y} r={4} />
      ))}
      {mode.value !== 'angle' &&
        sides.map(({ from, to, length, isPending }, i) => {
          if (!from || !to || pathLength([from, to]) < (placed > 2 || (i > 0 && isPending) ? SHORTEST_LABELLED : 1))
            return null;
          const text = writeLength(length, space) + (space.onPaper ? ' on paper' : '');
          return <LabelMark label={labelBeside(text, from, to, textWidth)} />;
        })}
      {next?.snap && (
        <path
          class="snap"
          data-kind={next.snap}
          d={SNAP_SIGNS[next.snap]}
          transform={`translate(${toScreen(next.point)})`}
        />
      )}
    </g>
  );
}

function Angle({ screen: [a, [x, y], b], degrees }: { screen: readonly Point[]; degrees: number }): JSX.Element {
  const [from, to] = [a, b].map((point) => Math.atan2(point[1] - y, point[0] - x));
  const sweep = Math.atan2(Math.sin(to - from), Math.cos(to - from));
  const middle = from + sweep / 2;
  const at = (angle: number, radius: number): Point => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  return (
    <>
      <path d={`M${at(from, ARC_RADIUS)}A${ARC_RADIUS} ${ARC_RADIUS} 0 0 ${sweep > 0 ? 1 : 0} ${at(to, ARC_RADIUS)}`} />
      <LabelMark
        label={labelAt(formatAngle(degrees), at(middle, ARC_RADIUS), [Math.cos(middle), Math.sin(middle)], textWidth)}
      />
    </>
  );
}
