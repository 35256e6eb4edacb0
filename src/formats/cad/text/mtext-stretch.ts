// An MTEXT records how large it was in its own font. That tells how much wider or narrower a substitute must be drawn
// for the lines to break and end where the author saw them.
import type { TextExtent } from '../model/entities.js';
import { inkEndOf, inkStartOf, isBlank, type TextLine } from './mtext-lines.js';
import type { Word } from './mtext-words.js';

/** Beyond this, or in fewer letters, a stored width is not to be believed or is mostly side bearings. */
export const MOST_STRETCH = 1.4;
export const FEWEST_LETTERS_TO_FIT = 3;
/** Each may wrap the words in another way. The nearest to the substitute's own width come first. */
const GUESSES: readonly number[] = [
  1, 1.015, 0.985, 1.03, 0.97, 1.05, 0.95, 1.075, 0.925, 1.1, 0.9, 1.17, 0.85, 1.25, 0.8,
];
/** Shares of the stored width. In a long paragraph, some line always fills the room, whatever the stretch. */
const [CLOSELY, ROUGHLY] = [0.01, 0.03];
/** In text heights. The stored height takes in descenders, and a line more or less is five thirds. */
const HEIGHT_TOLERANCE = 0.75;
/** Each guess sets the whole text again. A sheet of notes has a few thousand words and spaces. */
const MOST_WORDS_TO_FIT = 10_000;
const SLACK = { tight: 0.995, usual: 1.005, loose: 1.02 } as const;

export interface Trial {
  readonly stretch: number;
  readonly lines: TextLine[];
  /** From the top of the letters to the last baseline. */
  readonly depth: number;
}

/** `slack` is a factor on the room that a line has. */
type TryOut = (stretch: number, slack: number) => Trial;

/** A line that just fits stays whole, unless the stored height shows otherwise. A substitute gets the benefit of more doubt. */
export function wrapAsStored(
  extent: TextExtent | undefined,
  height: number,
  hasStandIn: boolean,
  tryOut: TryOut,
): Trial {
  const likeliest = tryOut(1, hasStandIn ? SLACK.loose : SLACK.usual);
  if (!extent || isAsTall(likeliest, extent, height)) return likeliest;
  return (
    [SLACK.tight, SLACK.loose].map((slack) => tryOut(1, slack)).find((each) => isAsTall(each, extent, height)) ??
    likeliest
  );
}

function isAsTall({ depth }: Trial, extent: TextExtent, height: number): boolean {
  return Math.abs(depth / height - extent.height) < HEIGHT_TOLERANCE;
}

/** Not a table made with runs of tabs: its width is that of its stops, and a stretch would send cells to others. */
export function canBeFitted(words: readonly Word[]): boolean {
  const isTab = (word: Word | undefined): boolean => word?.token.type === 'tab';
  return words.length <= MOST_WORDS_TO_FIT && !words.some((word, i) => isTab(word) && isTab(words[i + 1]));
}

/** The least stretch that gives both the stored width and the stored height, if any does. */
export function stretchToFit(extent: TextExtent, height: number, room: number, tryOut: TryOut): Trial | undefined {
  const wanted = extent.width * height;
  const fits = (trial: Trial, share: number): boolean =>
    isAsTall(trial, extent, height) && Math.abs(inkWidthOf(trial) - wanted) < share * wanted;
  const strain = (stretch: number): number => Math.abs(Math.log(stretch));
  let best: Trial | undefined;
  for (const guess of room < Infinity ? GUESSES : [1]) {
    if (best && strain(best.stretch) <= strain(guess)) break;
    const first = tryOut(guess, SLACK.usual);
    const widest = first.lines.reduce((a, b) => (b.width > a.width ? b : a));
    const letters = widest.pieces.reduce((sum, { token }) => sum + (token.type === 'text' ? token.text.length : 1), 0);
    if (letters < FEWEST_LETTERS_TO_FIT) break;
    const stretch = (guess * wanted) / inkWidthOf(first);
    if (!(strain(stretch) < strain(best?.stretch ?? MOST_STRETCH))) continue;
    const trial = tryOut(stretch, SLACK.usual);
    if (fits(trial, CLOSELY)) best = trial;
    else if (fits(first, ROUGHLY)) best = first;
  }
  return best;
}

function inkWidthOf({ lines }: Trial): number {
  let left = Infinity;
  let right = -Infinity;
  for (const { pieces } of lines) {
    for (const piece of pieces) {
      if (isBlank(piece)) continue;
      left = Math.min(left, inkStartOf(piece));
      right = Math.max(right, inkEndOf(piece));
    }
  }
  return right - left;
}
