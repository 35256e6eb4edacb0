import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import t from 'tap';
import { COMMAND, runCommand, scratchFolder, spawnCommand, spawnServer } from '#support/server.js';
import { smallPlan } from '#support/small-plans.js';
import { eventually, inTime } from '#support/waiting.js';

const cwd = scratchFolder(t);
writeFileSync(join(cwd, 'plan.dxf'), smallPlan(0, 20));
writeFileSync(join(cwd, 'notes.txt'), 'no drawing');
const run = (line, env) => runCommand(line.split(' '), { cwd, env });

t.test('info and render give what the server does', async (t) => {
  const server = await spawnServer(t, [join(cwd, 'plan.dxf')]);
  t.match(server.output.stdout, /^cadtile is serving at http:\/\/127\.0\.0\.1:\d+\/\n$/);
  const description = JSON.parse((await run('info plan.dxf --json')).stdout);
  const sheet = `/v1/drawings/${description.id}/sheets/0`;
  t.same(await server.json(`/v1/drawings/${description.id}`), description);
  t.match((await run('info plan.dxf')).stdout, /^plan\.dxf: DXF, [\d,]+ bytes, 1 sheet\n.*primitives +21\n.*Doors/s);

  const flags = '--width 300 --view -10,-10,210,110 --layers Walls --layers Doors --hide Walls --background #123';
  const query = 'width=300&view=-10,-10,210,110&layers=Walls&layers=Doors&hide=Walls&background=123';
  for (const [output, path] of [
    ['out.png', 'thumbnail.png'],
    ['out.JPEG', 'thumbnail.jpg'],
    ['out.svg', 'export.svg'],
    ['out.pdf', 'export.pdf'],
  ]) {
    t.match(await run(`render plan.dxf -o ${output} ${flags}`), { code: 0, stdout: /^$/, stderr: /^$/ });
    t.same(readFileSync(join(cwd, output)), await server.bytes(`${sheet}/${path}?${query}`), output);
  }
});

t.test('a failure is one line that names the cause, and changes no file', async (t) => {
  writeFileSync(join(cwd, 'kept.svg'), 'kept');
  const before = readdirSync(cwd);
  for (const [line, cause, env] of [
    ['info missing.dxf', /missing\.dxf: There is no such file/],
    ['info .', /It is a folder/],
    ['info notes.txt', /notes\.txt: The file is not a drawing/],
    ['info plan.dxf', /CADTILE_FONT is not a setting/, { CADTILE_FONT: 'x' }],
    ['info plan.dxf --max-primitives 5', /primitives/],
    ['rendr', /unknown command.*render/],
    ['render plan.dxf', /--output/],
    ['render plan.dxf -o out.gif', /one of png, webp, jpg, svg, pdf, dxf, wmf/],
    ['render plan.dxf -o ./plan.dxf', /overwrite the drawing/],
    ['render plan.dxf -o none/out.png', /none\/out\.png: There is no such file or folder/],
    ['render plan.dxf -o new.png --sheet 3', /no sheet 3/],
    ['render plan.dxf -o new.png --projection flat', /--projection: expected one of normal, stretch, chop/],
    ['render plan.dxf -o new.png --width 99999', /past the limit/],
    ['render plan.dxf -o kept.svg --view Lobby', /no view named "Lobby"/],
    ['serve --port 0 --workers none', /--workers: expected a whole number/],
    ['serve --port 0 missing', /missing: There is no such file/],
    ['serve --port 0 notes.txt', /notes\.txt: The file is not a drawing/],
  ]) {
    const { code, stderr } = await run(line, env);
    t.match({ code, lines: stderr.split('\n').length - 1, stderr }, { code: 1, lines: 1, stderr: cause }, line);
  }
  t.same(readdirSync(cwd), before);
  t.equal(readFileSync(join(cwd, 'kept.svg'), 'utf8'), 'kept');
});

t.test('a variable that is like no setting is named, and the command goes on', async (t) => {
  t.match(await run('info plan.dxf', { CADTILE_URL: 'x' }), { code: 0, stderr: /CADTILE_URL is not a setting/ });
});

