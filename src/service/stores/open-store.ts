import { CadtileError } from '../../scene/errors.js';
import { FolderStore, type FolderStoreOptions } from './folder-store.js';
import type { Store } from './store.js';

/** A folder, or `s3://bucket/prefix`. Nothing is read or made until the store is used. */
export async function openStore(location: string, options?: FolderStoreOptions): Promise<Store> {
  if (/^[a-z][a-z\d+]+:\/\//i.test(location)) {
    throw new CadtileError('bad-option', 'A store is a folder or s3://bucket/prefix');
  }
  return new FolderStore(location, options);
}
