// The picture that an OLE object keeps of itself. Its own document is never opened, and nothing in it is run.
import { hasSignature } from '../../base/bytes.js';
import { CadtileError } from '../../base/errors.js';
import type { Bitmap } from '../../scene/image.js';
import { decodeImage } from '../common/images.js';
import { emfWithin } from '../emf/embedded.js';
import { playEmf } from '../emf/play-emf.js';
import { isEmf } from '../emf/signature.js';
import type { ReadContext } from '../reader.js';
import { decodeDib, wrappedImageFile } from '../wmf/bitmaps.js';
import type { Picture } from '../wmf/playback.js';
import { playWmf } from '../wmf/read-wmf.js';
import { isWmf } from '../wmf/signature.js';
import { COMPOUND_SIGNATURE, streamsOf } from './compound-file.js';

/** An object caches one picture for each format and aspect that has been asked of it. */
export const MAX_PRESENTATIONS = 8;
const DIB_HEADER_LENGTHS: ReadonlySet<number> = new Set([12, 40, 52, 56, 108, 124]);

/** Undefined if it keeps none. If none can be read, throws a `CadtileError` that says why. */
export async function drawOlePicture(object: Buffer, context: ReadContext): Promise<Picture | undefined> {
  let failure: unknown;
  const attempt = async <T>(read: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof RangeError || error instanceof CadtileError)) throw error;
      failure ??= error;
      return undefined;
    }
  };
  for (const read of (await attempt(() => candidatesIn(object))) ?? []) {
    const picture = await attempt(() => draw(read(), context));
    if (picture) return picture;
  }
  if (!failure) return undefined;
  throw failure instanceof CadtileError ? failure : new CadtileError('unshowable', 'It is cut short or corrupt');
}

/** The data that may be its picture, the best first. */
function candidatesIn(object: Buffer): (() => Buffer)[] {
  const start = object.indexOf(COMPOUND_SIGNATURE);
  if (start < 0) return [() => firstVersionPresentation(object)];
  const streams = streamsOf(object.subarray(start));
  const from = (name: string, unwrap: (stream: Buffer) => Buffer): (() => Buffer)[] => {
    const read = streams.get(name);
    return read ? [() => unwrap(read())] : [];
  };
  const cached = [...streams.keys()].filter((name) => name.startsWith('\x02OLEPRES')).sort();
  const presentations = (icons: boolean): (() => Buffer)[] =>
    cached.slice(0, MAX_PRESENTATIONS).flatMap((name) => from(name, (stream) => presentationIn(stream, icons)));
  return [
    ...presentations(false),
    ...from('CONTENTS', staticPicture),
    // Paintbrush keeps a length and a BMP file.
    ...from('\x01OLE10NATIVE', (stream) => stream.subarray(4)),
    ...from('\x03EPRINT', (stream) => stream),
    ...presentations(true),
    // An object of OLE 1 may have a container as its document, and its picture after that.
    () => firstVersionPresentation(object),
  ];
}

/** A clipboard format, a target device, seven numbers and the picture. Empty unless it is of the kind asked for. */
function presentationIn(stream: Buffer, icon: boolean): Buffer {
  const ICON_ASPECT = 4;
  const marker = stream.readInt32LE(0);
  const device = 4 + (marker < 0 ? 4 : marker);
  if (marker === 0) return Buffer.alloc(0);
  const numbers = device + stream.readUInt32LE(device);
  const isIcon = stream.readUInt32LE(numbers) === ICON_ASPECT;
  return stream.subarray(numbers + 28, isIcon === icon ? numbers + 28 + stream.readUInt32LE(numbers + 24) : 0);
}

/** A pasted picture. An EMF comes after a copy of its own header. */
function staticPicture(stream: Buffer): Buffer {
  return isEmf(stream.subarray(4)) ? stream.subarray(4 + stream.readUInt32LE(0)) : stream;
}

/** OLE 1 has no container. The name of a format is followed by a width, a height and a length. */
function firstVersionPresentation(object: Buffer): Buffer {
  const after = (format: string, skipped: number): Buffer | undefined => {
    const at = object.lastIndexOf(`${String.fromCharCode(format.length + 1)}\0\0\0${format}\0`, undefined, 'latin1');
    return at < 0 ? undefined : object.subarray(at + format.length + 5 + skipped);
  };
  return after('METAFILEPICT', 20) ?? after('DIB', 12) ?? Buffer.alloc(0);
}

/** Known by its content, since objects label a WMF as an EMF. */
async function draw(data: Buffer, context: ReadContext): Promise<Picture | undefined> {
  if (isEmf(data)) return playEmf(data, context);
  if (isWmf(data)) {
    const finer = emfWithin(data);
    return finer ? playEmf(finer, context) : playWmf(data, context);
  }
  const bitmap = await bitmapOf(data);
  if (!bitmap) return undefined;
  const recorder = context.builder.record();
  recorder.image(context.builder.image(bitmap), [1, 0, 0, -1, 0, 1]);
  return { list: recorder.finish(), view: [0, 0, 1, 1], warnings: [] };
}

async function bitmapOf(data: Buffer): Promise<Bitmap | undefined> {
  const FILE_HEADER_BYTES = 14;
  if (hasSignature(data, '\x89PNG') || hasSignature(data, '\xff\xd8')) return decodeImage(data);
  const isFile = hasSignature(data, 'BM');
  const dib = data.subarray(isFile ? FILE_HEADER_BYTES : 0);
  if (dib.length < 20 || !DIB_HEADER_LENGTHS.has(dib.readUInt32LE(0))) return undefined;
  const wrapped = wrappedImageFile(dib);
  if (wrapped) return decodeImage(wrapped);
  const bitsAt = isFile ? data.readUInt32LE(10) : 0;
  return decodeDib(dib, { bits: bitsAt ? data.subarray(bitsAt) : undefined }).bitmap;
}
