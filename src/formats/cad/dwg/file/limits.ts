// Ceilings on the sizes that a DWG file states. Counts within an object are held to the bytes that it has left.

/** Unpacked. Few drawings reach a tenth of this. */
export const MAX_SECTION_BYTES = 2_000_000_000;
/** A map of pages or sections, unpacked: several times what a section of that size needs. */
export const MAX_MAP_BYTES = 16_000_000;
export const MAX_OBJECTS = 50_000_000;
/** The largest real ones hold an embedded document. */
export const MAX_OBJECT_BYTES = 250_000_000;

/** For loops in which a call of `expect` would count. */
export const impossible = (): RangeError => new RangeError('A size or a code in the DWG file is impossible');

export function expect(holds: boolean): asserts holds {
  if (!holds) throw impossible();
}
