import t from 'tap';
import { startServer } from '#support/server.js';

const server = await startServer(t, { basePath: '/cad', readToken: 'a-made-up-read-token' });

t.test('the page needs no token, and allows nothing inline or from elsewhere', async (t) => {
  for (const path of ['', '/', '/?drawing=x']) {
    const response = await server.fetch(path);
    const policy = response.headers.get('content-security-policy');
    t.match(policy, /^default-src 'none'; script-src 'self';.*frame-ancestors 'self'$/);
    t.notMatch(policy, /unsafe|\*|https?:/);
    t.match(await response.text(), 'src="/cad/viewer/app.js"');
  }
  t.notMatch((await server.fetch('/?embed=1')).headers.get('content-security-policy'), 'frame-ancestors');
});

t.test('its files are compressed and revalidated, and there are no others', async (t) => {
  const script = await server.fetch('/viewer/app.js');
  const plain = await server.fetch('/viewer/app.js', { headers: { 'accept-encoding': 'identity' } });
  t.same(
    [script, plain].map(({ headers }) => headers.get('content-encoding')),
    ['gzip', null],
  );
  t.ok((await script.text()) === (await plain.text()));
  t.equal(
    (await server.fetch('/viewer/app.js', { headers: { 'if-none-match': script.headers.get('etag') } })).status,
    304,
  );
  t.match(await (await server.fetch('/viewer/licenses.txt')).text(), /^ol \d.*OpenLayers Contributors/ms);
  for (const name of ['index.html', '..%2Fhttp%2Fgate.js', 'constructor'])
    t.equal((await server.fetch(`/viewer/${name}`)).status, 404);
});
