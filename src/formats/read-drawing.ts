import { checkCodePage } from '../base/code-pages.js';
import { CadtileError } from '../base/errors.js';
import { FontLibrary } from '../fonts/font-library.js';
import { SceneBuilder, type SceneLimits, type SceneUse } from '../scene/build/builder.js';
import type { Scene } from '../scene/scene.js';
import { isDwg } from './cad/dwg/signature.js';
import { isDxf } from './cad/dxf/sniff.js';
import { projectionBeside } from './common/projection-file.js';
import { Companions } from './companions.js';
import { isDwf } from './dwf/signature.js';
import { isZip } from './dwfx/signature.js';
import { isPainting } from './painting/signature.js';
import type { ReadContext, Reader } from './reader.js';
import { isWmf } from './wmf/signature.js';

export interface ReadOptions
  extends
    SceneUse,
    Partial<
      Pick<ReadContext, 'w2dPreloadPath' | 'companions' | 'codePage' | 'wantsFirstSheetAlone' | 'wantsNoObjects'>
    > {
  readonly fontFolders?: readonly string[];
  readonly limits?: Partial<SceneLimits>;
}

interface Format {
  /** Cheap, and by content alone. */
  readonly matches: (bytes: Uint8Array) => boolean;
  /** A reader's code is loaded only when a file needs it. */
  readonly load: () => Promise<Reader>;
}

/** The first match wins, so those with the firmest signatures come first. */
const FORMATS: readonly Format[] = [
  { matches: isDwf, load: async () => (await import('./dwf/read-dwf.js')).readDwf },
  { matches: isZip, load: async () => (await import('./dwfx/read-dwfx.js')).readDwfx },
  { matches: isDwg, load: async () => (await import('./cad/read-dwg.js')).readDwg },
  { matches: isWmf, load: async () => (await import('./wmf/read-wmf.js')).readWmf },
  { matches: isDxf, load: async () => (await import('./cad/read-dxf.js')).readDxf },
  { matches: isPainting, load: async () => (await import('./painting/read-painting.js')).readPainting },
];

export async function readDrawing(bytes: Uint8Array, options: ReadOptions = {}): Promise<Scene> {
  const format = FORMATS.find(({ matches }) => matches(bytes));
  if (!format) {
    const cause = bytes.length === 0 ? 'it is empty' : 'its content is not DWF, DWFx, DXF, DWG or WMF';
    throw new CadtileError('not-a-drawing', `The file is not a drawing: ${cause}`);
  }
  const {
    fontFolders = [],
    limits,
    w2dPreloadPath,
    codePage,
    wantsFirstSheetAlone,
    wantsNoObjects,
    companions = new Companions(),
  } = options;
  checkCodePage(codePage);
  const builder = new SceneBuilder(limits, options);
  const crs = projectionBeside(companions);
  builder.geo = crs ? { crs } : undefined;
  const fonts = new FontLibrary(fontFolders, (...extensions) => companions.list(...extensions));
  const read = await format.load();
  return builder.finish(
    await read(bytes, { builder, fonts, w2dPreloadPath, codePage, wantsFirstSheetAlone, wantsNoObjects, companions }),
  );
}