t.test('--help has the flags and an example', async (t) => {
  t.match(await run('render --help'), { code: 0, stdout: /--projection <value> .*normal.*--hide.*Examples:/s });
  t.match(await run('serve --help'), { code: 0, stdout: /--port <n> .*8080.*--cache-mb <n>.*Examples:/s });
});

t.test('with nothing to show it serves the sample, and makes no folder', async (t) => {
  const empty = scratchFolder(t);
  const server = await spawnServer(t, [], { cwd: empty });
  t.match((await server.json('/v1/drawings')).drawings, [{ name: 'Sample' }]);
  t.notOk(existsSync(join(empty, 'cadtile-data')));
  t.match(await run(`serve --port ${new URL(server.url).port}`), {
    code: 1,
    stderr: /^cadtile: .*the port is in use.*\n$/,
  });
});

t.test('after SIGTERM, /readyz fails while serving goes on for the stop delay', async (t) => {
  const server = await spawnServer(t, ['--stop-delay-seconds=3600']);
  await eventually(async () => (await server.fetch('/readyz')).ok);
  server.child.kill('SIGTERM');
  await eventually(async () => (await server.fetch('/readyz')).status === 503);
  t.equal((await server.fetch('/v1/drawings')).status, 200);
});

t.test('SIGTERM lets an upload finish, and exits cleanly', async (t) => {
  const server = await spawnServer(t, ['--stop-delay-seconds=0.1', '--drain-seconds=3600']);
  const upload = request(`${server.url}/v1/drawings`, { method: 'POST' });
  upload.write(smallPlan().subarray(0, 20));
  await eventually(async () => /cadtile_uploads 1/.test(await server.bytes('/metrics')));
  server.child.kill('SIGTERM');
  await eventually(() =>
    server.fetch('/healthz').then(
      () => false,
      () => true,
    ),
  );
  const [reply] = await inTime(once(upload.end(smallPlan().subarray(20)), 'response'));
  t.equal(reply.resume().statusCode, 201);
  t.has(await inTime(server.ended), { code: 0 });
});

t.test('the command takes precompiled code only from the Node that runs it', async (t) => {
  const spy = join(cwd, 'spy.cjs');
  writeFileSync(
    spy,
    `const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(...all) {
        super(...all);
        console.error('rejected:', this.cachedDataRejected);
      }
    };
    if (process.env.AS_VERSION) Object.defineProperty(process, 'version', { value: process.env.AS_VERSION });`,
  );
  const launcher = [process.execPath, '--require', spy, COMMAND];
  const help = (env) => runCommand(['--help'], { launcher, env });
  t.match(await help({}), { code: 0, stdout: /render/, stderr: 'rejected: false' });
  t.match(await help({ AS_VERSION: 'v20.0.0' }), { code: 0, stdout: /render/, stderr: 'rejected: undefined' });
});

t.test('precompiled code is still taken after a worker has optimised its kernels', async (t) => {
  const script = `
    import { cachedDataVersionTag } from 'node:v8';
    import { optimizeKernels } from '${import.meta.resolve('#src/devices/raster/load-kernel.js')}';
    const before = cachedDataVersionTag();
    optimizeKernels();
    console.log(cachedDataVersionTag() === before);`;
  const launcher = [process.execPath, '--input-type=module', '-e'];
  t.has(await runCommand([script], { launcher }), { stdout: 'true\n', stderr: '' });
});

t.test('a run that is interrupted leaves no part of a picture', async (t) => {
  for (const [signal, ...output] of [
    ['SIGINT', 'plan.png'],
    ['SIGTERM', '.', '--format', 'png'],
  ]) {
    const folder = scratchFolder(t);
    const args = ['render', join(cwd, 'plan.dxf'), '--width', '22000', '--height', '22000', '--workers', '1'];
    const { child, ended } = spawnCommand([...args, '-o', ...output], { cwd: folder });
    t.teardown(() => child.kill('SIGKILL'));
    await eventually(() => readdirSync(folder).length > 0, 2);
    child.kill(signal);
    t.equal((await inTime(ended)).signal, signal);
    t.strictSame(readdirSync(folder), []);
  }
});
