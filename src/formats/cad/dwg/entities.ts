import * as acad from '@node-projects/acad-ts';
import { lazy } from '../../../base/memo.js';
import { quadChains } from '../model/meshes.js';
import type { Entity, Vector } from '../model/entities.js';
import { cornersIn } from '../model/ole.js';
import { riseOf } from '../model/space.js';
import type { Traits } from '../model/traits.js';
import { dimension, leader, tolerance } from './annotations.js';
import { heavyPolyline, lightweightPolyline, mesh, multiline, spline } from './curves.js';
import { is, type Decoded } from './database.js';
import { storedModel } from './data-store.js';
import { hatch } from './hatch.js';
import type { Item, OwnData } from './internals.js';
import { multileader } from './multileader.js';
import { insert, raster, viewport } from './references.js';
import { withScales } from './scale-contexts.js';
import { sourceOf } from './source.js';
import { tableContent } from './table.js';
import type { Tables } from './tables.js';
import { attribute, isConstant, mtext, text } from './text.js';
import { extrusionOf, vector } from './values.js';

/** Entities that have nothing to show in a plan, and the parts of others. */
const UNSEEN = /^(LIGHT|SUN|CAMERA|SECTIONOBJECT|BLOCK|ENDBLK|SEQEND|ATTRIB|VERTEX_\w+)$/;
/** A size and a count. */
const EMPTY_GRAPHICS_BYTES = 8;

/** Undefined for what does not show. */
export function entityOf(item: Decoded, tables: Tables): Entity | undefined {
  const stored = storedEntity(item, tables);
  const entity = stored && item.xDictHandle ? withScales(stored, item, tables) : stored;
  if (entity && item.head && tables.keepsSources) entity.source = sourceOf(item.head, item.typeName, tables);
  return entity;
}

function storedEntity(item: Decoded, tables: Tables): Entity | undefined {
  const { typeName, incomplete } = item;
  if (!is(item, acad.Entity) || item.cadObject.isInvisible || UNSEEN.test(typeName)) return undefined;
  const traits = tables.traitsOf(item);
  if (incomplete) return customEntity(item, typeName, traits, tables);
  if (item.own) return ownEntity(item, item.own, typeName, traits, tables);
  if (is(item, acad.AttributeDefinition)) {
    // Outside a block, a definition shows its tag.
    if (isConstant(item.cadObject)) return attribute(item, tables);
    return { ...text(item, traits, tables), text: item.cadObject.tag };
  }
  if (hasBetterPicture(item, tables)) return customEntity(item, typeName, traits, tables);
  if (typeName === 'ACAD_TABLE' && is(item, acad.Insert))
    return { ...insert(item, traits, tables), table: lazy(() => tableContent(item, tables)) };
  if (is(item, acad.CadWipeoutBase)) return raster(item, traits, tables.database);
  return (
    plainEntity(item.cadObject, traits) ??
    linkedEntity(item, traits, tables) ??
    customEntity(item, typeName, traits, tables)
  );
}

function ownEntity(
  item: Item<acad.Entity>,
  own: OwnData,
  name: string,
  traits: Traits,
  tables: Tables,
): Entity | undefined {
  const { handle } = item.cadObject;
  if (own.kind === 'polygon') return { ...own.hatch, traits };
  if (own.kind === 'ole') return { type: 'ole', traits, object: handle, corners: cornersIn(own.data) };
  const { database } = tables;
  if (!own.data && database.container.version < acad.ACadVersion.AC1027) return undefined;
  const data = own.data ?? storedModel(database, handle);
  return data ? { type: 'model', traits, name, data } : customEntity(item, name, traits, tables);
}

/** Whether the graphics saved with it show more than its own data does. */
function hasBetterPicture(item: Decoded, tables: Tables): boolean {
  if ((item.proxyGraphics?.length ?? 0) <= EMPTY_GRAPHICS_BYTES) return false;
  if (is(item, acad.Mesh)) return item.cadObject.subdivisionLevel > 0;
  return item.typeName === 'ACAD_TABLE' && !tables.blockName(item.blockHeaderHandle);
}

