import { fileURLToPath } from 'node:url';
import t from 'tap';
import { createProgram, ts } from '#support/typescript.js';

t.test("the library's option types, derived from the table, are the released ones", async (t) => {
  const file = fileURLToPath(new URL('released-types.ts', import.meta.url));
  const program = createProgram([file], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: [],
  });
  const faults = program.getSemanticDiagnostics(program.getSourceFile(file));
  t.same(
    faults.map(({ file, start }) => file.text.split('\n')[file.getLineAndCharacterOfPosition(start).line]),
    [],
  );
});
