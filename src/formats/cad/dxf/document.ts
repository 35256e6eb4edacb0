import { bufferOf } from '../../../base/bytes.js';
import { encodingOf } from '../../../base/code-pages.js';
import { CadtileError } from '../../../base/errors.js';
import { Warnings } from '../../../scene/warnings.js';
import { dictionaryVariables, type Block, type CadDocument } from '../model/document.js';
import type { MText, Text } from '../model/entities.js';
import { pastLimit } from '../model/limits.js';
import { BinaryTagReader } from './binary-tags.js';
import { Catalog } from './catalog.js';
import { setEncoding } from './encoding.js';
import { EntityReader } from './entity-reader.js';
import { oleObjectsIn } from './ole.js';
import { isBinaryDxf } from './sniff.js';
import { SolidModels } from './solid-models.js';
import { Spaces, type BlockSpan } from './spaces.js';
import { Variables, readHeader, readLinetype } from './tables.js';
import type { TagReader } from './tag-reader.js';
import { readAttribute } from './text-entities.js';
import { TextTagReader, narrowed } from './text-tags.js';

/** Each dimension has a block of its own. */
const MAX_BLOCKS = 1_000_000;
const [EXTERNAL, OVERLAY] = [4, 8];

interface Outline {
  readonly blocks: (BlockSpan & Omit<Block, 'entities'>)[];
  /** Where each ENTITIES section's first entity is. */
  readonly sections: number[];
  /** And each ACDSDATA section's first group. */
  readonly dataSections: number[];
  readonly cutShort: boolean;
}

/** Reads everything but the entities, which stay as bytes until they are walked. Only objects need their sources. */
export function readDxfDocument(file: Uint8Array, codePage?: string, keepsSources: boolean = true): CadDocument {
  const bytes = bufferOf(file);
  const tags = isBinaryDxf(bytes) ? new BinaryTagReader(bytes) : new TextTagReader(narrowed(bytes));
  const catalog = new Catalog();
  const warnings = new Warnings();
  const { blocks, sections, dataSections, cutShort } = readOutline(tags, catalog, codePage);
  catalog.variables.isByLibreCad = /^\s*999\s+dxfrw /.test(tags.strings.bytes.toString('latin1', 0, 32));
  if (sections.length === 0 && (cutShort || blocks.length === 0)) {
    const cause = cutShort ? 'ends before its ENTITIES section: it has been cut short' : 'has no ENTITIES section';
    throw new CadtileError('unshowable', `The DXF file ${cause}`);
  }
  if (cutShort) warnings.add('damaged', 'The file ends in the middle of a section: it has been cut short');

  const models = new SolidModels(tags.restarted(), dataSections);
  const spaces = new Spaces(new EntityReader(tags, catalog, models, keepsSources), blocks, sections);
  const { wipeoutFrames, imageFrames, objects } = catalog;
  return {
    header: {
      ...readHeader(catalog.variables),
      wipeoutFrames,
      imageFrames,
      ...dictionaryVariables(
        (name) => objects.variable(name),
        (name) => objects.scaleNamed(name),
      ),
    },
    layers: catalog.layers.map((layer, i) => ({
      ...layer,
      plotStyle: objects.plotStyleName(catalog.layerPlotStyles[i]),
    })),
    linetypes: catalog.linetypes.map((group) => readLinetype(group, catalog.textStylesByHandle)),
    textStyles: catalog.textStyles,
    blocks: blocks.map((block) => ({
      ...block,
      trueName: block.name.startsWith('*')
        ? catalog.trueNameOf(catalog.dynamicBlocks.get(block.name.toUpperCase()) ?? block.record)
        : undefined,
      entities: spaces.blockEntities(block),
    })),
    model: spaces.model(),
    layouts: spaces.layouts(),
    views: catalog.views,
    savedView: catalog.savedView,
    modelSetup: catalog.layouts.find(({ name }) => name.toUpperCase() === 'MODEL')?.setup,
    geoData: catalog.geoData,
    imageFiles: [...new Set(catalog.imageFiles.values())],
    oleObjects: () => oleObjectsIn(tags),
    encoding: encodingOf(codePage ?? catalog.variables.name('$DWGCODEPAGE')) || undefined,
    decodeText: (text) => tags.strings.decode(text),
    warnings,
    reportFaults(): void {
      if (tags.faults.size > 0) warnings.add('damaged', 'Values that are not valid DXF were skipped', tags.faults.size);
    },
  };
}

function readOutline(tags: TagReader, catalog: Catalog, codePage: string | undefined): Outline {
  const { group } = tags;
  const blocks: Outline['blocks'] = [];
  const sections: number[] = [];
  const dataSections: number[] = [];
  let section = '';
  let open: { offsets: number[]; attributes: Map<string, Text | MText> } | undefined;
  setEncoding(tags, '', '', codePage);
  while (tags.next() && group.type !== 'EOF') {
    if (group.type === 'SECTION') {
      section = group.name(2).toUpperCase();
      if (section === 'HEADER') {
        const variables = (catalog.variables = new Variables(group));
        setEncoding(tags, variables.name('$ACADVER'), variables.name('$DWGCODEPAGE'), codePage);
      }
      if (section === 'ENTITIES') sections.push(tags.position);
      if (section === 'ACDSDATA') dataSections.push(tags.position);
      if (section === 'ENTITIES' || section === 'ACDSDATA') tags.skipSection();
    } else if (group.type === 'ENDSEC') {
      section = '';
    } else if (section !== 'BLOCKS') {
      if (section !== 'ENTITIES') catalog.add(group);
    } else if (group.type === 'BLOCK') {
      if (blocks.length === MAX_BLOCKS) throw pastLimit(`${MAX_BLOCKS} blocks`);
      open = { offsets: [], attributes: new Map() };
      const file = group.number(70) & (EXTERNAL | OVERLAY) ? group.name(1) || group.name(2) : undefined;
      blocks.push({
        name: group.name(2) || group.name(3),
        base: group.vector(10),
        record: group.owner(),
        externalFile: group.number(71) ? undefined : file,
        unloadedFile: group.number(71) ? file : undefined,
        overlay: (group.number(70) & OVERLAY) !== 0,
        ...open,
      });
    } else if (group.type === 'ENDBLK') {
      open = undefined;
    } else if (group.type === 'ATTDEF' && !(group.number(70) & 2)) {
      catalog.attributeTags.set(group.handle(5), group.name(2));
      const definition = readAttribute(group, EntityReader.traitsOf(group));
      if (definition) open?.attributes.set(group.name(2), definition);
    } else if (!EntityReader.isPart(group.type)) {
      open?.offsets.push(group.offset);
    }
  }
  return {
    blocks,
    sections,
    dataSections,
    cutShort: group.type !== 'EOF' && (section !== '' || group.type === 'SECTION'),
  };
}
