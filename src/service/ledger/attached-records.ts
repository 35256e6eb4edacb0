import { LRUCache } from 'lru-cache';
import { CadtileError } from '../../base/errors.js';
import { inParallel } from '../../base/in-parallel.js';
import { digestOf } from '../description.js';
import type { Address } from '../spaces.js';
import { allKeys, readObject, type Store } from '../stores/store.js';
import { putMark } from './holdings.js';
import { attachedRoot, partsOf } from './keys.js';
import { MARKS_KEPT_MS, newStamp, stampAfter, stampFrom, timeOf } from './stamp.js';

/** One kind of record, such as a sheet's markups. */
export interface Collection {
  /** Part of the stored keys: small letters, digits and hyphens. */
  readonly name: string;
  /** For messages, in the plural. */
  readonly what: string;
  readonly maxRecords: number;
  /** Of one record, as JSON. */
  readonly maxBytes: number;
}

export interface Records<T> {
  /** By name. Names from `add` are in the order in which they were made. */
  readonly values: ReadonlyMap<string, T>;
  /** Changes whenever they do, and is the same on every replica: for ETags and cache keys. */
  readonly version: string;
}

type Named = readonly [name: string, value: unknown];

const NAME = /^[a-z\d][a-z\d-]{0,63}$/;
const AT_ONCE = 16;
const REMEMBERED_BYTES = 16 * 2 ** 20;
const MAX_READS = 8;

/**
 * Small JSON records that belong to a drawing in its space, and go when it does. Each version of a record has a key of
 * its own, so writers never overwrite each other: of two changes to one record the later stays, and a removal beats both.
 */
export class AttachedRecords {
  /** By key, whose content never changes. */
  private readonly bodies = new LRUCache<string, string>({
    maxSize: REMEMBERED_BYTES,
    sizeCalculation: (json, key) => json.length + key.length,
  });
  /** By folder. */
  private readonly lastAdditions = new Map<string, Promise<unknown>>();

  constructor(
    private readonly store: Store,
    /** Asks the store whether the drawing still exists. */
    private readonly confirm: (drawing: Address) => Promise<boolean>,
  ) {}

  async read<T>(drawing: Address, collection: Collection): Promise<Records<T>> {
    for (let reads = 0; reads < MAX_READS; reads++) {
      const newest = newestIn(await allKeys(this.store, folderOf(drawing, collection)));
      const bodies = await inParallel(newest.values(), AT_ONCE, (key) => this.bodyOf(key));
      // One that is missing was replaced after the listing.
      if (!bodies.every((json) => json !== undefined)) continue;
      const values = new Map([...newest.keys()].map((name, at) => [name, JSON.parse(bodies[at]) as T]));
      return { values, version: digestOf(...newest.values()) };
    }
    throw new CadtileError('unavailable', `The ${collection.what} are changing too fast to be read`);
  }

  /** Gives the new records' names. */
  add(drawing: Address, collection: Collection, ...values: readonly unknown[]): Promise<string[]> {
    return this.inTurn(drawing, collection, async (keys) => {
      let last = keys.length > 0 ? partsOf(keys[keys.length - 1])[0] : undefined;
      const added = values.map((value): Named => [(last = stampAfter(last)), value]);
      await this.append(drawing, collection, keys, added);
      return added.map(([name]) => name);
    });
  }

  /**
   * Adds copies of records from elsewhere, given by the names that `add` gave those, and says how many were not here yet.
   * Every replica names a copy alike, so two that copy at once write versions of one record.
   */
  addCopies(drawing: Address, collection: Collection, values: ReadonlyMap<string, unknown>): Promise<number> {
    return this.inTurn(drawing, collection, async (keys) => {
      const present = newestIn(keys);
      const removed = new Set(keys.filter(isGone).map((key) => partsOf(key)[0]));
      const copies = [...values].flatMap(([name, value]): Named[] => {
        // The name of one that was removed cannot be used again.
        do name = stampFrom(name, folderOf(drawing, collection));
        while (removed.has(name));
        return present.has(name) ? [] : [[name, value]];
      });
      await this.append(drawing, collection, keys, copies);
      return copies.length;
    });
  }

  /** Additions take turns, so that many at once cannot pass the limit together. */
  private inTurn<T>(drawing: Address, collection: Collection, work: (keys: string[]) => Promise<T>): Promise<T> {
    const folder = folderOf(drawing, collection);
    const start = async (): Promise<T> => work(await allKeys(this.store, folder));
    const turn: Promise<T> = (this.lastAdditions.get(folder)?.then(start, start) ?? start()).finally(() => {
      if (this.lastAdditions.get(folder) === turn) this.lastAdditions.delete(folder);
    });
    this.lastAdditions.set(folder, turn);
    return turn;
  }

