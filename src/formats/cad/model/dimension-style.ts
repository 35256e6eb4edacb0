import { bufferOf } from '../../../base/bytes.js';
import { BY_BLOCK, indexedColor, packedColor, type CadColor } from './traits.js';

/** Each variable's DXF code, its name after `DIM`, and the value that it has where a file leaves it out. */
const VARIABLES = {
  /** Multiplies the sizes, but not what is measured. */
  scale: [40, 'SCALE', 1],

  arrowSize: [41, 'ASZ', 0.18],
  /** Above 0, ticks take the place of arrowheads. */
  tickSize: [142, 'TSZ', 0],
  /** No name is the closed, filled arrow. */
  arrowBlock: [342, 'BLK', ''],
  separateArrows: [173, 'SAH', 0],
  firstArrowBlock: [343, 'BLK1', ''],
  secondArrowBlock: [344, 'BLK2', ''],
  leaderArrowBlock: [341, 'LDRBLK', ''],
  /** Negative for centre lines too. */
  centerMark: [141, 'CEN', 0.09],
  jogAngle: [50, 'JOGANG', Math.PI / 4],

  lineColor: [176, 'CLRD', BY_BLOCK],
  lineWeight: [371, 'LWD', BY_BLOCK],
  lineLinetype: [345, 'LTYPE', ''],
  /** Past a tick. */
  lineOvershoot: [46, 'DLE', 0],
  hidesFirstLine: [281, 'SD1', 0],
  hidesSecondLine: [282, 'SD2', 0],
  hidesOutsideLines: [175, 'SOXD', 0],
  forcesInsideLine: [172, 'TOFL', 0],

  extensionColor: [177, 'CLRE', BY_BLOCK],
  extensionWeight: [372, 'LWE', BY_BLOCK],
  firstExtensionLinetype: [346, 'LTEX1', ''],
  secondExtensionLinetype: [347, 'LTEX2', ''],
  extensionOffset: [42, 'EXO', 0.0625],
  extensionOvershoot: [44, 'EXE', 0.18],
  hasFixedExtensions: [290, 'FXLON', 0],
  fixedExtension: [49, 'FXL', 1],
  hidesFirstExtension: [75, 'SE1', 0],
  hidesSecondExtension: [76, 'SE2', 0],

  textStyle: [340, 'TXSTY', 'STANDARD'],
  textHeight: [140, 'TXT', 0.18],
  textColor: [178, 'CLRT', BY_BLOCK],
  /** 0 none, 1 the background, 2 `fillColor`. */
  textFill: [69, 'TFILL', 0],
  fillColor: [70, 'TFILLCLR', BY_BLOCK],
  /** Negative for a box round the text. */
  gap: [147, 'GAP', 0.09],
  /** 0 in the line, 1 and 3 above it, 2 away from what is measured, 4 below. */
  textAbove: [77, 'TAD', 0],
  /** For text in the line, in text heights. */
  textRise: [145, 'TVP', 0],
  /** 0 in the middle, 1 and 2 beside an extension line, 3 and 4 along one. */
  textAlong: [280, 'JUST', 0],
  levelInside: [73, 'TIH', 1],
  levelOutside: [74, 'TOH', 1],
  forcesInsideText: [174, 'TIX', 0],
  /** What goes outside when there is too little room: 0 both, 1 the arrows first, 2 the text first, 3 either. */
  fit: [289, 'ATFIT', 3],
  /** Text that is moved 0 takes the line along, 1 gets a leader, 2 goes alone. */
  textMove: [279, 'TMOVE', 0],
  /** The sign of an arc's length: 0 before the text, 1 above it, 2 none. */
  arcSign: [90, 'ARCSYM', 0],

  /** 1 scientific, 2 and 6 decimal, 3 engineering, 4 architectural, 5 fractional. */
  unit: [277, 'LUNIT', 2],
  decimals: [271, 'DEC', 4],
  lengthFactor: [144, 'LFAC', 1],
  rounding: [45, 'RND', 0],
  zeros: [78, 'ZIN', 0],
  /** A character code. */
  separator: [278, 'DSEP', 46],
  /** 0 stacked, 1 diagonal, 2 in line. */
  fraction: [276, 'FRAC', 0],
  /** A suffix, or a prefix and a suffix round `<>`. */
  affixes: [3, 'POST', ''],

  /** 0 degrees, 1 with minutes and seconds, 2 gradians, 3 radians. */
  angleUnit: [275, 'AUNIT', 0],
  /** −1 for `decimals`. */
  angleDecimals: [179, 'ADEC', 0],
  angleZeros: [79, 'AZIN', 0],

  hasAlternate: [170, 'ALT', 0],
  /** As `unit`, but 4 and 5 are stacked, and 6 and 7 the same in line. */
  alternateUnit: [273, 'ALTU', 2],
  alternateDecimals: [171, 'ALTD', 2],
  alternateFactor: [143, 'ALTF', 25.4],
  alternateRounding: [148, 'ALTRND', 0],
  alternateZeros: [285, 'ALTZ', 0],
  alternateAffixes: [4, 'APOST', ''],
  alternateToleranceDecimals: [274, 'ALTTD', 2],
  alternateToleranceZeros: [286, 'ALTTZ', 0],

  hasTolerance: [71, 'TOL', 0],
  hasLimits: [72, 'LIM', 0],
  plus: [47, 'TP', 0],
  minus: [48, 'TM', 0],
  toleranceDecimals: [272, 'TDEC', 4],
  toleranceZeros: [284, 'TZIN', 0],
  /** The height of tolerances and fractions, in text heights. */
  toleranceScale: [146, 'TFAC', 1],
  /** 0 bottom, 1 middle, 2 top. */
  toleranceAlignment: [283, 'TOLJ', 1],
} as const;

