import { Worker } from 'node:worker_threads';
import type { Strip, StripJob } from '../devices/raster/strips.js';

/** A thread takes as long to start as this many pixels do to paint. */
const PIXELS_FOR_A_THREAD = 8_000_000;

/** The threads that help to paint one large picture. Started before its drawing is read, they are ready when that is. */
export class StripThreads {
  private readonly started: Worker[] = [];
  private readonly arrived: Strip[] = [];
  private failure: Error | undefined;
  private wake: (() => void) | undefined;

  /** `most` counts the calling thread. */
  constructor(private readonly most: number) {}

  /** Starts those that a picture of this size repays, if they have not been. */
  prepareFor(width: number, height: number): void {
    const wanted = Math.min(this.most, Math.floor((width * height) / PIXELS_FOR_A_THREAD)) - 1;
    while (this.started.length < wanted) {
      const worker = new Worker(new URL('../../workers/strips.js', import.meta.url));
      worker.on('message', (strip: Strip) => {
        this.arrived.push(strip);
        this.wake?.();
      });
      worker.on('error', (error) => {
        this.failure ??= error;
        this.wake?.();
      });
      this.started.push(worker);
    }
  }

  paint(job: StripJob): void {
    this.prepareFor(job.frame.width, job.frame.height);
    for (const worker of this.started) worker.postMessage(job);
  }

  /** Those that have come since the last call. */
  takeStrips(): Strip[] {
    return this.arrived.splice(0);
  }

  /** For when a strip is owed. A thread that failed before it took any costs only time, so this alone tells of a failure. */
  async waitForStrips(): Promise<Strip[]> {
    if (this.arrived.length === 0 && !this.failure) await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.failure) throw this.failure;
    return this.takeStrips();
  }

  stop(): void {
    for (const worker of this.started.splice(0)) void worker.terminate();
  }
}
