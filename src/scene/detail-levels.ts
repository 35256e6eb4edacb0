import type { DisplayList, MeasuredList } from './display-list.js';
import type { Box } from './geometry.js';
import { buildRunIndex } from './run-index.js';

export function addDetailLevels(list: MeasuredList, _view: Box | undefined, _context: unknown): DisplayList {
  return { ...list, index: buildRunIndex(list.boxes, list.count), levels: [] };
}
