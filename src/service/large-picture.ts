import { setImmediate } from 'node:timers/promises';
import { StripJoiner, paintStrips, stripJob, type Strip, type StripJob } from '../devices/raster/strips.js';
import type { ByteSink } from '../devices/vector/byte-writer.js';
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
  sink: ByteSink,
  { rasterizer, threads = 1, started = new StripThreads(threads), onProgress }: Painters,
): Promise<void> {
  const job = stripJob(scene, { ...picture, rasterizer });
  const joiner = new StripJoiner(job, sink);
  const join = (strips: readonly Strip[]): void => {
    for (const strip of strips) joiner.add(strip);
    onProgress?.(joiner.count, job.stripCount);
  };
  try {
    started.paint(job);
    join([]);
    await paintStrips(job, async (strip) => {
      // Lets the others' strips in, and a progress bar be drawn.
      await setImmediate();
      join([strip, ...started.takeStrips()]);
    });
    while (joiner.count < job.stripCount) join(await started.waitForStrips());
    await joiner.finish();
  } finally {
    started.stop();
  }
}
