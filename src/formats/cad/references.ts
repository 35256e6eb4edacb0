import { CadtileError } from '../../scene/errors.js';
import type { ReadContext } from '../reader.js';
import type { CadDocument } from './document.js';
import { Tables } from './tables.js';

/** External drawings of one drawing, at any depth. */
const MAX_REFERENCES = 200;

/** Opens the external drawings and images that are to be had. What is not becomes a warning where it is drawn. */
export async function loadReferences(root: Tables, context: ReadContext): Promise<void> {
  const { readReference } = context;
  if (!readReference) return;
  const pending = [{ tables: root, chain: [] as string[] }];
  for (const { tables, chain } of pending) {
    for (const block of tables.document.blocks) {
      const file = block.externalFile;
      if (!file || chain.includes(file) || pending.length > MAX_REFERENCES) continue;
      const document = await unlessUnreadable(file, root, () => openDocument(readReference(file)));
      if (!document) continue;
      const external = new Tables(document, context, { tables: root, prefix: `${block.name}|` });
      tables.references.set(block, external);
      pending.push({ tables: external, chain: [...chain, file] });
    }
  }
}

async function openDocument(bytes: Uint8Array | undefined): Promise<CadDocument | undefined> {
  if (!bytes) return undefined;
  return (await import('../dxf/document.js')).readDxfDocument(bytes);
}

async function unlessUnreadable<T>(file: string, root: Tables, read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof CadtileError)) throw error;
    root.document.warnings.add('damaged', `“${file}” could not be read: ${error.message}`);
    return undefined;
  }
}
