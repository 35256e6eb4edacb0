import { FULL_TURN } from '../../../geometry/matrix.js';
import { AttributeMode } from '../model/document.js';
import { UNSMOOTHED, quadChains } from '../model/meshes.js';
import type { Entity, Insert, Multiline, Raster } from '../model/entities.js';
import { SOLID_MODEL_NAMES } from '../model/solid-models.js';
import type { AttributeValue } from '../model/source.js';
import { UP, riseOf } from '../model/space.js';
import { BY_LAYER, DEFAULT_TRAITS, packedOpacity, type Traits } from '../model/traits.js';
import { AnnotationReader } from './annotations.js';
import type { Catalog } from './catalog.js';
import { readLightweightPolyline, readMesh, readPolyline, readSpline } from './curves.js';
import type { Group, Handle } from './group.js';
import { readHatch } from './hatch.js';
import { readMultileader } from './multileader.js';
import { readOleFrame } from './ole.js';
import type { SolidModels } from './solid-models.js';
import { withScales } from './scale-contexts.js';
import { readAttributeValue, readSource } from './source.js';
import { readTable } from './table.js';
import { readColor } from './tables.js';
import type { TagReader } from './tag-reader.js';
import { readAttribute, readMText, readText } from './text-entities.js';
import { boundaryHandleOf, readViewport } from './viewport.js';

/** Entities that have nothing to show in a plan. */
const UNSEEN = new Set(['LIGHT', 'SUN', 'CAMERA', 'SECTIONOBJECT', 'ENDBLK', '']);
const FIRST_CLASS = 500;

/** Makes entities of the groups that a tag reader is at. */
export class EntityReader {
  readonly tags: TagReader;
  readonly catalog: Catalog;
  /** Where the entities of layouts are, by handle. */
  readonly paperEntities = new Map<Handle, number>();
  private readonly models: SolidModels;
  private readonly annotations: AnnotationReader;
  private lastTraits = DEFAULT_TRAITS;

  constructor(
    tags: TagReader,
    catalog: Catalog,
    models: SolidModels,
    private readonly keepsSources: boolean,
  ) {
    this.models = models;
    this.tags = tags;
    this.catalog = catalog;
    this.annotations = new AnnotationReader(tags, catalog);
  }

  /** Whether a group of this type belongs to the entity before it. */
  static isPart(type: string): boolean {
    return type === 'VERTEX' || type === 'SEQEND' || type === 'ATTRIB';
  }

  static traitsOf(group: Group): Traits {
    return {
      layer: group.name(8, DEFAULT_TRAITS.layer),
      color: readColor(group),
      linetype: group.name(6, DEFAULT_TRAITS.linetype),
      linetypeScale: group.number(48, 1),
      lineweight: group.number(370, BY_LAYER),
      opacity: packedOpacity(group.number(440)),
    };
  }

  /** The entity of the current group, reading on through its parts. Undefined if it does not show. */
  read(): Entity | undefined {
    const { group } = this.tags;
    if (group.number(60) === 1) return undefined;
    const traits = this.sharedTraitsOf(group);
    const source = this.keepsSources ? readSource(this.tags) : undefined;
    const dictionaryOwner = group.has(360) ? group.handle(5) : undefined;
    const stored = this.readCommoner(group, traits);
    const entity =
      stored && dictionaryOwner !== undefined ? withScales(stored, dictionaryOwner, this.catalog, group) : stored;
    if (entity && source) entity.source = source;
    return entity;
  }

  /** Neighbours that look alike share them. */
  private sharedTraitsOf(group: Group): Traits {
    const traits = this.plottedTraitsOf(group);
    const last = this.lastTraits;
    const isAlike =
      traits.layer === last.layer &&
      traits.color === last.color &&
      traits.linetype === last.linetype &&
      traits.linetypeScale === last.linetypeScale &&
      traits.lineweight === last.lineweight &&
      traits.opacity === last.opacity &&
      traits.plotStyle === last.plotStyle;
    return isAlike ? last : (this.lastTraits = traits);
  }

  private plottedTraitsOf(group: Group): Traits {
    const BY_BLOCK = 1;
    const traits = EntityReader.traitsOf(group);
    if (group.number(380) === BY_BLOCK) return { ...traits, plotStyle: 'BYBLOCK' };
    return group.has(390) ? { ...traits, plotStyle: this.catalog.objects.plotStyleName(group.handle(390)) } : traits;
  }

  private readShownAttribute(group: Group, traits: Traits): Entity | undefined {
    const mode = this.catalog.variables.number('$ATTMODE', AttributeMode.Normal);
    return mode === AttributeMode.None ? undefined : readAttribute(group, traits, mode === AttributeMode.All);
  }

