import { LRUCache } from 'lru-cache';
import { hash, randomUUID } from 'node:crypto';
import { MEGABYTE } from '../../config/machine.js';
import type { Settings } from '../../config/settings.js';
import { CadtileError } from '../base/errors.js';
import type { Size } from '../view/frame.js';
import { Catalogue, type Sources } from './catalogue/catalogue.js';
import type { Storage } from './catalogue/storage.js';
import type { KnownDrawing } from './drawing.js';
import { messageOf, type Log } from './log.js';
import { PATIENT, SharedWork, type Caller } from './pools/caller.js';
import { MemoryBudget } from './pools/memory-budget.js';
import { createPools, type Pools, type RenderTasks } from './pools/pools.js';
import type { InputOf, ResultOf } from './pools/protocol.js';
import { OpenScenes } from './scenes/open-scenes.js';
import { SceneMaker } from './scenes/scene-maker.js';
import { openStore } from './stores/open-store.js';
import type { Store } from './stores/store.js';

type TaskName = keyof RenderTasks;

/** A task of the render workers, on the scenes of some drawings. Its result must follow from these alone. */
export interface Job<Name extends TaskName = TaskName> {
  readonly task: Name;
  readonly drawings: readonly KnownDrawing[];
  readonly input: InputOf<RenderTasks, Name>;
}

export type PictureTask = {
  [Name in TaskName]: ResultOf<RenderTasks, Name> extends Uint8Array ? Name : never;
}[TaskName];

/** What the cache spends on an entry besides its bytes: the key, the buffer's objects and the list's slots. */
const ENTRY_OVERHEAD = 512;
const POSTER_PIXELS = 4e6;
/** WebP's ceiling. */
const MAX_PICTURE_SIDE = 16_383;
/** The other render workers start this long after the first, so as not to slow the first tile. */
const WAKE_DELAY_MS = 300;

/** Names a job's result without doing it, the same on every replica: its cache key and its ETag. */
export function keyOf({ task, drawings, input }: Job): string {
  let facts: string = task;
  for (const { revision } of drawings) facts += revision;
  return hash('sha256', facts + JSON.stringify(input), 'base64url');
}

/** A poster's pixels, and as much again to encode them. Anything smaller never waits for memory. */
function memoryToPaint(size: Partial<Size> | null): number {
  const pixels = (size?.width ?? 0) * (size?.height ?? 0);
  return pixels > POSTER_PIXELS ? 8 * pixels : 0;
}

/** Drawings in, pictures out. The thread that holds it never parses, paints or encodes. */
export class Service {
  readonly pools: Pools;
  readonly scenes: OpenScenes;
  readonly catalogue: Catalogue;
  readonly storage: Storage;
  readonly memory: MemoryBudget;
  readonly cache?: LRUCache<string, Buffer>;
  readonly cacheCounts = { hits: 0, misses: 0 };
  /** Set when the process is about to stop, so that it is sent no more requests. */
  draining = false;

  private readonly maker: SceneMaker;
  private readonly painting = new SharedWork<Buffer>();
  private wakeTimer?: NodeJS.Timeout;
  private closed?: Promise<void>;

  /** Resolves once the sources are being read: see `catalogue.opened`. */
  static async open(settings: Settings, sources: Sources, log: Log): Promise<Service> {
    const service = new Service(settings, await openStore(settings.store ?? settings.data, { lasting: true }), log);
    try {
      service.pools.render.start();
      await service.catalogue.open(sources);
    } catch (error) {
      await service.close();
      throw error;
    }
    service.warmUp().catch((error: unknown) => {
      if (!service.closed) log.warn({}, `Start-up is incomplete: ${messageOf(error)}`);
    });
    return service;
  }

  private constructor(
    readonly settings: Settings,
    store: Store,
    readonly log: Log,
  ) {
    const evictions = `cadtile-evictions-${randomUUID()}`;
    const cacheBytes = Math.floor(settings.cacheMb * MEGABYTE);
    const sizeCalculation = (picture: Buffer): number => picture.length + ENTRY_OVERHEAD;
    this.scenes = new OpenScenes(settings.sceneMb * MEGABYTE, evictions);
    this.memory = new MemoryBudget(settings.memoryMb * MEGABYTE - cacheBytes, this.scenes);
    this.pools = createPools(settings, evictions, this.memory, log);
    this.maker = new SceneMaker(settings, this.pools, this.scenes, log);
    this.catalogue = new Catalogue(store, settings, this.maker, log);
    this.storage = this.catalogue.storage;
    // One poster must not push out every tile.
    const maxEntrySize = Math.ceil(cacheBytes / 8);
    if (cacheBytes > 0) this.cache = new LRUCache({ maxSize: cacheBytes, maxEntrySize, sizeCalculation });
  }

  run<Name extends TaskName>(
    { task, drawings, input }: Job<Name>,
    caller: Caller,
  ): Promise<ResultOf<RenderTasks, Name>> {
    const bytes = task === 'tile' ? 0 : memoryToPaint(input as Partial<Size> | null);
    return this.scenes.use(drawings, caller, (scenes) => this.pools.render.run(task, input, { caller, scenes, bytes }));
  }

  /** From the cache, or else painted once for all who ask meanwhile. */
  picture(job: Job<PictureTask>, caller: Caller, key: string = keyOf(job)): Buffer | Promise<Buffer> {
    const cached = caller.isRehearsal ? undefined : this.cache?.get(key);
    this.cacheCounts[cached ? 'hits' : 'misses'] += caller.isRehearsal ? 0 : 1;
    return (
      cached ??
      this.painting.run(key, caller, async (everyone) => {
        const { buffer, byteOffset, length } = await this.run(job, everyone);
        const picture = Buffer.from(buffer, byteOffset, length);
        if (!everyone.isRehearsal) this.cache?.set(key, picture);
        return picture;
      })
    );
  }

  checkPictureSize({ width, height }: Size): void {
    const { maxMegapixels } = this.settings;
    if (Math.max(width, height) <= MAX_PICTURE_SIDE && width * height <= maxMegapixels * 1e6) return;
    throw new CadtileError(
      'too-large',
      `A width and height of ${width} × ${height} pixels is past the limit of ${MAX_PICTURE_SIDE} a side ` +
        `and ${maxMegapixels} megapixels (maxMegapixels)`,
    );
  }

  close(): Promise<void> {
    return (this.closed ??= this.stop());
  }

  private async stop(): Promise<void> {
    const { render, parse, export: exports } = this.pools;
    clearTimeout(this.wakeTimer);
    this.catalogue.served.close();
    this.scenes.close();
    await Promise.all([render.close(), parse.close(), exports.close(), this.storage.close()]);
    await this.maker.files.settled();
  }

  /** Gets ready for what is likely to be asked first. */
  private async warmUp(): Promise<void> {
    await this.catalogue.opened;
    const first = this.catalogue.served.page(0, 1).drawings;
    // If this fails, so will the first request, which can say why.
    await this.scenes.use(first, PATIENT, () => Promise.resolve()).catch(() => undefined);
    if (this.closed) return;
    if (this.settings.workers > 1) this.wakeTimer = setTimeout(() => this.wakeWorkers(), WAKE_DELAY_MS).unref();
    this.storage.sweeper.start();
  }

  private wakeWorkers(): void {
    const { render } = this.pools;
    for (let i = render.running; i < this.settings.workers; i++) render.run('wake', null).catch(() => undefined);
  }
}
