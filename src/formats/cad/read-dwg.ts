import type { Reader } from '../reader.js';
import { readDwgDocument } from './dwg/document.js';
import { drawWithReferences } from './references.js';

export const readDwg: Reader = async (bytes, context) => {
  await drawWithReferences(readDwgDocument(bytes, context.codePage, !context.wantsNoObjects), context);
  return 'dwg';
};
