import { drawDocument } from '../cad/draw-document.js';
import type { Reader } from '../reader.js';
import { readDwgDocument } from './document.js';

export const readDwg: Reader = async (bytes, context) => {
  await drawDocument(readDwgDocument(bytes), context);
  return 'dwg';
};
