import { multiply, rotation, scaling, type Matrix } from '../../../geometry/matrix.js';
import { Path } from '../../../geometry/path.js';
import type { Shape } from '../../../geometry/shape.js';
import { repeatsAlong } from '../../../scene/style.js';
import type { Linetype, LinetypeSymbol } from '../model/document.js';
import { MAX_SYMBOLS_OF_AN_ENTITY } from '../model/limits.js';
import type { Traits } from '../model/traits.js';
import { fontOf } from './fonts.js';
import { dashesOf } from './dashes.js';
import { samplesOf } from './samples.js';
import type { BlockScope } from './scope.js';

/** Draws the texts and shapes of a linetype along a shape whose dashes have been recorded with the `center` fit. */
export function placeSymbols(shape: Shape, { elements }: Linetype, traits: Traits, scope: BlockScope): void {
  const scale = scope.patternScale(traits);
  let period = 0;
  const marks = elements.flatMap(({ length, symbol }) => {
    period += Math.abs(length) * scale;
    const draw = symbol && drawerOf(symbol, scale, scope);
    return draw ? [{ distance: period, draw }] : [];
  });
  if (marks.length === 0 || !(period > 0)) return;
  scope.useSolidPen(traits);
  const dashes = dashesOf(
    elements.map(({ length }) => length),
    scale,
  );
  for (const { points, closed } of samplesOf(shape)) {
    const distances = [0];
    for (let i = 2; i < points.length; i += 2) {
      distances.push(distances[i / 2 - 1] + Math.hypot(points[i] - points[i - 2], points[i + 1] - points[i - 1]));
    }
    const length = distances[distances.length - 1];
    // Round a closed line the pattern is stretched to fit.
    const repeats = repeatsAlong(length, period, false) < 1 ? 0 : repeatsAlong(length, period, closed);
    const stretch = closed ? length / (repeats * period) : 1;
    if (repeats * marks.length > Math.min(MAX_SYMBOLS_OF_AN_ENTITY, scope.drawing.symbolBudget)) {
      scope.output.warnings.add(
        'unsupported',
        'Lines with too many texts or shapes in their linetype were drawn without them',
      );
      continue;
    }
    scope.drawing.symbolBudget -= repeats * marks.length || 0;
    const firstDash = dashes?.lengths[0] ?? elements[0].length * scale;
    const start = (closed ? 0 : (length - repeats * period - firstDash) / 2) - (dashes?.lead ?? 0);
    for (let repeat = 0, i = 1; repeat < repeats; repeat++) {
      for (const { distance, draw } of marks) {
        const at = (start + repeat * period + distance) * stretch;
        while (i < distances.length - 1 && distances[i] < at) i++;
        const [x, y] = [points[2 * i - 2], points[2 * i - 1]];
        const angle = Math.atan2(points[2 * i + 1] - y, points[2 * i] - x);
        const beyond = at - distances[i - 1];
        draw(x + beyond * Math.cos(angle), y + beyond * Math.sin(angle), angle);
      }
    }
  }
}

type Drawer = (x: number, y: number, angle: number) => void;

function drawerOf(symbol: LinetypeSymbol, scale: number, scope: BlockScope): Drawer | undefined {
  const { content, offset } = symbol;
  const { recorder, drawing, output } = scope;
  const style = symbol.style ?? scope.tables.textStyle('STANDARD');
  const matrixOf = (size: number, x: number, y: number, angle: number): Matrix => {
    const [cos, sin] = [scale * Math.cos(angle), scale * Math.sin(angle)];
    const [a, b, c, d] = multiply(rotation(symbol.rotation + (symbol.absolute ? 0 : angle)), scaling(size * scale));
    return [a, b, c, d, x + offset[0] * cos - offset[1] * sin, y + offset[0] * sin + offset[1] * cos];
  };
  if (typeof content === 'string') {
    const font = fontOf(style, scope);
    const run = font.layout(content, { warnings: output.warnings });
    const size = (symbol.scale * (style.height || 1)) / font.face.capHeight;
    return (x, y, angle) => recorder.text(run, matrixOf(size, x, y, angle));
  }
  const outline = drawing.fonts.shape(style.fontFile, content);
  if (outline)
    return (x, y, angle) => recorder.stroke(new Path().addShape(outline, matrixOf(symbol.scale, x, y, angle)));
  output.warnings.add('missing-reference', `The shape file “${style.fontFile}” is not available`);
  return undefined;
}
