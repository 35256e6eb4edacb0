// Breaks the words of an MTEXT into lines.
import type { Direction } from '../../../fonts/right-to-left.js';
import type { Format, Paragraph, TabStop, Token } from './mtext-codes.js';
import { BREAKS_ROUND, widthOf, type FontFinder, type Word } from './mtext-words.js';

const TAB_PITCH = 4;
/** A stack's parts lie this far apart, in their own heights. */
export const STACK_PITCH = 4 / 3;

/** Text or a stack, at a distance along its line. */
export interface Piece extends Word {
  token: Extract<Token, { type: 'text' | 'stack' }>;
  x: number;
  width: number;
  /** Where its paragraph has right-to-left text. */
  direction?: Direction;
  /** Its place in reading order, if that is not its place in the line. */
  rank?: number;
  /** A space that is wider than its font makes it. */
  widened?: boolean;
}

export interface TextLine {
  pieces: Piece[];
  /** Of the tallest piece. */
  height: number;
  /** Of its tallest letters, which is less where it has a fraction. */
  letterHeight: number;
  /** How far accents and the like stand above those letters. */
  excess: number;
  /** Where it starts and its baseline lies, from the attachment point, and how far its ink runs. */
  x: number;
  y: number;
  width: number;
  /** The token that ended it, unless it was wrapped. */
  end?: Token['type'];
  paragraph: Paragraph;
}

export function breakLines(words: readonly Word[], room: number, height: number, fontFor: FontFinder): TextLine[] {
  const lines: TextLine[] = [];
  let line: TextLine | undefined;
  let x = 0;
  /** Where in the line the word in hand starts. A word may change format on the way. */
  let wordStart = 0;
  let afterTab = false;
  /** A stop that is not a left one, whose text moves to it once that text is known. */
  let tab: (TabStop & { first: number }) | undefined;

  const open = ({ paragraph }: Format, first: boolean): TextLine => {
    x = paragraph.left + (first ? paragraph.firstIndent : 0);
    wordStart = 0;
    lines.push((line = { pieces: [], height: 0, letterHeight: 0, excess: 0, x: 0, y: 0, width: 0, paragraph }));
    return line;
  };
  const settleTab = (): void => {
    const pieces = tab ? (line?.pieces.slice(tab.first) ?? []) : [];
    const shift = tab && pieces.length ? Math.max(0, tab.at - anchorOf(pieces, tab.align, fontFor)) : 0;
    for (const piece of pieces) piece.x += shift;
    x += shift;
    tab = undefined;
  };
  const place = ({ pieces }: TextLine, word: Omit<Piece, 'x'>): void => {
    if (pieces.length === 0 || afterTab) x -= word.lead;
    afterTab = false;
    const { token, width, lead, trail, excess } = word;
    pieces.push({ token, width, lead, trail, excess, x });
    x += word.width;
  };
  const add = (word: Omit<Piece, 'x'>): void => {
    const { token, width, trail } = word;
    let current = line ?? open(token.format, true);
    const text = token.type === 'text' ? token.text : '';
    const isSpace = text[0] === ' ';
    if (BREAKS_ROUND.test(text)) wordStart = current.pieces.length;
    if (!isSpace && wordStart > 0 && x + width - trail > room - current.paragraph.right) {
      const begun = current.pieces.splice(wordStart);
      tab = undefined;
      current = open(token.format, false);
      for (const piece of begun) place(current, piece);
    }
    place(current, word);
    if (isSpace || BREAKS_ROUND.test(text)) wordStart = current.pieces.length;
  };

  for (const word of words) {
    const { token } = word;
    const { format } = token;
    if (token.type === 'text' || token.type === 'stack') {
      add(word as Omit<Piece, 'x'>);
      continue;
    }
    const current = line ?? open(format, true);
    settleTab();
    if (token.type === 'tab') {
      const last = afterTab ? undefined : current.pieces.at(-1);
      const stop = nextStop(format.paragraph, last ? x - bearingAfter(last, fontFor) : x, height);
      wordStart = current.pieces.length;
      afterTab = true;
      if (stop.align === 'l') x = stop.at;
      else tab = { ...stop, first: wordStart };
    } else {
      current.end = token.type;
      current.paragraph = format.paragraph;
      current.height = current.letterHeight = current.pieces.length ? 0 : format.height;
      line = undefined;
    }
  }
  for (const each of lines) measure(each, room);
  // A break at the very end starts no line.
  const beforeEnd = words.at(-2)?.token.type;
  return beforeEnd === 'paragraph' || beforeEnd === 'column' ? lines.slice(0, -1) : lines;
}

