// From a file's bytes to its header and its still undecoded objects.
import * as acad from '@node-projects/acad-ts';
import { bufferOf } from '../../../base/bytes.js';
import { CadtileError } from '../../../base/errors.js';
import { crcOf } from './file/checksums.js';
import { SENTINEL_BYTES, readClasses } from './file/classes.js';
import { ObjectMap } from './file/object-map.js';
import type { Release } from './file/object-streams.js';
import type { Section, Sections } from './file/section.js';
import { isOf2004, sectionsOf2004 } from './file/sections-2004.js';
import { sectionsOf2007 } from './file/sections-2007.js';
import { sectionsOfR13 } from './file/sections-r13.js';
import { confine, type BitStream } from './internals.js';
import { dwgVersion } from './signature.js';

export interface Container {
  readonly version: acad.ACadVersion;
  readonly release: Release;
  /** Windows' number for it, or the name that the user gave. */
  readonly codePage: number | string;
  readonly variables: acad.CadHeader;
  readonly roots: acad.DwgHeaderHandlesCollection;
  readonly classes: acad.DxfClassCollection;
  readonly objects: Section;
  readonly offsets: ObjectMap;
  /** Whether the header, the classes and the object map agree with their checksums. */
  readonly isIntact: boolean;
  /** Any other section. It throws if its list of pages is damaged. */
  readonly section: (name: string) => Section | undefined;
}

const RELEASES: Readonly<Partial<Record<string, Release>>> = {
  AC1012: 1994,
  AC1014: 1997,
  AC1015: 2000,
  AC1018: 2004,
  AC1021: 2007,
  AC1024: 2010,
  AC1027: 2013,
  AC1032: 2018,
};
const OLD_RELEASES: Readonly<Partial<Record<string, string>>> = { AC1004: '9', AC1006: '10', AC1009: '11 or 12' };

const HEADER_BYTES = 0x100;
const MAINTENANCE_VERSION_AT = 0x0b;
const CODE_PAGE_AT = 0x13;
const SECURITY_FLAGS_AT = 0x18;
const DATA_ENCRYPTED = 1;

export function openContainer(bytes: Uint8Array): Container {
  const version = dwgVersion(bytes) ?? '';
  const release = RELEASES[version];
  if (!release) throw unreadable(version);
  const file = bufferOf(bytes);
  if (file.length < HEADER_BYTES) throw damaged();
  if (release >= 2004 && file.readUInt32LE(SECURITY_FLAGS_AT) & DATA_ENCRYPTED) {
    throw new CadtileError('unshowable', 'The DWG file is encrypted: save it without its password');
  }
  try {
    return unpack(file, release, acad.CadUtils.getVersionFromName(version));
  } catch (cause) {
    throw cause instanceof CadtileError ? cause : damaged(cause);
  }
}

export function damaged(cause?: unknown): CadtileError {
  return new CadtileError('unshowable', 'The DWG file is cut short or damaged beyond repair', { cause });
}

function unreadable(version: string): CadtileError {
  const release = OLD_RELEASES[version];
  const cause =
    /^AC10/.test(version) && version > 'AC1012'
      ? `an unknown version (${version}): save it as AutoCAD 2018 DWG`
      : `${release ? `AutoCAD Release ${release}` : 'an early AutoCAD'} (${version}), which is too old: save it as R14 or later`;
  return new CadtileError('unshowable', `The DWG file is from ${cause}, or as DXF`);
}

function sectionsOf(file: Buffer, release: Release): Sections {
  if (release < 2004) return sectionsOfR13(file);
  // Some programs write the objects of 2007 in the pages of 2004.
  return release === 2007 && !isOf2004(file) ? sectionsOf2007(file) : sectionsOf2004(file);
}

function unpack(file: Buffer, release: Release, version: acad.ACadVersion): Container {
  const sections = sectionsOf(file, release);
  const required = (name: string): Section => {
    const open = sections.get(name);
    if (!open) throw damaged();
    return open();
  };
  const headerBytes = required('AcDb:Header').whole();
  const stream = acad.DwgStreamReaderBase.getStreamHandler(version, headerBytes);
  confine(stream as unknown as BitStream, () => headerBytes.length);
  const maintenanceVersion = file[MAINTENANCE_VERSION_AT];
  const variables = new acad.CadHeader();
  const header = new acad.DwgHeaderReader(version, stream, variables).read(maintenanceVersion);
  const classes = new acad.DxfClassCollection();
  const classBytes = required('AcDb:Classes').whole();
  const sizeBytes = release >= 2018 || (release >= 2010 && maintenanceVersion > 3) ? 8 : 4;
  for (const each of readClasses(classBytes, release, sizeBytes))
    classes.tryAdd(Object.assign(new acad.DxfClass(), each));
  const offsets = new ObjectMap(required('AcDb:Handles').whole());
  return {
    version,
    release,
    codePage: acad.CadUtils.getCodePage(file.readUInt16LE(CODE_PAGE_AT)),
    variables,
    roots: header.objectPointers,
    classes,
    objects: required('AcDb:AcDbObjects'),
    offsets,
    isIntact: offsets.isIntact && [headerBytes, classBytes].every((section) => matchesCrc(section, sizeBytes)),
    section: (name) => sections.get(name)?.(),
  };
}

/** After a sentinel come a size, that many bytes, and the CRC of both. */
function matchesCrc(section: Uint8Array, sizeBytes: number): boolean {
  const bytes = bufferOf(section);
  const end = SENTINEL_BYTES + sizeBytes + bytes.readUInt32LE(SENTINEL_BYTES);
  return end + 2 <= bytes.length && crcOf(bytes, SENTINEL_BYTES, end) === bytes.readUInt16LE(end);
}