  private async append(drawing: Address, collection: Collection, keys: string[], added: Named[]): Promise<void> {
    const bodies = added.map(([, value]) => jsonOf(value, collection));
    checkRoom(keys, collection, added.length);
    // A first version sorts before any other, so that a copy which is written late undoes no change.
    const written = added.map(([name]) => `${folderOf(drawing, collection)}${name}.${newStamp(0)}`);
    await inParallel(written.keys(), AT_ONCE, (at) => this.write(written[at], bodies[at]));
    await this.finish(drawing, written, expiredIn(keys));
  }

  /** Writes a record whose name is fixed, whether or not there is one. To clear it, set it to null. */
  async set(drawing: Address, collection: Collection, name: string, value: unknown): Promise<void> {
    if (!NAME.test(name)) throw new Error('A record is named with small letters, digits and hyphens');
    await this.supersede(drawing, collection, name, value, await this.versionsOf(drawing, collection, name));
  }

  /** False if there is no such record. */
  async replace(drawing: Address, collection: Collection, name: string, value: unknown): Promise<boolean> {
    const versions = await this.versionsOf(drawing, collection, name);
    if (newestIn(versions).size === 0) return false;
    await this.supersede(drawing, collection, name, value, versions);
    return true;
  }

  /** For good: to bring it back, add it again. False if there is no such record. */
  async remove(drawing: Address, collection: Collection, name: string): Promise<boolean> {
    const versions = await this.versionsOf(drawing, collection, name);
    const exists = newestIn(versions).size > 0;
    if (exists) await putMark(this.store, `${folderOf(drawing, collection)}${name}.${newStamp()}.gone`);
    await inParallel(versions, AT_ONCE, async (key) => isGone(key) || this.store.delete(key));
    return exists;
  }

  private async versionsOf(drawing: Address, collection: Collection, name: string): Promise<string[]> {
    return NAME.test(name) ? allKeys(this.store, `${folderOf(drawing, collection)}${name}.`) : [];
  }

  private async supersede(
    drawing: Address,
    collection: Collection,
    name: string,
    value: unknown,
    versions: readonly string[],
  ): Promise<void> {
    const stamp = stampAfter(versions.length > 0 ? partsOf(versions[versions.length - 1])[1] : undefined);
    const key = `${folderOf(drawing, collection)}${name}.${stamp}`;
    await this.write(key, jsonOf(value, collection));
    await this.finish(drawing, [key], versions);
  }

  private async write(key: string, json: string): Promise<void> {
    await this.store.put(key, Buffer.from(json), 'application/json');
    this.bodies.set(key, json);
  }

  /** What is outdated does no harm, so failing to remove it fails nothing. */
  private async finish(drawing: Address, written: readonly string[], outdated: readonly string[]): Promise<void> {
    if (!(await this.confirm(drawing))) {
      // The others are left to the delete, if there was one: a served file may only be away for a moment.
      await inParallel(written, AT_ONCE, (key) => this.store.delete(key));
      throw new CadtileError('not-found', 'The drawing has been deleted');
    }
    await inParallel(outdated, 1, (key) => this.store.delete(key)).catch(() => undefined);
  }

  private async bodyOf(key: string): Promise<string | undefined> {
    const json = this.bodies.get(key) ?? (await readObject(this.store, key))?.toString();
    if (json !== undefined) this.bodies.set(key, json);
    return json;
  }
}

const folderOf = (drawing: Address, { name }: Collection): string => `${attachedRoot(drawing)}${name}/`;

const isGone = (key: string): boolean => key.endsWith('.gone');

/** The key of each record's last version, by its name. */
function newestIn(keys: readonly string[]): Map<string, string> {
  const newest = new Map(keys.map((key) => [partsOf(key)[0], key]));
  for (const key of keys) if (isGone(key)) newest.delete(partsOf(key)[0]);
  return newest;
}

/** The marks of removals of long ago, after any version that was written late. */
function expiredIn(keys: readonly string[]): string[] {
  const marks = keys.filter((key) => isGone(key) && Date.now() - timeOf(partsOf(key)[1]) > MARKS_KEPT_MS);
  const names = new Set(marks.map((key) => partsOf(key)[0]));
  return [...keys.filter((key) => !isGone(key) && names.has(partsOf(key)[0])), ...marks];
}

function checkRoom(keys: readonly string[], { what, maxRecords }: Collection, more: number): void {
  if (newestIn(keys).size + more <= maxRecords) return;
  throw new CadtileError('too-large', `There would be more ${what} than the limit of ${maxRecords}`);
}

function jsonOf(value: unknown, { what, maxBytes }: Collection): string {
  const json = JSON.stringify(value);
  if (Buffer.byteLength(json) <= maxBytes) return json;
  throw new CadtileError('too-large', `One of the ${what} is larger than the limit of ${maxBytes} bytes`);
}
