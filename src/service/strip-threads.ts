import { Worker } from 'node:worker_threads';
import type { StripJob, Strips } from '../devices/raster/strips.js';

/** A thread takes as long to start as this many pixels do to paint. */
const PIXELS_FOR_A_THREAD = 8_000_000;

/** What a thread is told as it starts, to get ready by. */
export type StripRehearsal = Pick<StripJob, 'rasterizer'> & { readonly width: number };

/** The threads that help to paint one large picture. Started before its drawing is read, they are ready when that is. */
export class StripThreads {
  private readonly started: { readonly worker: Worker; readonly strips: Promise<Strips> }[] = [];

  /** `most` counts the calling thread. */
  constructor(
    private readonly most: number,
    private readonly rasterizer: StripJob['rasterizer'],
  ) {}

  /** Starts those that a picture of this size repays, if they have not been. */
  prepareFor(width: number, height: number): void {
    const wanted = Math.min(this.most, Math.floor((width * height) / PIXELS_FOR_A_THREAD)) - 1;
    const workerData: StripRehearsal = { width, rasterizer: this.rasterizer };
    while (this.started.length < wanted) {
      const worker = new Worker(new URL('../../workers/strips.js', import.meta.url), { workerData });
      const strips = new Promise<Strips>((resolve, reject) => worker.once('message', resolve).once('error', reject));
      // Heard in `paint`, if it matters.
      strips.catch(() => undefined);
      this.started.push({ worker, strips });
    }
  }

  /** Sets the threads to work. What it gives waits for their strips: one that came too late to take any is only stopped. */
  paint(job: StripJob): () => Promise<Strips[]> {
    this.prepareFor(job.frame.width, job.frame.height);
    for (const { worker } of this.started) worker.postMessage(job);
    return () => Promise.all(this.started.map(({ strips }) => strips));
  }

  stop(): void {
    for (const { worker } of this.started.splice(0)) void worker.terminate();
  }
}
