// Clips and regions. Rectangles combine exactly as a region; a path narrows that further.
import { growBox, transformBox, type Box } from '../../geometry/box.js';
import { Path } from '../../geometry/path.js';
import type { FillRule } from '../../scene/style.js';
import { frameOf } from '../wmf/clips.js';
import { INVERT } from '../wmf/device-context.js';
import { intersectRegion, moveRegion, regionPath, subtractFromRegion, type Region } from '../wmf/region.js';
import type { EmfContext, Players } from './context.js';
import type { Records } from './records.js';
import { takePath } from './shapes.js';
import { objectAt } from './state.js';

const Mode = { And: 1, Or: 2, Xor: 3, Subtract: 4, Copy: 5 } as const;
/** Painting walks up the chain. */
export const MAX_NESTED_CLIP_PATHS = 64;

export const CLIP_PLAYERS: Players = {
  IntersectClipRect: (context, records) => clipToBox(context, records.box(), Mode.And),
  ExcludeClipRect: (context, records) => clipToBox(context, records.box(), Mode.Subtract),
  SelectClipPath: (context, records) =>
    clipToPath(context, takePath(context), context.state.fillRule, records.uint32()),
  ExtSelectClipRgn(context, records): void {
    const [length, mode] = [records.uint32(), records.uint32()];
    if (mode === Mode.Copy) resetClip(context);
    if (length === 0) return;
    const region = readRegion(records).map((box) => transformBox(context.page.toSheet, box));
    combine(context, context.spend(region), mode);
  },
  OffsetClipRgn(context, records): void {
    const [[x, y], [originX, originY]] = [context.point(records.point()), context.point([0, 0])];
    context.state.clip &&= moveRegion(currentClip(context), x - originX, y - originY);
  },
  // What holds now stays in force whatever clip is chosen later, until the state is restored.
  SetMetaRgn(context): void {
    const { state } = context;
    if (state.clip) clipToPath(context, regionPath(context.spend(state.clip)), 'nonzero', Mode.And);
    state.outerClipPath = state.clipPath;
    state.clip = undefined;
  },
  FillRgn: paintRegion,
  FrameRgn: paintRegion,
  InvertRgn: paintRegion,
  PaintRgn: paintRegion,
};

function everything({ page }: EmfContext): Box {
  const view = page.view ?? [0, 0, 1, 1];
  return growBox(view, view[2] + view[3]);
}

function currentClip(context: EmfContext): Region {
  return context.spend(context.state.clip ?? [everything(context)]);
}

function resetClip({ state }: EmfContext): void {
  state.clip = undefined;
  state.clipPath = state.outerClipPath;
}

const isJoining = (mode: number): boolean => mode === Mode.Or || mode === Mode.Xor;

function ignoreClip(context: EmfContext): void {
  const cause = `Clip paths that are joined, or nested over ${MAX_NESTED_CLIP_PATHS} deep`;
  context.warnings.add('unsupported', `${cause}, were ignored`);
  resetClip(context);
}

export function clipToBox(context: EmfContext, box: Box, mode: number = Mode.And): void {
  const { matrix } = context.state;
  if (matrix[1] === 0 && matrix[2] === 0) combine(context, [transformBox(matrix, box)], mode);
  else clipToPath(context, new Path().addShape(new Path().addBox(box), matrix), 'evenodd', mode);
}

function combine(context: EmfContext, region: Region, mode: number): void {
  const { state } = context;
  if (isJoining(mode) && state.clipPath !== state.outerClipPath) return ignoreClip(context);
  const current = currentClip(context);
  const without = (from: Region, holes: Region): Region =>
    holes.reduce((rest, hole) => subtractFromRegion(context.spend(rest), hole), from);
  if (mode === Mode.Subtract) state.clip = without(current, region);
  else if (mode === Mode.Or) state.clip = [...without(current, region), ...region];
  else if (mode === Mode.Xor) state.clip = [...without(current, region), ...without(region, current)];
  else state.clip = region.flatMap((box) => intersectRegion(context.spend(current), box));
}

function clipToPath(context: EmfContext, path: Path, rule: FillRule, mode: number): void {
  const { state, builder } = context;
  if (mode === Mode.Copy) resetClip(context);
  const depth = (state.clipPath?.depth ?? 0) + 1;
  if (isJoining(mode) || depth > MAX_NESTED_CLIP_PATHS) return ignoreClip(context);
  const isHole = mode === Mode.Subtract;
  const shape = isHole ? path.addBox(everything(context)) : path;
  if (shape.isEmpty) state.clip = [];
  else state.clipPath = { id: builder.clip(shape, isHole ? 'evenodd' : rule, state.clipPath?.id), depth };
}

function readRegion(records: Records): Region {
  const REGION_HEADER_BYTES = 32;
  return records.list(records.bytes(REGION_HEADER_BYTES).readUInt32LE(8), () => records.box());
}

function paintRegion(context: EmfContext, records: Records): void {
  const { op } = records;
  const BOUNDS_AND_LENGTH = 20;
  records.bytes(BOUNDS_AND_LENGTH);
  const brush = op === 'FillRgn' || op === 'FrameRgn' ? objectAt(context, records.uint32()) : context.state.brush;
  const border = op === 'FrameRgn' ? records.point() : undefined;
  const region = context.spend(readRegion(records));
  const area = regionPath(border ? frameOf(context, region, [0, 0, ...border]) : region);
  const path = new Path().addShape(area, context.state.matrix);
  if (op === 'InvertRgn') context.fill(path, { kind: 'brush', color: 0 }, INVERT);
  else if (brush?.kind === 'brush') context.fill(path, brush);
}
