import { Bits } from './bits.js';
import { expect } from './limits.js';
import { findStrings, type Release } from './object-streams.js';

/** A type of object that has no fixed number. */
export interface ObjectClass {
  readonly classNumber: number;
  readonly dxfName: string;
  readonly cppClassName: string;
  /** Says whether its objects are entities. */
  readonly itemClassId: number;
}

export const SENTINEL_BYTES = 16;

export function readClasses(section: Uint8Array, release: Release, sizeBytes: number): ObjectClass[] {
  const data = new Bits(section);
  data.at = 8 * SENTINEL_BYTES;
  const size = data.rawLong();
  data.at = 8 * (SENTINEL_BYTES + sizeBytes);
  data.end = data.at + 8 * size;
  expect(size >= 0 && data.end <= 8 * section.length);
  // The last byte may hold no more than padding.
  let end = data.end - 7;
  let strings = data;
  if (release >= 2007) {
    strings = new Bits(section);
    findStrings(strings, data.at + data.rawLong());
    end = Math.min(strings.at, strings.end);
  }
  // The highest number, and then a bit that is always set.
  if (release >= 2007) data.long();
  else if (release === 2004) {
    data.short();
    data.rawShort();
  }
  if (release >= 2004) data.bit();
  const name = (): string => {
    const bytes = strings.bytes((release >= 2007 ? 2 : 1) * strings.short());
    return bytes.toString(release >= 2007 ? 'utf16le' : 'latin1').replaceAll('\0', '');
  };
  const classes: ObjectClass[] = [];
  while (data.at < end) {
    const classNumber = data.short();
    // What may be done to its proxies, and its application.
    data.short();
    name();
    const [cppClassName, dxfName] = [name(), name()];
    data.bit(); // Whether it was a proxy.
    classes.push({ classNumber, dxfName, cppClassName, itemClassId: data.short() });
    // Its number of objects, and four about versions.
    for (let i = 0; release >= 2004 && i < 5; i++) data.long();
    expect(data.isWithin);
  }
  return classes;
}