/** A substitute with the original's advances may have less room at both ends of its text, above all where it is made bold. */
function bearingAfter(piece: Piece, fontFor: FontFinder): number {
  const USUAL_BEARINGS = 0.08;
  const { format } = piece.token;
  const isDoubtful = !isBlank(piece) && fontFor(format).substituted;
  return Math.max(piece.trail, isDoubtful ? USUAL_BEARINGS * format.height : 0);
}

function nextStop({ tabs, left }: Paragraph, x: number, height: number): TabStop {
  const own = [{ at: left, align: 'l' }, ...tabs].filter(({ at }) => at > x + 1e-6 * height);
  const usual = (Math.floor(x / (TAB_PITCH * height) + 1e-6) + 1) * TAB_PITCH * height;
  return own.sort((a, b) => a.at - b.at).at(0) ?? { at: usual, align: 'l' };
}

/** The point of these pieces that goes to their tab stop. A number with no separator ends there. */
function anchorOf(pieces: readonly Piece[], align: string, fontFor: FontFinder): number {
  const last = pieces[pieces.length - 1];
  if (align === 'c') return (inkStartOf(pieces[0]) + inkEndOf(last)) / 2;
  for (const { token, x, width } of align === 'r' ? [] : pieces) {
    if (token.type !== 'text' || !token.text.includes(align)) continue;
    const measured = (text: string): number => widthOf(text, token.format, fontFor);
    return x + (width * measured(token.text.split(align)[0])) / measured(token.text);
  }
  return align === 'r' ? inkEndOf(last) : last.x + last.width;
}

export const inkStartOf = ({ x, lead }: Piece): number => x + lead;
export const inkEndOf = ({ x, width, trail }: Piece): number => x + width - trail;
export const isBlank = ({ token }: Piece): boolean => token.type === 'text' && token.text[0] === ' ';

export function heightOf({ token }: Piece): number {
  const isTwoStoreys = token.type === 'stack' && token.upper !== '' && token.lower !== '';
  return token.format.height * (!isTwoStoreys ? 1 : token.divider === '#' ? 2 : 1 + STACK_PITCH);
}

/** How far a fraction hangs below the letters beside it. */
export function dropOf({ pieces, height, letterHeight }: TextLine): number {
  return ((height - letterHeight) * (pieces[0]?.token.format.rise ?? 0)) / 2;
}

function measure(line: TextLine, room: number): void {
  const { pieces } = line;
  for (const piece of pieces) {
    line.height = Math.max(line.height, heightOf(piece));
    line.letterHeight = Math.max(line.letterHeight, piece.token.format.height);
  }
  for (const { token, excess } of pieces) {
    line.excess = Math.max(line.excess, token.format.height + excess - line.letterHeight);
  }
  // Spaces at the end count, unless they are where it wrapped or are past the edge.
  const hangs = (piece: Piece): boolean => isBlank(piece) && (!line.end || inkEndOf(piece) > room);
  while (pieces.length > 0 && hangs(pieces[pieces.length - 1])) pieces.pop();
  const last = pieces.at(-1);
  line.width = last ? inkEndOf(last) : 0;
}

/** Cuts a piece of text into parts, which share its width as their own widths do. */
export function splitPiece(piece: Piece, parts: readonly string[], fontFor: FontFinder): Piece[] {
  if (parts.length < 2) return [piece];
  const { format } = piece.token;
  const widths = parts.map((text) => widthOf(text, format, fontFor));
  const scale = piece.width / widths.reduce((sum, width) => sum + width) || 0;
  let { x } = piece;
  return parts.map((text, i) => {
    const width = widths[i] * scale;
    return { ...piece, token: { type: 'text', text, format }, x: (x += width) - width, width };
  });
}
