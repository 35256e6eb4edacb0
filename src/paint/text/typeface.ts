import type { Face, Glyph } from '../../scene/glyphs.js';

/** One source of glyphs, with no fallback. It gives the same object for the same glyph, and never throws. */
export interface Typeface {
  readonly face: Face;
  glyph(codePoint: number): Glyph | undefined;
  /** By the font file's own numbering. `text` is what it stands for. */
  glyphAt?(index: number, text: string): Glyph | undefined;
}

export function cached<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  const known = cache.get(key);
  if (known !== undefined || cache.has(key)) return known as Value;
  const value = make();
  cache.set(key, value);
  return value;
}
