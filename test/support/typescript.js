import { createRequire } from 'node:module';

// Importing it as a module would first scan its nine megabytes for exports.
export const ts = createRequire(import.meta.url)('typescript');

/** A program that skips the comments of declaration files, as `tsc` does and its API does not. */
export function createProgram(files, options) {
  const host = { ...ts.createCompilerHost(options), jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors };
  return ts.createProgram(files, options, host);
}
