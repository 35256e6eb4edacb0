/** Drawn and blank lengths in turn. None is a solid line. */
export interface LinePattern {
  readonly lengths: readonly number[];
  /** It grows with the line's weight. */
  readonly iso?: boolean;
  /** A symbol that repeats along the line. */
  readonly decoration?: Decoration;
}

export type Decoration = 'tie' | 'wide-tie' | 'circle' | 'square';

export const SOLID_LINE: LinePattern = { lengths: [] };

/** In the order of their numbers, from 1. */
const PATTERNS: readonly (readonly [name: string, lengths: readonly number[], alias?: string])[] = [
  ['Solid', [], '----'],
  ['Dashed', [8, 4], '- -'],
  ['Dotted', [1, 5], '....'],
  ['Dash_Dot', [7, 2, 1, 2], '-.-.'],
  ['Short_Dash', [6, 10], '- - '],
  ['Medium_Dash', [8, 8]],
  ['Long_Dash', [12, 4]],
  ['Short_Dash_X2', [12, 20], '...'],
  ['Medium_Dash_X2', [16, 16]],
  ['Long_Dash_X2', [24, 8], '-- --'],
  ['Medium_Long_Dash', [12, 4]],
  ['Medium_Dash_Short_Dash_Short_Dash', [10, 4, 4, 4, 4, 4], '-...'],
  ['Long_Dash_Short_Dash', [12, 4, 4, 4]],
  ['Long_Dash_Dot_Dot', [12, 2, 1, 2, 1, 2], '-..-..'],
  ['Long_Dash_Dot', [12, 2, 1, 2], '-..'],
  ['Medium_Dash_Dot_Short_Dash_Dot', [8, 2, 1, 2, 4, 2, 1, 2], 'center'],
  ['Sparse_Dot', [1, 16], 'phantom'],
  ['ISO_Dash', [47, 12], '__ __'],
  ['ISO_Dash_Space', [47, 71], '__    __'],
  ['ISO_Long_Dash_Dot', [94, 12, 0, 12], '____ . ____'],
  ['ISO_Long_Dash_Double_Dot', [94, 12, 0, 12, 0, 12], '____ .. ____'],
  ['ISO_Long_Dash_Triple_Dot', [94, 12, 0, 12, 0, 12, 0, 12], '____ ... ____'],
  ['ISO_Dot', [0, 79], '. . . . . . .'],
  ['ISO_Long_Dash_Short_Dash', [94, 12, 24, 12], '____ __ ____'],
  ['ISO_Long_Dash_Double_Short_Dash', [94, 12, 24, 12, 24, 12], '____ __ __ ____'],
  ['ISO_Dash_Dot', [47, 12, 0, 12], '__ . __'],
  ['ISO_Double_Dash_Dot', [47, 12, 47, 12, 0, 12], '__ __ . __ __'],
  ['ISO_Dash_Double_Dot', [47, 12, 0, 12, 0, 12], '__ . . __ . .'],
  ['ISO_Double_Dash_Double_Dot', [47, 12, 47, 12, 0, 12, 0, 12], '__ __ . . __ __'],
  ['ISO_Dash_Triple_Dot', [47, 12, 0, 12, 0, 12, 0, 12], '__ . . . __ . . .'],
  ['ISO_Double_Dash_Triple_Dot', [47, 12, 47, 12, 0, 12, 0, 12, 0, 12], '__ __ . . . __ __'],
];
const DECORATED: readonly (readonly [name: string, decoration: Decoration])[] = [
  ['Decorated_Tracks', 'tie'],
  ['Decorated_Wide_Tracks', 'wide-tie'],
  ['Decorated_Circle_Fence', 'circle'],
  ['Decorated_Square_Fence', 'square'],
];

const byKey = new Map<string | number | undefined, LinePattern>();
for (const [i, [name, lengths, alias]] of PATTERNS.entries()) {
  for (const key of [i + 1, name.toLowerCase(), alias]) byKey.set(key, { lengths, iso: name.startsWith('ISO') });
}
for (const [i, [name, decoration]] of DECORATED.entries()) {
  for (const key of [PATTERNS.length + i + 1, name.toLowerCase()]) byKey.set(key, { lengths: [], decoration });
}

/** By number, or by name in lower case. An unknown pattern is solid. */
export function linePattern(key: string | number): LinePattern {
  return byKey.get(key) ?? SOLID_LINE;
}