/** Those that refer to nothing else. */
function plainEntity(source: acad.Entity, traits: Traits): Entity | undefined {
  if (source instanceof acad.Line) {
    const rise = riseOf(source.thickness, extrusionOf(source.normal));
    return { type: 'line', traits, start: vector(source.startPoint), end: vector(source.endPoint), rise };
  }
  if (source instanceof acad.LwPolyline) return lightweightPolyline(source, traits);
  if (source instanceof acad.Circle) {
    const { normal, thickness, center, radius } = source;
    const angles = source instanceof acad.Arc ? ([source.startAngle, source.endAngle] as const) : undefined;
    return { type: 'arc', traits, extrusion: extrusionOf(normal), thickness, center: vector(center), radius, angles };
  }
  if (source instanceof acad.Ellipse) {
    const { radiusRatio: ratio, startParameter, endParameter } = source;
    const [center, majorAxis, normal] = [source.center, source.majorAxisEndPoint, source.normal].map(vector);
    return { type: 'ellipse', traits, center, majorAxis, normal, ratio, startParameter, endParameter };
  }
  if (source instanceof acad.Spline) return spline(source, traits);
  if (source instanceof acad.Point) {
    const rise = riseOf(source.thickness, extrusionOf(source.normal));
    return { type: 'point', traits, position: vector(source.location), angle: source.rotation, rise };
  }
  if (source instanceof acad.Solid) {
    return {
      type: 'solid',
      traits,
      extrusion: extrusionOf(source.normal),
      thickness: source.thickness,
      corners: cornersOf(source),
    };
  }
  if (source instanceof acad.Face3D)
    return { type: 'wires', traits, chains: quadChains(cornersOf(source), source.flags) };
  if (source instanceof acad.Mesh) return mesh(source, traits);
  if (source instanceof acad.Ray) {
    return { type: 'ray', traits, start: vector(source.startPoint), direction: vector(source.direction) };
  }
  if (source instanceof acad.XLine) {
    return { type: 'xline', traits, start: vector(source.firstPoint), direction: vector(source.direction) };
  }
  return undefined;
}

function cornersOf(source: acad.Solid | acad.Face3D): [Vector, Vector, Vector, Vector] {
  const { firstCorner, secondCorner, thirdCorner, fourthCorner } = source;
  return [vector(firstCorner), vector(secondCorner), vector(thirdCorner), vector(fourthCorner)];
}

function linkedEntity(item: Item<acad.Entity>, traits: Traits, tables: Tables): Entity | undefined {
  const { database } = tables;
  if (is(item, acad.TextEntity)) return text(item, traits, tables);
  if (is(item, acad.MText)) return mtext(item, traits, tables);
  if (is(item, acad.Insert)) return insert(item, traits, tables);
  if (is(item, acad.Hatch)) return hatch(item, traits, database);
  if (is(item, acad.Polyline)) return heavyPolyline(item, traits, database);
  if (is(item, acad.Dimension)) return dimension(item, traits, tables);
  if (is(item, acad.Leader)) return leader(item, traits, tables);
  if (is(item, acad.MultiLeader)) return multileader(item, traits, tables);
  if (is(item, acad.Tolerance)) return tolerance(item, traits, tables);
  if (is(item, acad.MLine)) return multiline(item, traits, tables);
  if (is(item, acad.Viewport)) {
    const outline = database.read(item.boundaryHandle);
    const isCurve = outline && !is(outline, acad.Viewport);
    return viewport(item, traits, tables, isCurve ? entityOf(outline, tables) : undefined);
  }
  if (!is(item, acad.Shape)) return undefined;
  const source = item.cadObject;
  return {
    type: 'shape',
    traits,
    extrusion: extrusionOf(source.normal),
    thickness: source.thickness,
    shape: source.shapeIndex,
    file: database.get(item.shapeFileHandle, acad.TextStyle)?.cadObject.filename,
    position: vector(source.insertionPoint),
    size: source.size,
    rotation: source.rotation,
    widthFactor: source.relativeXScale,
    oblique: source.obliqueAngle,
  };
}

/** An entity of a type that we do not know may carry a picture of itself. */
function customEntity(item: Item<acad.Entity>, typeName: string, traits: Traits, { database }: Tables): Entity {
  const { cadObject, proxyGraphics: graphics, definitionHandle } = item;
  const name = (cadObject instanceof acad.ProxyEntity && cadObject.dxfClass?.dxfName) || typeName;
  const file = database.get(definitionHandle, acad.UnderlayDefinition)?.cadObject.file;
  const hasPicture = file === undefined && graphics && graphics.length > EMPTY_GRAPHICS_BYTES;
  return hasPicture ? { type: 'proxy', traits, name, graphics } : { type: 'unsupported', traits, name, file };
}
