import type { Box } from '../geometry/box.js';
import type { Matrix } from '../geometry/matrix.js';
import type { Form, Shape } from '../geometry/shape.js';
import type { RunIndex } from './run-index.js';
import { SPECK_WORDS } from './speck-record.js';

/**
 * What a primitive is, and so how its numbers read.
 * - `Stroke`, `FillNonzero`, `FillEvenOdd`: a shape.
 * - `Text`: string, matrix, advance, ascent, descent; then glyph, x, y for each glyph.
 * - `Image`: image, matrix. `Instance`: list, matrix.
 * - `Mesh`: x, y, colour for each corner of each triangle.
 */
export const Kind = { Stroke: 0, FillNonzero: 1, FillEvenOdd: 2, Text: 3, Image: 4, Mesh: 5, Instance: 6 } as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

export const TEXT_HEADER_LENGTH = 10;

/** A tag is a kind and a form in one byte. */
export const tagOf = (kind: Kind, form: Form): number => (kind << 2) | form;
export const kindOf = (tag: number): Kind => (tag >> 2) as Kind;

/** Primitives in paint order, a column for each property. */
export interface Primitives {
  readonly count: number;
  readonly tags: Uint8Array;
  readonly colors: Uint32Array;
  readonly widths: Float32Array;
  readonly styles: Uint32Array;
  /** Where each one's numbers start in `geometry`, and where the last one's end. */
  readonly offsets: Uint32Array;
  readonly geometry: Float64Array;
}

/** Primitives and what is known of their size. */
export interface MeasuredList extends Primitives {
  /** What `boxes` are measured from, so that 32 bits are enough for a drawing far from 0,0. */
  readonly originX: number;
  readonly originY: number;
  /** Four numbers each, never too small: caps and mitres are inside. Empty for what is clipped away or invalid. */
  readonly boxes: Float32Array;
  /** How much each would darken a pixel that it fitted in: see `specks.ts`. */
  readonly inks: Float32Array;
  /** The mean width of each fill that is long and thin, and 0 for everything else. */
  readonly thinWidths: Float32Array;
  /** The extents of what is painted, whatever its layer. Absent if nothing is. */
  readonly bounds?: Box;
  /** Holds all of `boxes`, in local coordinates. */
  readonly reach?: Box;
  /** With the contents of instances counted at each use. */
  readonly total: number;
  /** How deep instances nest in it. */
  readonly depth: number;
  /** How many primitives were left out for coordinates that are no usable number. */
  readonly invalid: number;
  /** How far ink can lie outside `boxes`, in millimetres of lineweight and in screen pixels. */
  readonly plotMargin: number;
  readonly screenMargin: number;
}

/** Sub-pixel primitives of one colour and style, merged. A device copies the records in bulk: see `speck-record.ts`. */
export interface Specks {
  readonly count: number;
  readonly words: Uint32Array;
  /** The same memory, for the cell and for the floats. */
  readonly integers: Int32Array;
  readonly floats: Float32Array;
}

export function specksOf(words: Uint32Array): Specks {
  const { buffer, byteOffset, length } = words;
  return {
    count: length / SPECK_WORDS,
    words,
    integers: new Int32Array(buffer, byteOffset, length),
    floats: new Float32Array(buffer, byteOffset, length),
  };
}

/** Marks an item of a detail level as a speck, and not a primitive. */
export const SPECK_ITEM = 0x40000000;

/** A list as seen from so far that a cell is no larger than a pixel. */
export interface DetailLevel {
  readonly cellSize: number;
  /** The corner of cell 0,0, measured from the list's origin. */
  readonly gridX: number;
  readonly gridY: number;
  /** In paint order: the primitives that are larger than a cell, and specks in place of the rest. */
  readonly items: Uint32Array;
  readonly specks: Specks;
  readonly index?: RunIndex;
}

/** The contents of a sheet, or of a block that instances repeat. */
export interface DisplayList extends MeasuredList {
  /** Absent for a short list. */
  readonly index?: RunIndex;
  /** Coarsest first. */
  readonly levels: readonly DetailLevel[];
  /** The whole list in one cell. Absent if that would take too many specks. */
  readonly summary?: Specks;
}

export function shapeAt(list: Primitives, index: number): Shape {
  return {
    form: (list.tags[index] & 3) as Form,
    data: list.geometry,
    start: list.offsets[index],
    end: list.offsets[index + 1],
  };
}

/** The string, image or list that a text, an image or an instance refers to. */
export function referenceAt(list: Primitives, index: number): number {
  return list.geometry[list.offsets[index]];
}

/** The matrix of a text, an image or an instance. */
export function matrixAt({ geometry: g, offsets }: Primitives, index: number): Matrix {
  const at = offsets[index];
  return [g[at + 1], g[at + 2], g[at + 3], g[at + 4], g[at + 5], g[at + 6]];
}

/** A text's line box, in ems. */
export function textBoxAt({ geometry: g, offsets }: Primitives, index: number): Box {
  const at = offsets[index];
  return [Math.min(0, g[at + 7]), -g[at + 9], Math.max(0, g[at + 7]), g[at + 8]];
}

/** A primitive's stored box, in local coordinates. */
export function boxAt({ boxes, originX, originY }: MeasuredList, index: number): Box {
  const at = 4 * index;
  return [boxes[at] + originX, boxes[at + 1] + originY, boxes[at + 2] + originX, boxes[at + 3] + originY];
}
