// The commonest entities, from their bits straight to the entity model, several times as fast as by acad-ts's objects.
// Whatever is not plain, or is damaged, is left to acad-ts and `entityOf`. The two must agree: see direct.test.js.
import type { Entity } from '../../model/entities.js';
import type { Traits } from '../../model/traits.js';
import { sourceOf } from '../source.js';
import type { Tables } from '../tables.js';
import { readHatch } from './hatch.js';
import { readEntityHead, type EntityHead } from './head.js';
import { readInsert } from './insert.js';
import { readFlatPolyline, readPolyface, readSpacePolyline } from './polylines.js';
import {
  readArc,
  readEllipse,
  readFace,
  readLightweightPolyline,
  readLine,
  readPoint,
  readSolid,
  readSpline,
} from './shapes.js';
import { readText } from './text.js';
import { Type } from './types.js';

export interface DirectEntity {
  readonly head: EntityHead;
  /** Undefined if it is invisible. */
  readonly entity: Entity | undefined;
}

type Read = (tables: Tables, traits: Traits, head: EntityHead) => Entity | undefined;

const READERS = new Map<number | undefined, Read>([
  [Type.Line, ({ database }, traits) => readLine(database.streams, traits)],
  [Type.Arc, ({ database }, traits) => readArc(database.streams, traits, false)],
  [Type.Circle, ({ database }, traits) => readArc(database.streams, traits, true)],
  [Type.Ellipse, ({ database }, traits) => readEllipse(database.streams, traits)],
  [Type.Point, ({ database }, traits) => readPoint(database.streams, traits)],
  [Type.Solid, ({ database }, traits) => readSolid(database.streams, traits)],
  [Type.Trace, ({ database }, traits) => readSolid(database.streams, traits)],
  [Type.Face3d, ({ database }, traits) => readFace(database.streams, traits)],
  [Type.Spline, ({ database }, traits) => readSpline(database.streams, traits)],
  [Type.LightweightPolyline, ({ database }, traits) => readLightweightPolyline(database.streams, traits)],
  [Type.Polyline2d, ({ database }, traits) => readFlatPolyline(database, traits)],
  [Type.Polyline3d, ({ database }, traits) => readSpacePolyline(database, traits)],
  [Type.Polyface, ({ database }, traits) => readPolyface(database, traits)],
  [Type.Hatch, ({ database }, traits, head) => readHatch(database, traits, head)],
  [Type.Text, readText],
  [Type.Insert, readInsert],
]);

/** Undefined for what is left to acad-ts. */
export function readDirectly(handle: number, tables: Tables): DirectEntity | undefined {
  const { database } = tables;
  const { streams } = database;
  try {
    const type = streams.open(handle);
    const read = READERS.get(database.usualType(type));
    if (!read || type === undefined) return undefined;
    const head = readEntityHead(streams);
    if (head.xDictHandle) return undefined;
    if (head.invisible) return { head, entity: undefined };
    const entity = read(tables, tables.traitsOf({ head }), head);
    streams.checkEnd();
    if (entity && tables.keepsSources) entity.source = sourceOf(head, database.typeName(type), tables);
    return entity && { head, entity };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