  private readCommoner(group: Group, traits: Traits): Entity | undefined {
    switch (group.type) {
      case 'LINE':
      case '3DLINE': {
        const rise = riseOf(group.number(39), group.optionalVector(210));
        return { type: 'line', traits, start: group.vector(10), end: group.vector(11), rise };
      }
      case 'LWPOLYLINE':
        return readLightweightPolyline(group, traits);
      case 'POLYLINE':
        return readPolyline(this.tags, traits);
      case 'CIRCLE':
      case 'ARC':
        return {
          type: 'arc',
          traits,
          extrusion: group.optionalVector(210),
          thickness: group.number(39),
          center: group.vector(10),
          radius: group.number(40),
          angles: group.type === 'ARC' ? [group.angle(50), group.angle(51)] : undefined,
        };
      case 'TEXT':
        return readText(group, traits);
      case 'INSERT':
      case 'MINSERT':
        return this.readInsert(traits);
      case 'SOLID':
      case 'TRACE':
        return {
          type: 'solid',
          traits,
          extrusion: group.optionalVector(210),
          thickness: group.number(39),
          corners: [group.vector(10), group.vector(11), group.vector(12), group.vector(13, group.vector(12))],
        };
      case 'POINT': {
        const rise = riseOf(group.number(39), group.optionalVector(210));
        return { type: 'point', traits, position: group.vector(10), angle: group.angle(50), rise };
      }
      default:
        return this.readRarer(group, traits);
    }
  }

  private readRarer(group: Group, traits: Traits): Entity | undefined {
    switch (group.type) {
      case 'MTEXT':
        return readMText(group, traits, this.catalog);
      case 'ATTDEF':
        // Outside a block, a definition shows its tag.
        return group.number(70) & 2 ? this.readShownAttribute(group, traits) : readText(group, traits, 2, 74);
      case 'HATCH':
      case 'MPOLYGON':
        return readHatch(group, traits, this.catalog.variables);
      case 'ELLIPSE':
        return {
          type: 'ellipse',
          traits,
          center: group.vector(10),
          majorAxis: group.vector(11),
          normal: group.vector(210, UP),
          ratio: group.number(40, 1),
          startParameter: group.number(41),
          endParameter: group.number(42, FULL_TURN),
        };
      case 'SPLINE':
        return readSpline(group, traits);
      case 'HELIX':
        return readSpline(group.slice(0, group.find(100, 'ACDBHELIX')), traits);
      case '3DFACE': {
        const corners = [group.vector(10), group.vector(11), group.vector(12), group.vector(13, group.vector(12))];
        return { type: 'wires', traits, chains: quadChains(corners, group.number(70)) };
      }
      case 'MESH': {
        const mesh = readMesh(group, traits);
        const saved = mesh.shortfall === UNSMOOTHED ? this.readCustom(group, traits) : undefined;
        return saved?.type === 'proxy' ? saved : mesh;
      }
      case 'XLINE':
      case 'RAY':
        return {
          type: group.type === 'RAY' ? 'ray' : 'xline',
          traits,
          start: group.vector(10),
          direction: group.vector(11),
        };
      case 'MLINE':
        return this.readMultiline(group, traits);
      case 'SHAPE':
        return {
          type: 'shape',
          traits,
          extrusion: group.optionalVector(210),
          thickness: group.number(39),
          shape: group.name(2),
          position: group.vector(10),
          size: group.number(40, 1),
          rotation: group.angle(50),
          widthFactor: group.number(41, 1),
          oblique: group.angle(51),
        };
      case 'IMAGE':
      case 'WIPEOUT':
        return this.readRaster(group, traits);
      case 'VIEWPORT':
        return this.readViewport(group, traits);
      case 'DIMENSION':
      case 'ARC_DIMENSION':
      case 'LARGE_RADIAL_DIMENSION':
        return this.annotations.readDimension(group, traits);
      case 'LEADER':
        return this.annotations.readLeader(group, traits);
      case 'TOLERANCE':
        return this.annotations.readTolerance(group, traits);
      case 'MULTILEADER':
      case 'MLEADER':
        return readMultileader(group, traits, this.catalog) ?? this.readCustom(group, traits);
      case 'ACAD_TABLE': {
        const table = readTable(group, traits, this.catalog);
        return table.block || table.table?.() ? table : this.readCustom(group, traits);
      }
      case 'OLE2FRAME':
      case 'OLEFRAME':
        return readOleFrame(this.tags, traits);
      default: {
        const data = SOLID_MODEL_NAMES.includes(group.type) ? this.models.dataOf(group) : undefined;
        if (data) return { type: 'model', traits, name: group.type, data };
        return UNSEEN.has(group.type) ? undefined : this.readCustom(group, traits);
      }
    }
  }

