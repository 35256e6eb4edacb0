import * as acad from '@node-projects/acad-ts';
import { WHITE } from '../../../base/color.js';
import type { Hatch, HatchEdge, HatchGradient, PatternName } from '../model/entities.js';
import { packedColor, type Traits } from '../model/traits.js';
import type { Container } from './container.js';
import type { Database } from './database.js';
import { ISLAND_STYLES, angleAt } from './direct/hatch.js';
import type { Item } from './internals.js';
import { colorOf, extrusionOf, flatPoints, numberIn, point, unlessZero, vector } from './values.js';

export function hatch(item: Item<acad.Hatch>, traits: Traits, database: Database): Hatch {
  const { normal, elevation, style, isSolid, pattern, gradientColor } = item.cadObject;
  const background = packedColor(numberIn(database.extendedData(item, 'HATCHBACKGROUNDCOLOR')[0]) ?? 0);
  const lines = pattern.lines.map(({ angle, basePoint, offset, dashLengths }) => ({
    angle,
    base: point(basePoint),
    offset: point(offset),
    dashes: dashLengths,
  }));
  return {
    type: 'hatch',
    traits,
    extrusion: extrusionOf(normal),
    elevation,
    loops: (item.pathTemplates ?? []).map(({ path }) => ({ flags: path.flags, edges: path.edges.flatMap(edgeOf) })),
    islands: ISLAND_STYLES.at(style) ?? 'normal',
    pattern: isSolid ? undefined : lines,
    patternName: isSolid || lines.length > 0 ? undefined : patternNameOf(item.cadObject, database),
    gradient: gradientColor.enabled ? gradientOf(gradientColor) : undefined,
    background: background < 0 ? undefined : background,
  };
}

function patternNameOf(source: acad.Hatch, { container }: Database): PatternName {
  const { pattern, patternScale: scale, patternAngle: angle, patternType, isDouble } = source;
  const isPlain = patternType === acad.HatchPatternType.PatternFill;
  const measures = isImperial(container) ? 'imperial' : 'metric';
  return { name: pattern.name, scale, angle, measures, plain: isPlain ? (isDouble ? 'crossed' : 'single') : undefined };
}

/** $MEASUREMENT is in a section of its own, after a description. A page of zeros is not stored, and reads as empty. */
function isImperial({ section, version }: Container): boolean {
  try {
    const template = section('AcDb:Template')?.whole();
    const characterBytes = version >= acad.ACadVersion.AC1021 ? 2 : 1;
    return template !== undefined && !template[2 + characterBytes * (template[0] + 256 * template[1])];
  } catch {
    return false;
  }
}

/** A polyline's bulges and a spline's weights come as the z of its points. */
function edgeOf(edge: acad.HatchBoundaryPathEdge): HatchEdge | [] {
  if (edge instanceof acad.HatchBoundaryPathLine)
    return { type: 'line', start: point(edge.start), end: point(edge.end) };
  if (edge instanceof acad.HatchBoundaryPathPolyline) {
    return { type: 'polyline', points: flatPoints(edge.vertices), bulges: edge.vertices.map(({ z }) => z) };
  }
  if (edge instanceof acad.HatchBoundaryPathArc || edge instanceof acad.HatchBoundaryPathEllipse) {
    const isCircular = edge instanceof acad.HatchBoundaryPathArc;
    const ratio = isCircular ? 1 : edge.minorToMajorRatio;
    return {
      type: 'arc',
      center: point(edge.center),
      majorAxis: isCircular ? [edge.radius, 0] : point(edge.majorAxisEndPoint),
      ratio,
      startAngle: angleAt(edge.startAngle, ratio),
      endAngle: angleAt(edge.endAngle, ratio),
      counterClockwise: edge.counterClockWise,
    };
  }
  if (!(edge instanceof acad.HatchBoundaryPathSpline)) return [];
  return {
    type: 'spline',
    degree: edge.degree,
    knots: edge.knots,
    controlPoints: edge.controlPoints.map(({ x, y }) => [x, y, 0]),
    weights: edge.isRational ? edge.controlPoints.map(({ z }) => z) : [],
    fitPoints: edge.fitPoints.map(vector),
    startTangent: unlessZero(edge.startTangent),
    endTangent: unlessZero(edge.endTangent),
    closed: false,
  };
}

function gradientOf({ name, angle, shift, colors }: acad.HatchGradientPattern): HatchGradient {
  const [first, second] = [0, 1]
    .map((i) => colorOf(colors.at(i)?.color ?? null))
    .map((each) => (each < 0 ? WHITE : each));
  return { name, angle, shift, colors: [first, second] };
}
