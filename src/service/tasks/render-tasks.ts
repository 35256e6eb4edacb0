import { findSceneFault } from '../../scene/archive.js';
import { collectSoon } from '../lanes/collect.js';
import type { TaskTable } from '../lanes/protocol.js';
import { paintIiifImage } from './iiif-image.js';
import { paintThumbnail, paintTile } from './pictures.js';
import { QUERY_TASKS } from './queries.js';

/** What the render workers do. Import what few requests need inside its task: every worker loads this at start-up. */
export const RENDER_TASKS = {
  tile: paintTile,
  thumbnail: paintThumbnail,
  iiifImage: paintIiifImage,
  ...QUERY_TASKS,

  /** Done here because these workers are running already. */
  findSceneFault(buffer: SharedArrayBuffer): string | undefined {
    const fault = findSceneFault(buffer);
    collectSoon(fault ? buffer.byteLength : 0);
    return fault;
  },

  wake: (_: null): null => null,
} satisfies TaskTable;
