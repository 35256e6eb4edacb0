// A large picture as strips of rows, which any number of threads paint and encode at once.
import { alphaOf } from '../../base/color.js';
import type { PictureOptions } from '../../options/table.js';
import { backgroundOf } from '../../paint/palette.js';
import { Scene } from '../../scene/scene.js';
import { cropFrame, type Frame } from '../../view/frame.js';
import { encodePixels, type PictureFormat } from './encode.js';
import { rasterizerNamed, type PictureControl } from './picture.js';
import { deflateRows, pngOfRows, type DeflatedRows } from './png.js';
import { BAND_PIXELS } from './rasterizer.js';

/** Plain data, whose buffers every thread shares. */
export interface StripJob {
  readonly scene: SharedArrayBuffer;
  readonly looseArrays: Scene['loose'];
  readonly sheet: number;
  readonly options: PictureOptions;
  readonly frame: Frame;
  readonly format: PictureFormat;
  readonly rasterizer: PictureControl['rasterizer'];
  readonly channels: 3 | 4;
  readonly stripHeight: number;
  readonly stripCount: number;
  /** How many strips have been taken, and how many are done. */
  readonly counts: Int32Array;
  /** The whole picture, for a format that cannot be encoded strip by strip. */
  readonly pixels: Uint8Array | undefined;
}

/** By the strip's number. With `pixels` the strips are there, and none is encoded. */
export type Strips = Map<number, DeflatedRows | undefined>;

const [TAKEN, DONE] = [0, 1];

export const stripHeightFor = (width: number): number => Math.max(1, Math.floor(BAND_PIXELS / width));

export function stripJob(
  scene: Scene,
  picture: Pick<StripJob, 'sheet' | 'options' | 'frame' | 'format' | 'rasterizer'>,
): StripJob {
  const { width, height } = picture.frame;
  const stripHeight = stripHeightFor(width);
  return {
    ...picture,
    scene: scene.buffer,
    looseArrays: scene.loose,
    channels: alphaOf(backgroundOf(scene.sheet(picture.sheet), picture.options)) === 255 ? 3 : 4,
    stripHeight,
    stripCount: Math.ceil(height / stripHeight),
    counts: new Int32Array(new SharedArrayBuffer(8)),
    pixels: picture.format === 'png' ? undefined : new Uint8Array(new SharedArrayBuffer(4 * width * height)),
  };
}

/** Takes strips until none is left. `onStrip` hears how many are done by all threads. */
export async function paintStrips(job: StripJob, onStrip?: (done: number) => Promise<void>): Promise<Strips> {
  const { frame, stripHeight, stripCount, counts, pixels } = job;
  const { width } = frame;
  const [scene, rasterizer] = [new Scene(job.scene, job.looseArrays), await rasterizerNamed(job.rasterizer)];
  const strips: Strips = new Map();
  for (let index = Atomics.add(counts, TAKEN, 1); index < stripCount; index = Atomics.add(counts, TAKEN, 1)) {
    const top = index * stripHeight;
    const height = Math.min(stripHeight, frame.height - top);
    // The last is painted as high as the others, on the same surface.
    const painted = rasterizer.paint(scene, job.sheet, job.options, cropFrame(frame, 0, top, width, stripHeight));
    const data = painted.data.subarray(0, 4 * width * height);
    pixels?.set(data, 4 * width * top);
    strips.set(
      index,
      pixels ? undefined : deflateRows({ width, height, data }, job.channels, index === stripCount - 1),
    );
    const done = Atomics.add(counts, DONE, 1) + 1;
    await onStrip?.(done);
  }
  return strips;
}

export async function fileOfStrips({ frame, format, channels, pixels }: StripJob, strips: Strips): Promise<Uint8Array> {
  const { width, height } = frame;
  if (pixels) return encodePixels({ width, height, data: pixels }, format);
  const inOrder = [...strips].sort(([a], [b]) => a - b).flatMap(([, rows]) => rows ?? []);
  return pngOfRows(width, height, channels, inOrder);
}
