import type { Color } from '../base/color.js';
import type { Matrix } from '../geometry/matrix.js';
import type { Group } from './group.js';

export type { FillRule } from '../geometry/polygon.js';
export type LineCap = 'butt' | 'square' | 'round' | 'diamond';
export type LineJoin = 'miter' | 'bevel' | 'round' | 'diamond';

/** `clear` erases to the picture's background, as a wipeout or a text mask does. */
export type Blend = 'normal' | 'multiply' | 'screen' | 'darken' | 'lighten' | 'difference' | 'clear';

/**
 * What a primitive's width means.
 * - `geometry`: local units, part of the shape (a wide polyline). It stays when lineweights are off.
 * - `weight`: local units, a lineweight.
 * - `plot`: a lineweight in millimetres that no block or viewport scales: true on paper, a screen width elsewhere.
 */
export type WidthUnit = 'geometry' | 'weight' | 'plot';

export interface Dash {
  /** Drawn and blank lengths in turn, even in number. A drawn length of 0 is a dot. */
  readonly lengths: readonly number[];
  /**
   * `local` units, `screen` pixels, multiples of the drawn `width` (at least a pixel),
   * or `sheet` units that no block or viewport scales.
   */
  readonly unit: 'local' | 'screen' | 'width' | 'sheet';
  /** How far into the pattern each subpath starts. */
  readonly offset?: number;
  /**
   * How the pattern meets the ends of each subpath. `stretch` scales it to whole repeats. `center` is AutoCAD's
   * alignment: both ends are drawn, and a subpath shorter than one repeat is solid.
   */
  readonly fit?: 'stretch' | 'center';
}

/**
 * How many repeats of a fitted pattern a line gets: those that it holds, or the nearest number if they are `stretched`.
 * Drawn lengths are often exact multiples, where the rounding error of each tile must not choose.
 */
export function repeatsAlong(length: number, period: number, stretched: boolean): number {
  const SLACK = 1e-5;
  return Math.floor(length / period + (stretched ? 0.5 : 0) + SLACK);
}

export interface Pen {
  /** Default `weight`. */
  readonly widthUnit?: WidthUnit;
  /** Every cap defaults to `butt`. */
  readonly startCap?: LineCap;
  readonly endCap?: LineCap;
  readonly dashStartCap?: LineCap;
  readonly dashEndCap?: LineCap;
  /** Default `miter`. */
  readonly join?: LineJoin;
  /** The longest mitre as a multiple of the width, as in SVG; past it the join is bevelled. */
  readonly miterLimit?: number;
  readonly dash?: Dash;
}

export const DEFAULT_MITER_LIMIT = 4;

/** How far a pen's ink can reach from the path, in widths. */
export function reachOf(pen: Pen | undefined): number {
  return Math.max(Math.SQRT2, (pen?.join ?? 'miter') === 'miter' ? (pen?.miterLimit ?? DEFAULT_MITER_LIMIT) : 0) / 2;
}

export interface GradientStop {
  readonly offset: number;
  readonly color: Color;
}

/** In its own space a linear gradient runs from x = 0 to x = 1, and a radial one from its focus to the unit circle. */
export interface GradientBrush {
  readonly kind: 'linear' | 'radial';
  /** From the gradient's space to local coordinates. */
  readonly matrix: Matrix;
  /** In ascending order, from 0 to 1. */
  readonly stops: readonly GradientStop[];
  readonly spread?: 'pad' | 'repeat' | 'reflect';
  /** Radial only; inside the unit circle. Default: its centre. */
  readonly focus?: readonly [x: number, y: number];
}

export interface ImageBrush {
  readonly kind: 'image';
  readonly image: number;
  /** From the image's unit square (0,0 starts the first row; 1,1 ends the last) to local coordinates. */
  readonly matrix: Matrix;
  /** Without it, the image's edge pixels carry on outside the square. */
  readonly repeat?: boolean;
  /** The matrix ends in screen pixels (y down, anchored at the local origin), so the pattern keeps its size. */
  readonly screen?: boolean;
}

/** Parallel lines. Line n passes through (x, y) + n·shift along the direction + n·spacing to its left. */
export interface HatchFamily {
  readonly x: number;
  readonly y: number;
  /** Radians. */
  readonly angle: number;
  readonly spacing: number;
  readonly shift?: number;
  /** Drawn and blank lengths in turn, even in number; 0 drawn is a dot. Absent for unbroken lines. */
  readonly dashes?: readonly number[];
}

/** Hairlines in the primitive's colour, made for each picture and only where it looks. For fills only. */
export interface HatchBrush {
  readonly kind: 'hatch';
  readonly families: readonly HatchFamily[];
  /** In millimetres. A plot takes it from the primitive's width, and no stored style has it. */
  readonly lineweight?: number;
  /** Lengths are screen pixels (y up, anchored at the local origin) and not local units. */
  readonly screen?: boolean;
}

/** Of the primitive's own colour, a gradient or an image uses the alpha alone. */
export type Brush = GradientBrush | ImageBrush | HatchBrush;

export interface Link {
  readonly url: string;
  readonly label: string;
}

/** All that a primitive has besides its geometry, colour and width. Plain data, stored once for each distinct value. */
export interface Style {
  /** From `SceneBuilder.layer`. Hiding an instance's layer hides all that it holds. */
  readonly layer?: number;
  /** Layers that must not be hidden: those of the instances that held the primitive. */
  readonly outerLayers?: readonly number[];
  /** From `SceneBuilder.clip`, in the coordinates of the list that holds the primitive. */
  readonly clip?: number;
  readonly pen?: Pen;
  readonly brush?: Brush;
  readonly blend?: Blend;
  /** Never painted and no part of the extents, but found by search and links. */
  readonly hidden?: boolean;
  /** Left out of plots. */
  readonly unplotted?: boolean;
  /** For a plot style table by colour, where `usualColorIndex` would be wrong. */
  readonly colorIndex?: number;
  /** For a plot style table by name, in upper case. */
  readonly plotStyle?: string;
  /** No antialiasing. */
  readonly aliased?: boolean;
  readonly links?: readonly Link[];
  /** The named groups that hold the primitive, outermost first. */
  readonly groups?: readonly (string | Group)[];
  /** Instances only: layers that do not show inside this one. */
  readonly frozenLayers?: readonly number[];
  /** Instances only: the matrix's linear part gives screen pixels (y up), so the symbol keeps its size. */
  readonly screenSized?: boolean;
}

/** A copy with every member present, so that all styles have one hidden class and hot loops read them quickly. */
export function uniformStyle(style: Style): Style {
  const { layer, outerLayers, clip, pen, brush, blend, hidden, aliased, links, groups, frozenLayers, screenSized } =
    style;
  return {
    layer,
    outerLayers,
    clip,
    pen: pen && uniformPen(pen),
    brush,
    blend,
    hidden,
    aliased,
    links,
    groups,
    frozenLayers,
    screenSized,
    unplotted: style.unplotted,
    colorIndex: style.colorIndex,
    plotStyle: style.plotStyle,
  };
}

function uniformPen({ widthUnit, startCap, endCap, dashStartCap, dashEndCap, join, miterLimit, dash }: Pen): Pen {
  return { widthUnit, startCap, endCap, dashStartCap, dashEndCap, join, miterLimit, dash };
}
