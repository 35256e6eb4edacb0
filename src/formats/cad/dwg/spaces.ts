// Model space, layouts and blocks, each with its entities in draw order.
import * as acad from '@node-projects/acad-ts';
import { lazy } from '../../../base/memo.js';
import type { Block, Entities, Layout } from '../model/document.js';
import type { Entity, MText, Text } from '../model/entities.js';
import { PLOT_AREAS, type PageSetup } from '../model/page-setup.js';
import { is, type Decoded } from './database.js';
import type { BlockRecord } from './direct/block-record.js';
import { readDirectly } from './direct/entities.js';
import { entityOf } from './entities.js';
import type { Item } from './internals.js';
import type { Tables } from './tables.js';
import { attribute, isConstant } from './text.js';
import { numberIn, point } from './values.js';

interface Member extends Pick<Item, 'head'> {
  readonly entity: Entity | undefined;
}

const PAPER_BLOCK = /^\*PAPER_SPACE/i;

export function modelOf(record: BlockRecord, tables: Tables): Entities {
  return { [Symbol.iterator]: () => inDrawOrder(record, tables, () => true) };
}

export function blocksOf(tables: Tables): Block[] {
  return tables.blocks.map((record) => {
    const name = tables.blockName(record.handle);
    const attributes = new Map<string, Text | MText>();
    const shows = (item: Item): boolean => {
      if (!is(item, acad.AttributeDefinition) || isConstant(item.cadObject)) return true;
      const definition = attribute(item, tables);
      if (definition) attributes.set(item.cadObject.tag, definition);
      return false;
    };
    // A block that is never placed is never decoded.
    let entities: Entity[] | undefined;
    const decoded = (): Entity[] => (entities ??= [...inDrawOrder(record, tables, shows)]);
    const trueName = lazy(() => trueNameOf(record, tables));
    return {
      name,
      get trueName() {
        return name.startsWith('*') ? trueName() : undefined;
      },
      base: record.base,
      externalFile: record.isExternal && !record.isUnloaded ? record.path || name : undefined,
      unloadedFile: record.isExternal && record.isUnloaded ? record.path || name : undefined,
      overlay: record.isOverlay,
      entities: { [Symbol.iterator]: () => decoded().values() },
      get attributes() {
        decoded();
        return attributes;
      },
    };
  });
}

/** Of an anonymous block: that of the dynamic block which it stands for, else its own as DXF has it. */
function trueNameOf({ handle }: BlockRecord, tables: Tables): string {
  const valueOf = (record: number, application: string, wanted: number): unknown =>
    tables.database
      .allExtendedData({ handle: record, hasExtendedData: true })
      .find((data) => data.application === application)
      ?.values.find(({ code }) => code === wanted)?.value;
  const original = Number(valueOf(handle, 'ACDBBLOCKREPBTAG', 1005));
  const record = tables.blockName(original) ? original : handle;
  if (!tables.blockName(record).startsWith('*')) return tables.blockName(record);
  const name = valueOf(record, 'ACDBDYNAMICBLOCKTRUENAME', 1000);
  return typeof name === 'string' && name ? name : tables.numberedName(record);
}

function storedLayouts({ database }: Tables): Item<acad.Layout>[] {
  return database.membersOf(
    database.lookUp(database.container.roots.dictionary_named_objects, 'ACAD_LAYOUT'),
    acad.Layout,
  );
}

export function modelSetupOf(tables: Tables): PageSetup | undefined {
  const { model_space } = tables.database.container.roots;
  const item = storedLayouts(tables).find(({ paperSpaceBlockHandle }) => paperSpaceBlockHandle === model_space);
  return item && setupOf(item, tables);
}

export function layoutsOf(tables: Tables): Layout[] {
  const { database } = tables;
  const { model_space, paper_space } = database.container.roots;
  const stored = storedLayouts(tables)
    .filter(({ paperSpaceBlockHandle }) => paperSpaceBlockHandle !== model_space)
    .sort((a, b) => a.cadObject.tabOrder - b.cadObject.tabOrder);
  const layouts = stored.map((item): Layout => ({
    name: item.cadObject.name,
    entities: paperEntities(database.space(item.paperSpaceBlockHandle), tables, item),
    setup: setupOf(item, tables),
  }));
  // Up to R14 there are no layout objects, and one paper space.
  const others = tables.blocks.map(({ handle }) => handle).filter((each) => PAPER_BLOCK.test(tables.blockName(each)));
  for (const handle of new Set([paper_space, ...others])) {
    if (stored.some(({ paperSpaceBlockHandle }) => paperSpaceBlockHandle === handle)) continue;
    const entities = paperEntities(database.space(handle), tables);
    layouts.push({ name: `Layout${layouts.length + 1}`, entities });
  }
  return layouts;
}

/** The viewport that stands for the paper itself is the first in the layout's list, or with no list the first in the file. */
function paperEntities(record: BlockRecord | undefined, tables: Tables, layout?: Item<acad.Layout>): Entities {
  if (!record) return [];
  const [listed] = layout?.viewportHandles ?? [];
  return {
    [Symbol.iterator]: () => {
      let paper = tables.database.get(listed, acad.Viewport)?.cadObject.handle;
      return inDrawOrder(record, tables, (item) => {
        if (!is(item, acad.Viewport)) return true;
        return item.cadObject.handle !== (paper ??= item.cadObject.handle);
      });
    },
  };
}

function setupOf(item: Item<acad.Layout>, { database }: Tables): PageSetup {
  const layout = item.cadObject;
  const { left, bottom, right, top } = layout.unprintableMargin;
  return {
    plotter: layout.systemPrinterName,
    size: [layout.paperWidth, layout.paperHeight],
    margins: [left, bottom, right, top],
    origin: [layout.plotOriginX, layout.plotOriginY],
    rotation: layout.paperRotation,
    inches: layout.paperUnits === acad.PlotPaperUnits.Inches,
    scale: layout.numeratorScale / (layout.denominatorScale || 1) || 1,
    standardScale: layout.scaledFit,
    area: PLOT_AREAS[layout.plotType],
    window: [layout.windowLowerLeftX, layout.windowLowerLeftY, layout.windowUpperLeftX, layout.windowUpperLeftY],
    limits: [...point(layout.minLimits), ...point(layout.maxLimits)],
    table: layout.styleSheet,
    flags: layout.flags,
    plotsTransparency: Boolean(numberIn(database.extendedData(item, 'PLOTTRANSPARENCY')[0])),
    showsAllScales: numberIn(database.extendedData(item, 'ACADANNOAV')[0]) !== 0,
  };
}

/** `shows` is asked in the file's order. Where that is also the draw order, each entity is let go before the next is read. */
function* inDrawOrder(record: BlockRecord, tables: Tables, shows: (item: Decoded) => boolean): Generator<Entity> {
  const { database } = tables;
  const order = database.drawOrderOf(record);
  const read = (handle: number): Member | undefined => {
    const direct = readDirectly(handle, tables);
    const item = direct ? undefined : database.read(handle);
    return item ? { head: item.head, entity: shows(item) ? entityOf(item, tables) : undefined } : direct;
  };
  const held: { key: number; entity: Entity }[] = [];
  for (const { head, entity } of database.walk(record.handle, record.members, read)) {
    if (!entity) continue;
    const handle = head?.handle ?? 0;
    if (!order?.size) yield entity;
    // A key of 0 puts its entity last.
    else held.push({ key: (order.get(handle) ?? handle) || Number.MAX_VALUE, entity });
  }
  for (const { entity } of held.sort((a, b) => a.key - b.key)) yield entity;
}
