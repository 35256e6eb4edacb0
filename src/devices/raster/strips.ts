// A large picture as strips of rows, which any number of threads paint and encode at once.
import { alphaOf } from '../../base/color.js';
import type { PictureOptions } from '../../options/table.js';
import { backgroundOf } from '../../paint/palette.js';
import { Scene } from '../../scene/scene.js';
import { cropFrame, type Frame } from '../../view/frame.js';
import { encodePixels, type PictureFormat } from './encode.js';
import { rasterizerNamed, type PictureControl } from './picture.js';
import { deflateRows, pngInBands, type DeflatedRows } from './png.js';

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
  /** One number: how many strips have been taken. */
  readonly taken: Int32Array;
  /** The whole picture, for a format that cannot be encoded strip by strip. */
  readonly pixels: Uint8Array | undefined;
}

/** With `pixels` it is there, and has no rows. */
export interface Strip {
  readonly index: number;
  readonly rows: DeflatedRows | undefined;
}

/** A strip is painted in cells of at most this size, whose working memory stays in the processor's cache. */
const [CELL_WIDTH, CELL_HEIGHT] = [1024, 128];
/** Only a very wide picture has lower strips for this. */
const MOST_STRIP_PIXELS = 4_000_000;

export function stripJob(
  scene: Scene,
  picture: Pick<StripJob, 'sheet' | 'options' | 'frame' | 'format' | 'rasterizer'>,
): StripJob {
  const { width, height } = picture.frame;
  const stripHeight = Math.max(1, Math.min(CELL_HEIGHT, height, Math.floor(MOST_STRIP_PIXELS / width)));
  return {
    ...picture,
    scene: scene.buffer,
    looseArrays: scene.loose,
    channels: alphaOf(backgroundOf(scene.sheet(picture.sheet), picture.options)) === 255 ? 3 : 4,
    stripHeight,
    stripCount: Math.ceil(height / stripHeight),
    taken: new Int32Array(new SharedArrayBuffer(4)),
    pixels: picture.format === 'png' ? undefined : new Uint8Array(new SharedArrayBuffer(4 * width * height)),
  };
}

/** Takes strips until none is left. */
export async function paintStrips(job: StripJob, onStrip?: (strip: Strip) => Promise<void> | void): Promise<void> {
  const { frame, stripHeight, stripCount, taken, pixels } = job;
  const { width } = frame;
  const [scene, rasterizer] = [new Scene(job.scene, job.looseArrays), await rasterizerNamed(job.rasterizer)];
  const cellWidth = Math.ceil(width / Math.ceil(width / CELL_WIDTH));
  const target = pixels ?? new Uint8Array(4 * width * stripHeight);
  for (let index; (index = Atomics.add(taken, 0, 1)) < stripCount;) {
    const top = index * stripHeight;
    const height = Math.min(stripHeight, frame.height - top);
    const data = target.subarray(pixels ? 4 * width * top : 0).subarray(0, 4 * width * height);
    for (let left = 0; left < width; left += cellWidth) {
      // The last ones are painted as large as the others, on the same surface.
      const cell = rasterizer.paint(scene, job.sheet, job.options, cropFrame(frame, left, top, cellWidth, stripHeight));
      const rowBytes = 4 * Math.min(cellWidth, width - left);
      for (let row = 0, at = 0; row < height; row++, at += 4 * cellWidth)
        data.set(cell.data.subarray(at, at + rowBytes), 4 * (width * row + left));
    }
    const rows = pixels ? undefined : deflateRows({ width, height, data }, job.channels, index === stripCount - 1);
    await onStrip?.({ index, rows });
  }
}

/** Makes the file of strips that come in any order. A PNG is written as they come. */
export class StripJoiner {
  /** How many strips have come. */
  count = 0;
  private written = 0;
  private readonly early = new Map<number, DeflatedRows | undefined>();
  private readonly nextBytes: ReturnType<typeof pngInBands>;

  constructor(
    private readonly job: StripJob,
    private readonly sink: (bytes: Uint8Array) => void,
  ) {
    this.nextBytes = pngInBands(job.frame.width, job.frame.height);
  }

  add(strip: Strip): void {
    const { early } = this;
    this.count++;
    early.set(strip.index, strip.rows);
    for (let rows; (rows = early.get(this.written));) {
      early.delete(this.written++);
      this.sink(this.nextBytes(rows, this.written === this.job.stripCount));
    }
  }

  /** Once all have come. */
  async finish(): Promise<void> {
    const { frame, format, pixels } = this.job;
    if (pixels) this.sink(await encodePixels({ width: frame.width, height: frame.height, data: pixels }, format));
  }
}
