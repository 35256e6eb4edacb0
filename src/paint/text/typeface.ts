import type { Face, Glyph } from '../../scene/glyphs.js';

/** One source of glyphs, with no fallback. It gives the same object for the same glyph, and never throws. */
export interface Typeface {
  readonly face: Face;
  glyph(codePoint: number): Glyph | undefined;
  /** By the font file's own numbering. `text` is what it stands for. */
  glyphAt?(index: number, text: string): Glyph | undefined;
}

/** Stroke fonts have no em of their own. This one makes their capitals as tall as those of the outline fonts. */
export const STROKE_CAP_HEIGHT = 0.7;

export function cached<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  const known = cache.get(key);
  if (known !== undefined || cache.has(key)) return known as Value;
  const value = make();
  cache.set(key, value);
  return value;
}

export function lazy<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => (made ??= { value: make() }).value;
}

/** Font files come from users and uploads, and a damaged one must cost no more than its own glyphs. */
export function unlessDamaged<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
