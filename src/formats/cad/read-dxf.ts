import type { Reader } from '../reader.js';
import { readDxfDocument } from './dxf/document.js';
import { drawWithReferences } from './references.js';

export const readDxf: Reader = async (bytes, context) => {
  await drawWithReferences(readDxfDocument(bytes, context.codePage, !context.wantsNoObjects), context);
  return 'dxf';
};
