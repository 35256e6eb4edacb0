// What each release stored and offered still holds. A failure here is a break for users: never edit a record to pass.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { signUrl } from '#src/index.js';
import { decodePicture } from '#support/pixels.js';
import { runCommand, scratchFolder } from '#support/server.js';
import { projectRoot } from '#support/shared.js';
import { ts } from '#support/typescript.js';
import { eventually } from '#support/waiting.js';
import { RELEASES, releaseNames, serveStoreOf, storedBy, survey } from './release.js';
import { Offer } from './survey/offer.js';
import { defaultsOf } from './survey/package.js';
import { TOKENS, bearer } from './survey/server.js';
import { compile } from './survey/types.js';

const AS_READER = { headers: bearer(TOKENS.read) };
const programOf = (release) => join(RELEASES, release, 'program.ts');
const compiled = compile(projectRoot, releaseNames().map(programOf));

/** What the user gave. A better reader may correct the rest, such as a view or a count. */
const identityOf = ({ id, name, format, bytes, uploaded, sheets }) => ({
  ...{ id, name, format, bytes, uploaded },
  sheets: sheets.map(({ title, layers }) => ({ title, layers: layers.map((layer) => layer.name) })),
});

t.test('an addition or a wider range keeps an offer, and a loss breaks it', async (t) => {
  const brokenBy = (text) => Offer.parse('a :: x | at least 1 | at most 9\nb').brokenBy(Offer.parse(text));
  t.strictSame(brokenBy('a :: x | y | at most 10\nb :: z\nc'), []);
  t.strictSame(brokenBy('a :: at least 2 | at most 8'), [
    'a lost: x',
    'a lost: at least 1',
    'a lost: at most 9',
    'b is gone',
  ]);
});

for (const release of releaseNames()) {
  t.test(`all that ${release} offered is still offered`, async (t) => {
    const promised = Offer.parse(readFileSync(join(RELEASES, release, 'offer.txt'), 'utf8'));
    t.strictSame(promised.brokenBy(await survey(t, release, projectRoot, compiled)), []);
  });

  t.test(`a setting that is not given means what it did in ${release}`, async (t) => {
    t.hasStrict(await defaultsOf(projectRoot), JSON.parse(readFileSync(join(RELEASES, release, 'defaults.json'))));
  });

  t.test(`a program written against ${release} type-checks and runs`, async (t) => {
    const source = compiled.getSourceFile(programOf(release));
    const faults = [...compiled.getSyntacticDiagnostics(source), ...compiled.getSemanticDiagnostics(source)];
    t.equal(ts.formatDiagnostics(faults, ts.createCompilerHost({})), '');

    const cwd = scratchFolder(t);
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(projectRoot, join(cwd, 'node_modules/cadtile'));
    symlinkSync(join(projectRoot, 'node_modules/fastify'), join(cwd, 'node_modules/fastify'));
    writeFileSync(join(cwd, 'program.mjs'), ts.transpile(source.text, { target: ts.ScriptTarget.ES2023 }));
    t.has(await runCommand(['program.mjs'], { cwd, launcher: [process.execPath] }), { code: 0, stdout: 'done\n' });
  });

  t.test(`what ${release} stored opens whole`, async (t) => {
    const { drawings, failed, pending, signed } = storedBy(release);
    const server = await serveStoreOf(t, release, projectRoot);

    const finished = await eventually(async () => {
      const upload = await server.json(pending.url, AS_READER);
      return upload.status !== 'processing' && upload;
    });
    t.has(finished, { status: 'ready', drawing: { name: 'pending.dxf' } }, 'a pending upload is finished');

    const listed = (await server.json('/v1/drawings', AS_READER)).drawings.filter(({ id }) => id !== pending.id);
    t.strictSame(listed.map(identityOf), drawings.map(identityOf));
    for (const { id, name, sheets } of drawings) {
      for (const { index } of sheets.filter(({ primitives }) => primitives > 0)) {
        const path = `/v1/drawings/${id}/sheets/${index}/tiles/0/0/0.png?background=white&colors=mono`;
        const { data } = await decodePicture(await server.bytes(path, AS_READER));
        t.ok(data.some((level) => level < 200) && data[0] === 255, `sheet ${index} of ${name} is drawn`);
      }
    }

    t.equal((await server.fetch(`${signed.url}/sheets/0/tiles/0/0/0.png`)).status, 200, 'a signed id still reads');
    t.equal((await server.fetch(signed.path)).status, 401, 'and is needed');
    t.equal(signUrl(signed.path, { key: signed.key, expires: new Date(signed.expires) }), signed.url);

    const { status, problem } = await server.json(failed.url, AS_READER);
    t.has({ status, problem }, { status: 'failed', problem: { status: failed.problem.status } }, 'a refusal is kept');
  });
}
