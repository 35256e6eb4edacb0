import { SAMPLE } from '#support/dxf-samples.js';
import { binaryDxf, dxf } from '#support/dxf.js';

export const name = 'dxf';

const SORTED = [0, 'SORTENTSTABLE', 100, 'AcDbSortentsTable', 330, '1F', 331, 'B0', 5, 'FF'];

export const seeds = () => [
  dxf(SAMPLE),
  dxf({ ...SAMPLE, objects: [SAMPLE.objects, SORTED] }),
  binaryDxf(SAMPLE),
  binaryDxf(SAMPLE, { wideCodes: false }),
];
