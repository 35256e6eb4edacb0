// From a metafile's logical coordinates, through Windows' device coordinates (y down), to the sheet.
import type { Box } from '../../geometry/box.js';
import { multiply, type Matrix, type Point } from '../../geometry/matrix.js';
import { PIXELS_PER_INCH } from '../../geometry/units.js';
import { Op, Records } from './records.js';

export interface Mapping {
  readonly mode: number;
  readonly windowOrigin: Point;
  readonly windowExtent: Point;
  readonly viewportOrigin: Point;
  readonly viewportExtent: Point;
}

/** What the file is played onto. */
export interface PlaybackArea {
  /** Absent if the file does not say how large its picture is. */
  readonly view?: Box;
  /** The sheet is in inches, and not in the file's logical units. */
  readonly inInches: boolean;
  readonly toSheet: Matrix;
  readonly initialMapping: Mapping;
}

export interface Placement {
  readonly corner: Point;
  readonly extent: Point;
  readonly unitsPerInch: number;
}

/** [MS-WMF] 2.1.1.16. */
const MapMode = {
  LoMetric: 2,
  HiMetric: 3,
  LoEnglish: 4,
  HiEnglish: 5,
  Twips: 6,
  Isotropic: 7,
  Anisotropic: 8,
} as const;
/** Logical units to the inch in the modes that fix them, all of which have y up. */
const FIXED_MODES: Readonly<Partial<Record<number, number>>> = {
  [MapMode.LoMetric]: 254,
  [MapMode.HiMetric]: 2540,
  [MapMode.LoEnglish]: 100,
  [MapMode.HiEnglish]: 1000,
  [MapMode.Twips]: 1440,
};

const FIRST_MARKS: ReadonlySet<number> = new Set([
  ...[Op.LineTo, Op.Arc, Op.Ellipse, Op.Pie, Op.Chord, Op.Rectangle, Op.RoundRect],
  ...[Op.Polygon, Op.Polyline, Op.PolyPolygon, Op.TextOut, Op.ExtTextOut],
  ...[Op.DibBitBlt, Op.DibStretchBlt, Op.StretchDib],
]);

/** The picture is the window that holds when drawing starts, stretched over the placeable header's box if there is one. */
export function planPage(records: Records, placement: Placement | undefined): PlaybackArea {
  const { mode, windowExtent, viewportOrigin, viewportExtent } = openingMapping(records);
  const isFixed = mode in FIXED_MODES;
  const extent = placement?.extent ?? (isFixed ? undefined : windowExtent);
  const size: Point = extent ? [Math.abs(extent[0]), Math.abs(extent[1])] : [1, 1];
  const unitsPerInch = placement?.unitsPerInch || (isFixed ? PIXELS_PER_INCH : undefined);
  const [width, height] = size.map((length) => length / (unitsPerInch ?? 1));

  // A file that sets its own viewport has chosen the size of the device.
  const hasViewport = viewportExtent && windowExtent && !isFixed;
  const [deviceX, deviceY] = hasViewport ? viewportOrigin : [0, 0];
  const [deviceWidth, deviceHeight] = hasViewport ? viewportExtent : size;
  const scaleX = width / Math.abs(deviceWidth);
  const scaleY = height / Math.abs(deviceHeight);
  const left = deviceX + Math.min(0, deviceWidth);
  const bottom = deviceY + Math.max(0, deviceHeight);
  return {
    view: extent && [0, 0, width, height],
    inInches: unitsPerInch !== undefined,
    toSheet: [scaleX, 0, 0, -scaleY, -left * scaleX, bottom * scaleY],
    initialMapping: {
      mode: MapMode.Anisotropic,
      windowOrigin: placement?.corner ?? [0, 0],
      windowExtent: extent ?? size,
      viewportOrigin: [0, 0],
      viewportExtent: size,
    },
  };
}

function openingMapping(records: Records): Partial<Mapping> & Pick<Mapping, 'mode' | 'viewportOrigin'> {
  let mapping: ReturnType<typeof openingMapping> = { mode: MapMode.Anisotropic, viewportOrigin: [0, 0] };
  while (records.next() && !FIRST_MARKS.has(records.op)) {
    if (records.op === Op.SetMapMode && records.remaining >= 2) mapping = { ...mapping, mode: records.uint16() };
    if (records.remaining < 4) continue;
    const point = records.point();
    if (records.op === Op.SetViewportOrg) mapping = { ...mapping, viewportOrigin: point };
    if (records.op === Op.SetWindowExt && isExtent(point)) mapping = { ...mapping, windowExtent: point };
    if (records.op === Op.SetViewportExt && isExtent(point)) mapping = { ...mapping, viewportExtent: point };
  }
  return mapping;
}

/** The mapping after a record, or undefined if the record is of another kind. */
export function changeMapping(mapping: Mapping, records: Records): Mapping | undefined {
  const moved = ([x, y]: Point): Point => {
    const [byX, byY] = records.point();
    return [x + byX, y + byY];
  };
  const scaled = ([x, y]: Point): Point => {
    const [[overY, underY], [overX, underX]] = [records.point(), records.point()];
    return [(x * overX) / underX, (y * overY) / underY];
  };
  const withExtent = (key: 'windowExtent' | 'viewportExtent', extent: Point): Mapping =>
    isExtent(extent) ? { ...mapping, [key]: extent } : mapping;
  switch (records.op) {
    case Op.SetMapMode:
      return { ...mapping, mode: records.uint16() };
    case Op.SetWindowOrg:
      return { ...mapping, windowOrigin: records.point() };
    case Op.OffsetWindowOrg:
      return { ...mapping, windowOrigin: moved(mapping.windowOrigin) };
    case Op.SetViewportOrg:
      return { ...mapping, viewportOrigin: records.point() };
    case Op.OffsetViewportOrg:
      return { ...mapping, viewportOrigin: moved(mapping.viewportOrigin) };
    case Op.SetWindowExt:
      return withExtent('windowExtent', records.point());
    case Op.ScaleWindowExt:
      return withExtent('windowExtent', scaled(mapping.windowExtent));
    case Op.SetViewportExt:
      return withExtent('viewportExtent', records.point());
    case Op.ScaleViewportExt:
      return withExtent('viewportExtent', scaled(mapping.viewportExtent));
    default:
      return undefined;
  }
}

/** It scales and moves, and never turns. */
export function logicalToSheet(mapping: Mapping, page: PlaybackArea): Matrix {
  const { mode, windowOrigin, windowExtent, viewportOrigin, viewportExtent } = mapping;
  let scaleX = viewportExtent[0] / windowExtent[0];
  let scaleY = viewportExtent[1] / windowExtent[1];
  const unitsPerInch = FIXED_MODES[mode];
  if (unitsPerInch) {
    scaleX = (page.inInches ? 1 / page.toSheet[0] : PIXELS_PER_INCH) / unitsPerInch;
    // The pixels of an EMF's device need not be square.
    scaleY = page.inInches ? 1 / page.toSheet[3] / unitsPerInch : -scaleX;
  } else if (mode === MapMode.Isotropic) {
    const scale = Math.min(Math.abs(scaleX), Math.abs(scaleY));
    scaleX = Math.sign(scaleX) * scale;
    scaleY = Math.sign(scaleY) * scale;
  }
  const x = viewportOrigin[0] - windowOrigin[0] * scaleX;
  const y = viewportOrigin[1] - windowOrigin[1] * scaleY;
  return multiply(page.toSheet, [scaleX, 0, 0, scaleY, x, y]);
}

export function isExtent(extent: Point): boolean {
  return extent.every((length) => length !== 0 && Number.isFinite(length));
}
