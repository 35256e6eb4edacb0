import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from './shared.js';

/** The fenced blocks of one language in a page of docs/, each with the heading above it. */
export function codeBlocksOf(page, language) {
  const blocks = [];
  let heading;
  const markdown = readFileSync(join(projectRoot, 'docs', page), 'utf8');
  for (const [, title, fence, code] of markdown.matchAll(/^#+ (.*)$|^```(\w*)\n([^]*?)^```$/gm)) {
    heading = title ?? heading;
    if (fence === language) blocks.push({ heading, code });
  }
  return blocks;
}
