import { setImmediate } from 'node:timers/promises';
import { fileOfStrips, paintStrips, stripJob, type StripJob } from '../devices/raster/strips.js';
import type { Scene } from '../scene/scene.js';
import { StripThreads } from './strip-threads.js';

export interface Painters {
  readonly rasterizer?: StripJob['rasterizer'];
  /** With the calling one. Default 1. */
  readonly threads?: number;
  /** Those of them that were started beforehand. */
  readonly started?: StripThreads;
  readonly onProgress?: (done: number, total: number) => void;
}

/** The same bytes on any number of threads. */
export async function paintLargePicture(
  scene: Scene,
  picture: Pick<StripJob, 'sheet' | 'options' | 'frame' | 'format'>,
  { rasterizer, threads = 1, started = new StripThreads(threads, rasterizer), onProgress }: Painters,
): Promise<Uint8Array> {
  const job = stripJob(scene, { ...picture, rasterizer });
  try {
    const stripsOfOthers = started.paint(job);
    onProgress?.(0, job.stripCount);
    const strips = await paintStrips(job, (done) => {
      onProgress?.(done, job.stripCount);
      // Lets a progress bar be drawn.
      return setImmediate();
    });
    if (strips.size < job.stripCount)
      for (const [index, rows] of (await stripsOfOthers()).flatMap((each) => [...each])) strips.set(index, rows);
    onProgress?.(job.stripCount, job.stripCount);
    return await fileOfStrips(job, strips);
  } finally {
    started.stop();
  }
}
