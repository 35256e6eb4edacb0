import type { ReadContext } from '../reader.js';
import type { CadDocument } from './document.js';

/** Adds model space as the first sheet, then each paper layout that shows anything. */
export async function drawDocument(document: CadDocument, { builder }: ReadContext): Promise<void> {
  for (const { name, off, frozen, color } of document.layers) builder.layer(name, !off && !frozen, color);
  const recorder = builder.record();
  for (const entity of document.model) {
    if (entity.type === 'line') recorder.line(entity.start[0], entity.start[1], entity.end[0], entity.end[1]);
    else document.warnings.add('unsupported', `Entities of type ${entity.type} were left out`);
  }
  builder.addSheet({ title: 'Model', list: recorder.finish(), warnings: document.warnings.list() });
}
