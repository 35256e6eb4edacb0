import { withAlpha, type Color } from '../../../base/color.js';
import { scaling } from '../../../geometry/matrix.js';
import { PIXELS_PER_INCH } from '../../../geometry/units.js';
import type { SceneBuilder } from '../../../scene/build/builder.js';
import type { Brush, HatchFamily } from '../../../scene/style.js';
import type { Look, UserFill, UserHatch } from '../w2d/rendition.js';

/** At scale 1 the elements of a predefined pattern are a tenth of an inch apart. */
const SPACING_MM = 2.54;
const SPACING_PIXELS = 10;
const TILE_SIDE = 64;

/** The directions of their lines, in eighths of a turn. */
const LINE_PATTERNS = new Map<string, readonly number[]>([
  ['horizontalbars', [0]],
  ['slantright', [1]],
  ['verticalbars', [2]],
  ['slantleft', [3]],
  ['crosshatch', [1, 3]],
]);

/** Whether a point of the tile is inked, measured from its middle in sides. */
const TILE_PATTERNS = new Map<string, (x: number, y: number) => boolean>([
  ['checkerboard', (x, y) => x * y > 0],
  ['diamonds', (x, y) => Math.abs(x) + Math.abs(y) < 0.4],
  ['squaredots', (x, y) => Math.max(Math.abs(x), Math.abs(y)) < 0.2],
]);

export function isPatterned({ userFill, userHatch, fillPattern }: Look): boolean {
  return Boolean(userFill ?? userHatch) || LINE_PATTERNS.has(fillPattern) || TILE_PATTERNS.has(fillPattern);
}

/** Makes the brushes of fill patterns, storing each tile once for each colour. */
export class Brushes {
  private readonly builder: SceneBuilder;
  private readonly tiles = new Map<UserFill | string, Map<Color, number>>();

  constructor(builder: SceneBuilder) {
    this.builder = builder;
  }

  /** Without `unitsPerMm` there is no paper, and a pattern keeps its size on screen. */
  brushOf(look: Look, color: Color, unitsPerMm: number | undefined): Brush | undefined {
    const { userFill, userHatch, fillPattern, fillPatternScale } = look;
    if (userFill) return this.userFill(userFill, color);
    if (userHatch) return hatchOf(userHatch);
    const screen = unitsPerMm === undefined;
    const spacing = (screen ? SPACING_PIXELS : SPACING_MM * unitsPerMm) * usableScale(fillPatternScale);
    const families = LINE_PATTERNS.get(fillPattern)?.map((n) => ({ x: 0, y: 0, angle: (n * Math.PI) / 4, spacing }));
    if (families) return { kind: 'hatch', families, screen };
    const isInked = TILE_PATTERNS.get(fillPattern);
    if (!isInked) return undefined;
    const middle = (index: number): number => (index + 0.5) / TILE_SIDE - 0.5;
    const image = this.tile(fillPattern, color, TILE_SIDE, TILE_SIDE, (x, y) => isInked(middle(x), middle(y)));
    return { kind: 'image', image, matrix: scaling(spacing), repeat: true, screen };
  }

  /** A bit is a screen pixel times the scale. The top row and the high bit come first. */
  private userFill(fill: UserFill, color: Color): Brush | undefined {
    const { columns, rows, bits } = fill;
    if (!(columns > 0 && rows > 0 && columns * rows <= 8 * bits.length)) return undefined;
    const padded = Math.ceil(columns / 8);
    const stride = padded * rows <= bits.length ? 8 * padded : columns;
    const isSet = (bit: number): boolean => (bits[bit >> 3] & (0x80 >> (bit & 7))) !== 0;
    const image = this.tile(fill, color, columns, rows, (x, y) => isSet(y * stride + x));
    const scale = usableScale(fill.scale);
    return { kind: 'image', image, matrix: scaling(columns * scale, rows * scale), repeat: true, screen: true };
  }

  private tile(
    pattern: UserFill | string,
    color: Color,
    width: number,
    height: number,
    isInked: (x: number, y: number) => boolean,
  ): number {
    const byColor = this.tiles.get(pattern) ?? new Map<Color, number>();
    this.tiles.set(pattern, byColor);
    const ink = withAlpha(color, 255);
    let image = byColor.get(ink);
    if (image === undefined) {
      const pixels = new Uint8Array(width * height).map((_, i) =>
        isInked(i % width, Math.floor(i / width)) ? 255 : 0,
      );
      byColor.set(ink, (image = this.builder.image({ width, height, pixels, ramp: [withAlpha(ink, 0), ink] })));
    }
    return image;
  }
}

function usableScale(scale: number): number {
  return scale > 1e-3 && scale < 1e6 ? scale : 1;
}

/** Angles are radians. Lengths are pixels where the pattern gives a repeat size, and inches on screen where it does not. */
function hatchOf({ sized, families }: UserHatch): Brush {
  const unit = sized ? 1 : PIXELS_PER_INCH;
  const inPixels = ({ x, y, angle, spacing, shift = 0, dashes }: HatchFamily): HatchFamily => ({
    x: x * unit,
    y: y * unit,
    angle,
    spacing: spacing * unit,
    shift: shift * unit,
    dashes: dashes?.map((length) => length * unit),
  });
  return { kind: 'hatch', families: families.filter(({ spacing }) => spacing !== 0).map(inPixels), screen: true };
}
