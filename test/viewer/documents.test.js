import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { launchBrowser, withoutBrowser } from '#support/browser.js';
import { scratchFolder, startServer } from '#support/server.js';
import { visit } from './driver.js';

/** A yellow slab in a frame, with a label. */
const plan = (label) =>
  [
    [0, 'SECTION', 2, 'ENTITIES'],
    [0, 'LINE', 8, 'Frame', 10, 0, 20, 0, 11, 100, 21, 80],
    [0, 'SOLID', 8, 'Slab', 62, 2, 10, 60, 20, 0, 11, 100, 21, 0, 12, 60, 22, 30, 13, 100, 23, 30],
    [0, 'TEXT', 8, 'Names', 10, 5, 20, 60, 40, 5, 1, label],
    [0, 'ENDSEC', 0, 'EOF'],
  ]
    .flat()
    .join('\n');

const fileOf = (name, text) => ({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(text) });

t.setTimeout(1_800_000);
t.test('documents in the viewer', { skip: withoutBrowser }, async (t) => {
  const [browser, server] = await Promise.all([
    launchBrowser(t),
    startServer(t, { signingKey: 'a-made-up-key-for-signing-in-this-test' }),
  ]);
  const save = (path, body) => server.json(`/v1/documents/${path}`, { method: 'PUT', body });
  const first = await save('site/Büro 1.dxf', plan('Office'));
  const { view } = (await server.json(`/v1/drawings/${first.id}`)).sheets[0];

  await t.test('a link survives a save, and revisions are compared either way round', async (t) => {
    const viewer = await visit(t, browser, `${server.url}/`, { view, refusals: [415] });
    const { page } = viewer;
    const choose = async (button, file) => {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), viewer.button(button).click()]);
      await chooser.setFiles(file);
    };
    await page.getByRole('link', { name: 'site' }).click();
    await viewer.button('Revisions of Büro 1.dxf').click();
    await viewer.isAccessible('the revisions');
    await choose('Upload a new revision', fileOf('any name.dxf', plan('Kitchen')));
    await viewer.seesText('.card small:last-child', /\d{4} · 2 revisions$/);
    await page.getByRole('link', { name: 'Büro 1.dxf' }).click();
    t.same([viewer.parameter('document'), viewer.parameter('drawing')], ['site/Büro 1.dxf', null]);

    await save('site/Büro 1.dxf', plan('Archive'));
    await page.reload();
    await viewer.button('Compare').click();
    await viewer.button('Compare with the previous revision').click();
    await viewer.seesText('.list .item', 'Changed “Kitchen” → “Archive”Layer Names1');
    await viewer.button('Swap').click();
    await page.getByText('From revision 3 back to revision 2').waitFor();
    await viewer.seesText('.list .item', 'Changed “Archive” → “Kitchen”Layer Names1');
    await viewer.seesText('.superseded', 'Revision 2 of 3');
    await viewer.isAccessible('the comparison');
    await page.getByLabel('Compare with').selectOption('');
    await page.getByLabel('Compare with').selectOption({ index: 1 });
    await page.getByText('From revision 2 to revision 3').waitFor();

    await page.getByLabel('Compare with').selectOption('');
    await choose('Upload a new revision', fileOf('notes.dxf', 'Buy milk'));
    await viewer.seesText('.toast', /^notes.dxf was not added/);
    t.equal(await page.locator('.upload').count(), 0, 'a refusal does not stay over the drawing');
    await choose('Upload a new revision', fileOf('plan.dxf', plan('Store')));
    await page.getByText('From revision 3 to revision 4').waitFor();
    await viewer.finish();
  });

  await t.test('a view-only signature opens the newest revision, with no downloads', async (t) => {
    const query = `document=${encodeURIComponent('site/Büro 1.dxf')}`;
    const { signature } = await server.json(`/v1/signatures?${query}&allow=view`, { method: 'POST' });
    const { id } = await save('site/Büro 1.dxf', plan('Lobby'));
    const viewer = await visit(t, browser, `${server.url}/?${query}&signature=${signature}`, { view });
    await viewer.button('Display').click();
    t.ok(await viewer.page.getByRole('radio', { name: 'Legible' }).isChecked());
    const tile = viewer.page.waitForResponse(/tiles.*colors=mono/);
    await viewer.choose('Mono');
    t.match((await tile).url(), new RegExp(`/${id}\\.\\d+\\.view\\.`));
    await viewer.choose('Colour');
    await viewer.seesColor([80, 15], '#ffff00');
    t.equal(await viewer.page.getByRole('button', { name: /Share|Print|Download/ }).count(), 0);
    await viewer.finish();
  });

  await t.test('a dropped folder is one package, whose drawing is chosen', async (t) => {
    const folder = join(scratchFolder(t), 'Job');
    mkdirSync(join(folder, 'Pläne'), { recursive: true });
    for (const name of ['a', 'b']) writeFileSync(join(folder, 'Pläne', `${name}.dxf`), plan(`Plan ${name}`));
    const viewer = await visit(t, browser, `${server.url}/?folder=site`, { refusals: [422] });
    await viewer.page.locator('.card').waitFor();
    const input = await viewer.page.context().newCDPSession(viewer.page);
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await input.send('Input.dispatchDragEvent', { type, x: 600, y: 400, data });
    await viewer.page.getByLabel('Which one?').selectOption('Pläne/b.dxf');
    await viewer.button('Open').click();
    await viewer.sees(() => viewer.parameter('document'), 'site/Job/Pläne/b.dxf.zip');
    await viewer.button('Find').click();
    await viewer.page.getByRole('searchbox').fill('Plan');
    await viewer.seesText('.list .item', 'Plan b');
    await viewer.finish();
  });

  await t.test('a long folder is read a page at a time, and the filter reaches past it', async (t) => {
    const viewer = await visit(t, browser, 'about:blank');
    const asked = [];
    // The server's pages, made two entries long.
    await viewer.page.route(/v1\/documents\?/, (route) => {
      asked.push(route.request().url());
      return route.continue({
        url: route
          .request()
          .url()
          .replace(/limit=\d+/, 'limit=2'),
      });
    });
    for (const name of ['A', 'B', 'C', 'Roof']) await save(`many/${name}.dxf`, plan('Office'));
    await viewer.page.goto(`${server.url}/?folder=many/`);
    const names = () => viewer.page.locator('.card > a > b').allTextContents();
    await viewer.sees(names, ['A.dxf', 'B.dxf']);
    t.equal(asked.length, 1);
    await viewer.page.getByLabel('Filter by name').fill('roo');
    await viewer.sees(names, ['Roof.dxf']);
    await viewer.page.getByLabel('Filter by name').fill('');
    await viewer.button('Show more').click();
    await viewer.sees(names, ['A.dxf', 'B.dxf', 'C.dxf', 'Roof.dxf']);
    await viewer.finish();
  });
});
