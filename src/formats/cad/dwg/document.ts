import * as acad from '@node-projects/acad-ts';
import { encodingOf } from '../../../base/code-pages.js';
import type { NamedView } from '../../../scene/sheet.js';
import {
  DEFAULT_HEADER,
  dictionaryVariables,
  type CadDocument,
  type Header,
  type SavedView,
} from '../model/document.js';
import { planViewOf } from '../model/plan-view.js';
import { damaged, openContainer } from './container.js';
import { Database } from './database.js';
import { geoDataOf } from './geodata.js';
import type { Handle } from './internals.js';
import { scaleNamed } from './scale-contexts.js';
import { blocksOf, layoutsOf, modelOf, modelSetupOf } from './spaces.js';
import { Tables } from './tables.js';
import { point, vector } from './values.js';

/** The header of its container alone is this long. */
const LEAST_OLE_BYTES = 512;

/** Reads everything but the entities, which are decoded as they are walked. Only objects need their sources. */
export function readDwgDocument(bytes: Uint8Array, codePage?: string, keepsSources: boolean = true): CadDocument {
  const container = openContainer(bytes);
  const database = new Database({ ...container, codePage: codePage ?? container.codePage });
  const { roots } = database.container;
  const model = database.space(roots.model_space);
  if (!model) throw damaged();
  const tables = new Tables(database, keepsSources);
  const images = database.membersOf(
    database.lookUp(roots.dictionary_named_objects, 'ACAD_IMAGE_DICT'),
    acad.ImageDefinition,
  );
  return {
    header: headerOf(database),
    layers: tables.layers(),
    linetypes: tables.linetypes(),
    textStyles: tables.textStyles(),
    blocks: blocksOf(tables),
    model: modelOf(model, tables),
    layouts: layoutsOf(tables),
    modelSetup: modelSetupOf(tables),
    savedView: savedViewOf(database),
    views: database.entriesOf(roots.view_control_object, acad.View).flatMap(({ cadObject }) => viewOf(cadObject)),
    geoData: geoDataOf(model, database),
    imageFiles: [...new Set(images.map(({ cadObject }) => cadObject.fileName))],
    *oleObjects() {
      const spaces = [model, ...tables.blocks, ...[database.space(roots.paper_space) ?? []].flat()];
      for (const handle of database.handlesOf(['OLE2FRAME', 'OLEFRAME'], LEAST_OLE_BYTES, spaces)) {
        const own = database.read(handle)?.own;
        if (own?.kind === 'ole') yield [handle, own.data];
      }
    },
    encoding: encodingOf(String(database.container.codePage)),
    decodeText: database.decodeText,
    warnings: database.warnings,
  };
}

function headerOf(database: Database): Header {
  const { variables, roots, version } = database.container;
  const named = (name: string): Handle => database.lookUp(roots.dictionary_named_objects, name);
  const wipeouts = database.get(named('ACAD_WIPEOUT_VARS'), acad.WipeoutVariables)?.cadObject;
  const images = database.get(named('ACAD_IMAGE_VARS'), acad.RasterVariables)?.cadObject;
  return {
    units: version < acad.ACadVersion.AC1015 ? DEFAULT_HEADER.units : variables.insUnits,
    linetypeScale: variables.lineTypeScale,
    paperLinetypeScaling: Boolean(variables.paperSpaceLineTypeScaling),
    isolines: variables.surfaceIsolineCount,
    ...dictionaryVariables(
      (name) => database.variable(name),
      (name) => scaleNamed(name, database),
    ),
    pointMode: variables.pointDisplayMode,
    pointSize: variables.pointDisplaySize,
    fill: variables.fillMode,
    base: vector(variables.modelSpaceInsertionBase),
    wipeoutFrames: wipeouts?.displayImageFrame ?? DEFAULT_HEADER.wipeoutFrames,
    imageFrames: images?.isDisplayFrameShown ?? DEFAULT_HEADER.imageFrames,
  };
}

/** None for a view of paper, or one that does not look straight down. */
function viewOf({ name, flags, direction, center, target, width, height, angle }: acad.View): NamedView | [] {
  const OF_PAPER = 1;
  const view = planViewOf(point(direction), point(target), point(center), [width, height], angle);
  return view && !(flags & OF_PAPER) ? { name, view } : [];
}

function savedViewOf(database: Database): SavedView | undefined {
  const ports = database.entriesOf(database.container.roots.vport_control_object, acad.VPort);
  const port = ports.find(({ cadObject }) => cadObject.name.toUpperCase() === '*ACTIVE')?.cadObject;
  if (!port) return undefined;
  const [target, height] = [point(port.target), port.viewHeight];
  const view = planViewOf(
    point(port.direction),
    target,
    point(port.center),
    [height * port.aspectRatio, height],
    port.twistAngle,
  );
  return view && { view, target };
}
