import { drawDocument } from '../cad/draw-document.js';
import type { Reader } from '../reader.js';
import { readDxfDocument } from './document.js';

export const readDxf: Reader = async (bytes, context) => {
  await drawDocument(readDxfDocument(bytes), context);
  return 'dxf';
};
