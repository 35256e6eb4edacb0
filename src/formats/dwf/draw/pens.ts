import { MM_PER_INCH } from '../../../geometry/units.js';
import type { Dash, LineCap, Pen } from '../../../scene/style.js';
import type { Decoration } from '../w2d/line-patterns.js';
import { TURN, type LineStyle, type Look } from '../w2d/rendition.js';

/** The ISO lengths are pixels at 200 dpi for a line 1 mm wide. */
const ISO_WIDTHS_PER_UNIT = MM_PER_INCH / 200;
/** Twice what a line one pixel wide would get, at which the dots would run together. */
const ISO_HAIRLINE_PIXELS_PER_UNIT = 0.25;
const MAX_MITER_LIMIT = 20;
/** What a hairline counts as, for the size of its decorations. */
const HAIRLINE_MM = 0.3;

/** `scale` is the length of a logical unit in the list that is being recorded. */
export function penOf(look: Look, scale: number, hairline: boolean): Pen {
  const { startCap, endCap, dashStartCap, dashEndCap, join } = look.line;
  const dash = dashOf(look, scale, hairline);
  const stated = (cap: LineCap): LineCap | undefined => (cap === 'butt' ? undefined : cap);
  return {
    startCap: stated(startCap),
    endCap: stated(endCap),
    ...(join === 'miter' ? { miterLimit: miterLimitOf(look.line) } : { join }),
    ...(dash && { dash, dashStartCap: stated(dashStartCap), dashEndCap: stated(dashEndCap) }),
  };
}

export function isDashed({ dashPattern, linePattern }: Look): boolean {
  return (dashPattern ?? linePattern).lengths.length > 0;
}

/** A dash pattern overrides the line pattern until `(DashPattern -1)`. */
function dashOf({ dashPattern, linePattern, line }: Look, scale: number, hairline: boolean): Dash | undefined {
  const { lengths, iso } = dashPattern ?? linePattern;
  if (lengths.length === 0) return undefined;
  const scaled = (unit: Dash['unit'], factor: number): Dash => ({
    lengths: lengths.map((length) => length * factor),
    unit,
    fit: line.adapt ? 'stretch' : undefined,
  });
  const perUnit = Math.abs(line.patternScale) / lengths.reduce((sum, length) => sum + length);
  if (line.patternScale > 0) return scaled('local', perUnit * scale);
  if (line.patternScale < 0) return scaled('screen', perUnit);
  if (!iso) return scaled('screen', 1);
  return hairline ? scaled('screen', ISO_HAIRLINE_PIXELS_PER_UNIT) : scaled('width', ISO_WIDTHS_PER_UNIT);
}

/** The tighter of the two limits holds. The toolkit gives the angle in degrees, and the specification in parts of a turn. */
function miterLimitOf({ miterAngle, miterLength }: LineStyle): number {
  const radians = (2 * Math.PI * miterAngle) / (miterAngle > 180 ? TURN : 360);
  const limits = [miterLength, 1 / Math.sin(radians / 2)].filter((limit) => limit > 0);
  return Math.max(1, Math.min(MAX_MITER_LIMIT, ...limits));
}

/** Sizes are in widths of the line, and lengths in widths of the symbol. */
const DECORATIONS: Readonly<Record<Decoration, { size: number; lengths: readonly number[]; cap: LineCap }>> = {
  tie: { size: 5, lengths: [0.2, 1.4], cap: 'butt' },
  'wide-tie': { size: 9, lengths: [0.12, 1.2], cap: 'butt' },
  circle: { size: 5, lengths: [0, 4], cap: 'round' },
  square: { size: 5, lengths: [1, 3], cap: 'butt' },
};

/** The ties, discs or squares of a track or a fence are a second, wider stroke with very short dashes. */
export function decorationStroke(decoration: Decoration, width: number): { pen: Pen; width: number } {
  const { size, lengths, cap } = DECORATIONS[decoration];
  const caps = { startCap: cap, endCap: cap, dashStartCap: cap, dashEndCap: cap };
  return {
    pen: { widthUnit: width > 0 ? 'geometry' : 'plot', ...caps, join: 'bevel', dash: { lengths, unit: 'width' } },
    width: size * (width || HAIRLINE_MM),
  };
}
