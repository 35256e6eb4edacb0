import { cached } from '../../../base/memo.js';
import {
  DIMENSION_KINDS,
  type Dimension,
  type DimensionDefinition,
  type Leader,
  type Tolerance,
} from '../model/annotations.js';
import {
  DEFAULT_DIMENSION_STYLE,
  DIMENSION_VARIABLES,
  asksForMarks,
  colorInChunk,
  holdsOverrides,
  restyled,
  type DimensionSetting,
  type DimensionStyle,
} from '../model/dimension-style.js';
import { RIGHT, UP, apply, planeTransform, scaled } from '../model/space.js';
import type { Traits } from '../model/traits.js';
import type { Catalog } from './catalog.js';
import type { Group } from './group.js';
import type { TagReader } from './tag-reader.js';

const [KIND_BITS, MEASURES_X, TEXT_MOVED] = [15, 64, 128];
const KINDS_BY_TYPE: Readonly<Partial<Record<string, DimensionDefinition['kind']>>> = {
  ARC_DIMENSION: 'arc length',
  LARGE_RADIAL_DIMENSION: 'jogged radius',
};

/** Reads the entities that have a dimension style. */
export class AnnotationReader {
  private readonly reader: TagReader;
  private readonly catalog: Catalog;
  private readonly styles = new Map<Group | undefined, DimensionStyle>();

  constructor(reader: TagReader, catalog: Catalog) {
    this.reader = reader;
    this.catalog = catalog;
  }

  readDimension(group: Group, traits: Traits): Dimension {
    const normal = group.vector(210, UP);
    const plane = planeTransform(normal);
    const [offset, textPosition] = [group.optionalVector(12), group.optionalVector(11)];
    const flags = group.number(70);
    const kind = KINDS_BY_TYPE[group.type] ?? DIMENSION_KINDS.at(flags & KIND_BITS);
    return {
      type: 'dimension',
      traits,
      block: group.name(2),
      offset: offset && apply(plane, offset),
      definition: kind && {
        kind,
        style: this.styleOf(group),
        text: group.text(1),
        textPosition: textPosition?.some(Boolean) ? apply(plane, textPosition) : undefined,
        isTextMoved: (flags & TEXT_MOVED) !== 0,
        textRotation: group.angle(53),
        normal,
        levelAngle: -group.angle(51),
        point: group.vector(10),
        first: group.vector(13),
        second: group.vector(14),
        vertex: group.vector(15),
        arcPoint: apply(plane, group.vector(16)),
        angle: group.angle(50),
        oblique: group.angle(52),
        measuresX: (flags & MEASURES_X) !== 0,
        flipped: [group.number(74) !== 0, group.number(75) !== 0],
        hasMarks:
          (group.has(360) && this.catalog.objects.hasBreaks(group.handle(360))) ||
          asksForMarks((application) => group.extendedData(application)?.numbers(1070) ?? []),
      },
    };
  }

  readLeader(group: Group, traits: Traits): Leader {
    const direction = scaled(group.vector(211, RIGHT), group.number(74) ? -1 : 1);
    return {
      type: 'leader',
      traits,
      style: this.styleOf(group),
      vertices: group.vectors(10),
      hasArrow: group.number(71, 1) !== 0,
      splined: group.number(72) === 1,
      text:
        group.number(73, 3) === 0 ? { direction, width: group.number(41), hasHook: group.number(75) !== 0 } : undefined,
    };
  }

  readTolerance(group: Group, traits: Traits): Tolerance {
    return {
      type: 'tolerance',
      traits,
      style: this.styleOf(group),
      text: group.text(1),
      position: group.vector(10),
      direction: group.vector(11, RIGHT),
      normal: group.vector(210, UP),
    };
  }

  private styleOf(entity: Group): DimensionStyle {
    const record = this.catalog.dimensionStyles.get(entity.name(3, 'STANDARD').toUpperCase());
    const style = cached(this.styles, record, () =>
      restyled(this.baseStyle(), record ? this.recordSettings(record) : this.headerSettings()),
    );
    return entity.has(1001) ? restyled(style, this.overridesOf(entity)) : style;
  }

  /** Up to R12, dimensions have the units of the drawing. */
  private baseStyle(): DimensionStyle {
    const { variables } = this.catalog;
    if (!/^AC100\d$/.test(variables.name('$ACADVER'))) return DEFAULT_DIMENSION_STYLE;
    const decimals = variables.number('$LUPREC', DEFAULT_DIMENSION_STYLE.decimals);
    return {
      ...DEFAULT_DIMENSION_STYLE,
      unit: variables.number('$LUNITS', DEFAULT_DIMENSION_STYLE.unit),
      decimals,
      toleranceDecimals: decimals,
      fraction: 2,
      angleUnit: variables.number('$AUNITS', 0),
      angleDecimals: variables.number('$AUPREC', 0),
    };
  }

  private recordSettings(record: Group): DimensionSetting[] {
    const FLAGS_OR_FILL = 70;
    const settings: DimensionSetting[] = [];
    for (let i = 0; i < record.count; i++) {
      const code = record.codes[i];
      const isFlags = code === FLAGS_OR_FILL && i === record.indexOf(code);
      // Some programs give the record's own handle the code of the arrowhead's name.
      const isHandle = code === 5 && i < record.indexOf(2);
      if (!isFlags && !isHandle) settings.push([code, this.valueAt(record, i)]);
    }
    // Variables that are younger than the file's version are in extended data, or for R14 in a record.
    const kept = this.catalog.roundTrips.records.get(record.handle(360));
    return [...settings, ...this.overridesOf(record), ...(kept ? this.pairsIn(kept, kept.find(1070)) : [])];
  }

  private headerSettings(): DimensionSetting[] {
    return DIMENSION_VARIABLES.flatMap(([name, code]): DimensionSetting[] => {
      const value = this.catalog.variables.get(name);
      return value?.count ? [[code, this.valueAt(value, 0)]] : [];
    });
  }

  private overridesOf(entity: Group): DimensionSetting[] {
    return entity.all(1001).flatMap((start) => {
      const application = entity.keywordAt(start);
      if (!holdsOverrides(application)) return [];
      // AutoCAD's own come after a marker and a brace.
      return this.pairsIn(entity, application === 'ACAD' ? entity.find(1000, 'DSTYLE', start) + 2 : start + 1);
    });
  }

  private pairsIn(tags: Group, first: number): DimensionSetting[] {
    const settings: DimensionSetting[] = [];
    for (let i = first; i + 1 < tags.count && tags.codes[i] === 1070; i += 2)
      settings.push([tags.values[i], this.valueAt(tags, i + 1)]);
    return settings;
  }

  private valueAt(tags: Group, index: number): number | string {
    const code = tags.codes[index];
    if (code === 1005 || (code >= 340 && code < 350)) return this.catalog.names.get(tags.handleAt(index)) ?? '';
    if (code === 1004) return colorInChunk(this.reader.data([index], tags));
    return code < 10 || code === 1000 ? tags.joinedText([index]) : tags.values[index];
  }
}
