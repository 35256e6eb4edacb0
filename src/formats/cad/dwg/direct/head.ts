// What every entity starts with, whichever way the rest of it is decoded.
import { BY_BLOCK, BY_LAYER, DEFAULT_LINEWEIGHT, indexedColor, trueColor, type CadColor } from '../../model/traits.js';
import type { ObjectStreams } from '../file/object-streams.js';

/** A handle is 0 where there is none. */
export interface EntityHead {
  readonly handle: number;
  readonly hasExtendedData: boolean;
  readonly xDictHandle: number;
  /** Up to 2000, the entity after it in its owner's list. */
  readonly next: number;
  readonly invisible: boolean;
  readonly layerHandle: number;
  readonly color: CadColor;
  /** Of a colour from a book. */
  readonly colorHandle: number;
  readonly opacity: number;
  readonly lineweight: number;
  readonly linetypeScale: number;
  /** 0 BYLAYER, 1 BYBLOCK, 2 continuous, 3 that of the handle. */
  readonly linetypeFlags: number;
  readonly linetypeHandle: number;
  /** 0 BYLAYER, 1 BYBLOCK, 2 the dictionary's default, 3 that of the handle. */
  readonly plotStyleFlags: number;
  readonly plotStyleHandle: number;
}

// prettier-ignore
const LINEWEIGHTS: readonly number[] = [
  0, 5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211,
  DEFAULT_LINEWEIGHT, DEFAULT_LINEWEIGHT, DEFAULT_LINEWEIGHT, DEFAULT_LINEWEIGHT, BY_LAYER, BY_LAYER, BY_BLOCK,
];
const HAS_HANDLE = 3;
const [HAS_RGB, IS_FROM_BOOK, HAS_TRANSPARENCY] = [0x8000, 0x4000, 0x2000];

/** In place of an owner's handle. */
export const Place = { Paper: -1, Model: -2 } as const;

/** Reads on from `streams.open`. */
export function readEntityOwner(streams: ObjectStreams): number {
  const { data, release } = streams;
  if (data.bit()) data.skipBytes(release >= 2010 ? data.longLong() : data.rawLong());
  if (release < 2000) streams.findHandles();
  const place = data.few(2);
  return place === 0 ? streams.handles.handle(streams.handle) : -place;
}

/** Reads on from `streams.open`, up to the entity's own values. */
export function readEntityHead(streams: ObjectStreams): EntityHead {
  const { data, handles, release, handle, hasExtendedData } = streams;
  readEntityOwner(streams);
  const xDictHandle = readReactorsAndDictionary(streams);

  let layerHandle = 0;
  let linetypeFlags = 0;
  let linetypeHandle = 0;
  if (release < 2000) {
    layerHandle = handles.handle();
    if (!data.bit()) linetypeFlags = HAS_HANDLE;
    if (linetypeFlags) linetypeHandle = handles.handle();
  }
  let next = 0;
  if (release < 2004) {
    const hasLinks = !data.bit();
    if (hasLinks) handles.handle();
    next = hasLinks ? handles.handle(handle) : handle + 1;
  }

  const stored = data.short();
  const flags = release < 2004 ? 0 : stored;
  const colorHandle = flags & IS_FROM_BOOK ? handles.handle() : 0;
  const index = release < 2004 ? stored : stored & 0xfff;
  const color =
    flags & IS_FROM_BOOK
      ? BY_BLOCK
      : flags & HAS_RGB
        ? trueColor(data.long())
        : index < 0
          ? BY_LAYER
          : indexedColor(index);
  const opacity = flags & HAS_TRANSPARENCY ? opacityOf(data.long() & 255) : BY_LAYER;
  const linetypeScale = data.double();

  let plotStyleFlags = 0;
  let plotStyleHandle = 0;
  if (release >= 2000) {
    layerHandle = handles.handle();
    linetypeFlags = data.few(2);
    if (linetypeFlags === HAS_HANDLE) linetypeHandle = handles.handle();
    if (release >= 2007) {
      const hasMaterial = data.few(2) === HAS_HANDLE;
      if (hasMaterial) handles.handle();
      data.byte(); // Shadows.
    }
    plotStyleFlags = data.few(2);
    if (plotStyleFlags === HAS_HANDLE) plotStyleHandle = handles.handle();
  }
  for (let visualStyles = release >= 2010 ? 3 : 0; visualStyles > 0; visualStyles--) if (data.bit()) handles.handle();
  const invisible = (data.short() & 1) === 1;
  const weight = release < 2000 ? LINEWEIGHTS.indexOf(BY_LAYER) : data.byte();
  streams.checkEnd();
  return {
    handle,
    hasExtendedData,
    xDictHandle,
    next,
    invisible,
    layerHandle,
    color,
    colorHandle,
    opacity,
    lineweight: lineweightAt(weight),
    linetypeScale,
    linetypeFlags,
    linetypeHandle,
    plotStyleFlags,
    plotStyleHandle,
  };
}

export function looksAlike(a: EntityHead, b: EntityHead): boolean {
  return (
    a.layerHandle === b.layerHandle &&
    a.color === b.color &&
    a.colorHandle === b.colorHandle &&
    a.opacity === b.opacity &&
    a.lineweight === b.lineweight &&
    a.linetypeScale === b.linetypeScale &&
    a.linetypeFlags === b.linetypeFlags &&
    a.linetypeHandle === b.linetypeHandle &&
    a.plotStyleFlags === b.plotStyleFlags &&
    a.plotStyleHandle === b.plotStyleHandle
  );
}

export function lineweightAt(index: number): number {
  return index < LINEWEIGHTS.length ? LINEWEIGHTS[index] : DEFAULT_LINEWEIGHT;
}

/** Reads on from `streams.open` in an object that is no entity. Gives the handle of its extension dictionary. */
export function readObjectHead(streams: ObjectStreams): number {
  readObjectOwner(streams);
  return readReactorsAndDictionary(streams);
}

export function readObjectOwner(streams: ObjectStreams): number {
  if (streams.release < 2000) streams.findHandles();
  return streams.handles.handle(streams.handle);
}

function readReactorsAndDictionary({ data, handles, release, handle }: ObjectStreams): number {
  for (let reactors = handles.fitting(data.long(), 8); reactors > 0; reactors--) handles.handle();
  const hasDictionary = release < 2004 || !data.bit();
  if (release >= 2013) data.bit(); // Whether it has data in another section.
  return hasDictionary ? handles.handle(handle) : 0;
}

/** AutoCAD has whole percentages of transparency, up to 90. */
function opacityOf(alpha: number): number {
  const percent = Math.round(100 - (alpha / 255) * 100);
  return percent === 100 ? BY_BLOCK : Math.round(255 - 2.55 * Math.min(percent, 90));
}