type Property = keyof typeof VARIABLES;

/** The dimension variables, with an entity's own overrides applied. A switch is 0 or 1, and a colour a `CadColor`. */
export type DimensionStyle = {
  readonly [Key in Property]: (typeof VARIABLES)[Key][2] extends string ? string : number;
};

/** A variable's DXF code and its value as stored, but with a name in place of a handle. */
export type DimensionSetting = readonly [code: number, value: number | string];

const ROWS = Object.entries(VARIABLES);
const PROPERTIES = new Map<number, Property>(ROWS.map(([property, [code]]) => [code, property as Property]));
const COLOR_CODES: readonly number[] = [70, 176, 177, 178];
const [OLD_UNIT, OLD_FIT] = [270, 287];
/** Arrowheads before 2000, and later variables as extended data numbers them. */
const OTHER_CODES: Readonly<Partial<Record<number, number>>> = {
  5: 342,
  6: 343,
  7: 344,
  376: 69,
  377: 70,
  378: 49,
  379: 90,
  380: 345,
  381: 346,
  382: 347,
  383: 290,
  384: 50,
};

export const DEFAULT_DIMENSION_STYLE = Object.fromEntries(
  ROWS.map(([property, [, , value]]) => [property, value]),
) as DimensionStyle;

/** The codes by their names in a DXF header. Of two for one thing, the later counts. */
export const DIMENSION_VARIABLES: readonly (readonly [name: string, code: number])[] = [
  ['$DIMUNIT', OLD_UNIT],
  ['$DIMFIT', OLD_FIT],
  ...ROWS.map(([, [code, name]]) => [`$DIM${name}`, code] as const),
];

export function restyled(base: DimensionStyle, settings: readonly DimensionSetting[]): DimensionStyle {
  if (settings.length === 0) return base;
  const style: Record<string, number | string> = { ...base };
  for (const [code, value] of [...settings.flatMap(successorsOf), ...settings]) {
    const property = PROPERTIES.get(OTHER_CODES[code] ?? code);
    if (!property || typeof value !== typeof base[property]) continue;
    if (typeof value === 'string') style[property] = value;
    else if (Number.isFinite(value)) style[property] = COLOR_CODES.includes(code) ? indexedColor(value) : value;
  }
  return style as DimensionStyle;
}

/** What the two variables that 2000 split in two have become. */
function successorsOf([code, value]: DimensionSetting): DimensionSetting[] {
  if (typeof value !== 'number') return [];
  if (code === OLD_FIT) {
    return [
      [VARIABLES.fit[0], Math.min(value, 3)],
      [VARIABLES.textMove[0], Math.max(0, value - 3)],
    ];
  }
  if (code !== OLD_UNIT) return [];
  const { unit, fraction } = splitUnit(value, 0);
  return [
    [VARIABLES.unit[0], unit],
    [VARIABLES.fraction[0], fraction],
  ];
}

/** From the numbering of `alternateUnit`. `stacked` is the form for a fraction that is stacked. */
export function splitUnit(combined: number, stacked: number): Pick<DimensionStyle, 'unit' | 'fraction'> {
  return combined > 5 ? { unit: combined - 2, fraction: 2 } : { unit: combined, fraction: stacked };
}

/** Whether an application's extended data holds overrides: pairs of a variable's code and its value. */
export function holdsOverrides(application: string): boolean {
  return application === 'ACAD' || /^ACAD_DSTYLE_DIM(EXT_|TEXT_FILL|_|ARC_LENGTH|RADIAL_JOG)/.test(application);
}

/** The fill behind text, which is the one override that is stored as bytes. */
export function colorInChunk(chunk: Uint8Array): CadColor {
  const COLOR_AT = 8;
  return chunk.length < COLOR_AT + 4 ? BY_BLOCK : packedColor(bufferOf(chunk).readUInt32LE(COLOR_AT));
}

/** The entry of a dimension's extension dictionary that holds its breaks. */
export const BREAK_DATA = 'ACAD_BREAKDATA';

/** Whether extended data asks for a jog line or an inspection frame. `numbersOf` gives an application's integers. */
export function asksForMarks(numbersOf: (application: string) => readonly number[]): boolean {
  const IS_INSPECTED = 393;
  const inspection = numbersOf('ACAD_DSTYLE_DIMINSPECT');
  const isInspected = inspection.some((number, i) => number === IS_INSPECTED && inspection[i + 1] === 1);
  return isInspected || numbersOf('ACAD_DSTYLE_DIMJAG_POSITION').length > 0;
}