  private readInsert(traits: Traits): Insert {
    const { tags } = this;
    const { group } = tags;
    const columns = group.number(70, 1);
    const rows = group.number(71, 1);
    const attributes: Entity[] = [];
    const values: AttributeValue[] = [];
    const insert: Insert = {
      type: 'insert',
      traits,
      extrusion: group.optionalVector(210),
      block: group.name(2),
      trueName: this.catalog.trueNameOf(this.catalog.objects.dynamicBlockOf(group.handle(5))),
      position: group.vector(10),
      scale: [group.number(41) || 1, group.number(42) || 1, group.number(43) || 1],
      rotation: group.angle(50),
      grid: columns > 1 || rows > 1 ? { columns, rows, spacing: [group.number(44), group.number(45)] } : undefined,
      clip: this.catalog.clipOf(group.handle(5)),
      attributes,
      values,
    };
    while (tags.next() && group.type === 'ATTRIB') {
      const { tag, text, multiline } = readAttributeValue(group);
      const attribute = this.readShownAttribute(group, this.plottedTraitsOf(group));
      values.push({ tag, text, multiline, shown: attribute !== undefined });
      if (attribute) attributes.push(withScales(attribute, group.handle(5), this.catalog, group));
    }
    tags.position = group.offset;
    return insert;
  }

  private readMultiline(group: Group, traits: Traits): Multiline {
    const { multilineStyles } = this.catalog;
    const starts = group.all(11);
    const vertices = starts.map((start, i) => {
      const vertex = group.slice(start, starts[i + 1]);
      const parameters: number[][] = [];
      for (let at = 0; at < vertex.count; at++) {
        if (vertex.codes[at] === 74) parameters.push([]);
        else if (vertex.codes[at] === 41) parameters.at(-1)?.push(vertex.values[at]);
      }
      return { position: vertex.vector(11), direction: vertex.vector(12), miter: vertex.vector(13), parameters };
    });
    const style = multilineStyles.get(group.handle(340)) ?? multilineStyles.get(group.name(2).toUpperCase());
    return { type: 'multiline', traits, style, flags: group.number(71), vertices };
  }

  private readRaster(group: Group, traits: Traits): Raster | undefined {
    const isImage = group.type === 'IMAGE';
    if (isImage && !(group.number(70, 1) & 1)) return undefined;
    return {
      type: isImage ? 'image' : 'wipeout',
      traits,
      file: this.catalog.imageFiles.get(group.handle(340)),
      position: group.vector(10),
      u: group.vector(11),
      v: group.vector(12),
      size: [group.number(13, 1), group.number(23, 1)],
      boundary: !isImage || group.number(280) ? group.pairs(14) : undefined,
      inverted: group.number(290) !== 0,
      transparent: (group.number(70) & 8) !== 0,
      fade: group.number(283),
      adjusted: group.number(281, 50) !== 50 || group.number(282, 50) !== 50,
    };
  }

  private readViewport(group: Group, traits: Traits): Entity {
    const { tags } = this;
    const handle = boundaryHandleOf(group);
    const offset = handle ? this.paperEntities.get(handle) : undefined;
    if (offset === undefined) return readViewport(group, traits, this.catalog);
    const viewport = group.slice(0);
    const { position } = tags;
    const boundary = tags.readAt(offset) ? this.read() : undefined;
    tags.position = position;
    return readViewport(viewport, traits, this.catalog, boundary);
  }

  /** An entity of a type that we do not know may carry a picture of itself. */
  private readCustom(group: Group, traits: Traits): Entity {
    const isProxy = group.type === 'ACAD_PROXY_ENTITY';
    const name = (isProxy && this.catalog.classNames[group.number(91) - FIRST_CLASS]) || group.type;
    const chunks: number[] = [];
    const size = Math.min(group.find(92), group.find(160));
    for (let i = size + 1; i < group.count && group.codes[i] === 310; i++) chunks.push(i);
    const graphics = this.tags.data(chunks);
    const EMPTY_GRAPHICS = 8;
    const file = this.catalog.underlayFiles.get(group.handle(340));
    if (file === undefined && graphics.length > EMPTY_GRAPHICS) return { type: 'proxy', traits, name, graphics };
    return { type: 'unsupported', traits, name, file };
  }
}
