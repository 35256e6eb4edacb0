import { sampleSheets } from '#support/dwf-samples.js';
import { dwfPackage } from '#support/dwf.js';

export const name = 'dwf-package';

const MEMBERS = ['manifest.xml', 'section0\\descriptor.xml'];

/** The XML is mutated before it is packed, or its checksum would stop every case. Then come whole packages. */
export function seeds() {
  const parts = [];
  const whole = dwfPackage(sampleSheets(), { edit: (members) => parts.push(...MEMBERS.map((key) => members[key])) });
  return [...parts, whole, dwfPackage(sampleSheets(), { zip64: true, stored: true })];
}

export const wrap = (mutated, index) =>
  index < MEMBERS.length
    ? dwfPackage(sampleSheets(), { edit: (members) => (members[MEMBERS[index]] = mutated) })
    : mutated;
