import { once } from 'node:events';
import { createServer } from 'node:http';
import t from 'tap';
import { launchBrowser, withoutBrowser } from '#support/browser.js';
import { dxf, line } from '#support/dxf.js';
import { PAPER, officeSet, onPaper } from '#support/office-set.js';
import { startServer } from '#support/server.js';
import { visit } from './driver.js';

const DWF = `(DWF V00.55)(View 0,0 1000,800)(Background 255,255,255,255)
(Layer 1 'Slab')(Color 255,0,0,255)F P 4 100,100 400,100 400,400 100,400 f
(EndOfDWF)`;

const DXF = [
  [0, 'SECTION', 2, 'HEADER', 9, '$INSUNITS', 70, 6, 0, 'ENDSEC', 0, 'SECTION', 2, 'ENTITIES'],
  [0, 'LINE', 8, 'Fence', 10, 2_600_000, 20, 1_200_000, 11, 2_600_120, 21, 1_200_050],
  [0, 'CIRCLE', 8, 'Yard', 10, 2_600_060, 20, 1_200_025, 40, 100],
  [0, 'ENDSEC', 0, 'EOF'],
]
  .flat()
  .join('\n');

const fileOf = (name, text) => ({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(text) });

t.setTimeout(1_800_000);
t.test('the gallery and access', { skip: withoutBrowser }, async (t) => {
  const browser = await launchBrowser(t);

  await t.test('drawings are uploaded, refused, filtered and deleted', async (t) => {
    const server = await startServer(t);
    const viewer = await visit(t, browser, `${server.url}/`, { view: [0, 0, 1000, 800], refusals: [415] });
    const { page } = viewer;
    const names = () => page.locator('.card > a > b').allTextContents();
    await page.getByText('No drawings yet').waitFor();

    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), viewer.button('Upload').click()]);
    await chooser.setFiles(fileOf('slab.dwf', DWF));
    await viewer.seesColor([250, 250], '#ff0000', 'an upload opens');
    await page.goto(`${server.url}/`);
    await viewer.seesText('.titles h1', 'slab.dwf', 'and the only drawing opens at once');
    await page.getByRole('link', { name: 'All drawings' }).click();
    await viewer.sees(names, ['slab.dwf']);

    const drop = async (name, text) => {
      const dataTransfer = await page.evaluateHandle(
        ([name, text]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([text], name));
          return transfer;
        },
        [name, text],
      );
      await page.dispatchEvent('body', 'dragover', { dataTransfer });
      await page.getByText('Drop to add').waitFor();
      await page.dispatchEvent('body', 'drop', { dataTransfer });
    };
    await drop('<b>notes.dwf', 'Buy milk');
    const { detail } = await (await server.upload('Buy milk', '<b>notes.dwf')).json();
    t.equal(await page.getByRole('alert').textContent(), `<b>notes.dwf was not added${detail}`, "the server's reason");
    await viewer.isAccessible('the gallery');
    await viewer.button('Dismiss').click();

    await drop('site.dxf', DXF);
    await viewer.seesText('.titles h1', 'site.dxf');
    const { id } = await server.json(`/v1/documents/${viewer.parameter('document')}`);
    viewer.view = (await server.json(`/v1/drawings/${id}`)).sheets[0].view;
    await viewer.button('Measure').click();
    await viewer.click([2_600_000, 1_200_000], 3);
    await viewer.click([2_600_120, 1_200_050], -3);
    await viewer.seesText('.reading strong', '130 m');

    await page.goBack();
    await viewer.sees(names, ['site.dxf', 'slab.dwf']);
    await viewer.sees(() => page.locator('.thumbnail[data-state=loaded]').count(), 2);
    await page.getByLabel('Filter by name').fill('SLA');
    await viewer.sees(names, ['slab.dwf']);
    await viewer.button('Delete slab.dwf').click();
    await viewer.isAccessible('the confirmation');
    await viewer.button('Cancel').click();
    t.equal((await server.json('/v1/drawings')).drawings.length, 2);
    await viewer.button('Delete slab.dwf').click();
    await viewer.button('Delete').click();
    await viewer.sees(names, []);
    t.same(
      (await server.json('/v1/drawings')).drawings.map(({ name }) => name),
      ['site.dxf'],
    );
    await viewer.finish();
  });

  await t.test('where the model is empty, the cover and the viewer are of the first layout', async (t) => {
    const server = await startServer(t);
    await server.upload(DWF, 'slab.dwf');
    const paper = dxf({ entities: line([10, 10], [200, 100], 67, 1) });
    const { id, sheets } = await (await server.upload(paper, 'title.dxf')).json();
    const viewer = await visit(t, browser, `${server.url}/`);
    const { page } = viewer;
    const pictureOf = (sheet) => page.waitForResponse(new RegExp(`${id}/sheets/${sheet}/`));
    await Promise.all([pictureOf(1), page.reload()]);
    await Promise.all([pictureOf('1/tiles'), page.getByRole('link', { name: /title.dxf/ }).click()]);
    await Promise.all([pictureOf('1/tiles'), page.goto(`${server.url}/?drawing=${id}`)]);
    await page.getByRole('link', { name: sheets[0].title }).click();
    await viewer.sees(() => viewer.parameter('sheet'), '0', 'the model can still be chosen, and shared');
    await viewer.finish();
  });

  await t.test('under a base path it asks for tokens, and a signed embed needs none', async (t) => {
    const tokens = { readToken: 'a-made-up-read-token', writeToken: 'a-made-up-write-token' };
    const server = await startServer(t, {
      basePath: '/cad',
      scenes: [{ name: 'office', scene: officeSet() }],
      ...tokens,
    });
    const permissions = ['clipboard-read', 'clipboard-write'];
    const viewer = await visit(t, browser, server.url, { view: PAPER, refusals: [401, 403], permissions });
    const { page } = viewer;
    const give = async (token) => {
      await page.getByLabel('Token', { exact: true }).fill(token);
      await page.keyboard.press('Enter');
    };
    await give('wrong');
    await viewer.seesText('[role=alert]', 'That token was not accepted.');
    await viewer.isAccessible('the token dialog');
    await give(tokens.readToken);
    await viewer.seesColor(onPaper(2000, 6500), '#ff0000');

    await viewer.button('Share').click();
    await page.getByLabel('Who can open the link').selectOption('Anyone, for a day');
    await viewer.button('Embed').click();
    await page.getByText('Embed code copied').waitFor();
    const code = await page.evaluate(() => navigator.clipboard.readText());
    t.notMatch(code, tokens.readToken);

    await page.getByRole('link', { name: 'All drawings' }).click();
    await page.locator('input[type=file]').setInputFiles(fileOf('slab.dwf', DWF));
    await page.getByRole('dialog', { name: 'A write token is needed' }).waitFor();
    await give(tokens.writeToken);
    await viewer.seesText('.titles h1', 'slab.dwf');
    await viewer.finish();

    const host = createServer((_, response) => response.setHeader('content-type', 'text/html').end(code));
    await once(host.listen(0, '127.0.0.1'), 'listening');
    t.teardown(() => host.close());
    const guest = await visit(t, browser, `http://127.0.0.1:${host.address().port}/`, { refusals: [403] });
    const frame = guest.page.frameLocator('iframe');
    await frame.getByRole('button', { name: 'Find' }).click();
    await frame.getByRole('searchbox').fill('sink');
    const tile = guest.page.waitForResponse(/sheets\/1\/tiles/);
    await frame.getByRole('button', { name: 'Kitchen sink' }).click();
    t.equal((await tile).status(), 200);
    t.equal(await frame.getByText(/All drawings|Share|Compare/).count(), 0);

    const address = await guest.page.locator('iframe').getAttribute('src');
    await guest.page.goto(address.replace(/(drawing=\w+\.)\d/, '$19'));
    await guest.seesText('[role=alert]', 'The signature is not valid for this drawing');
    await guest.finish();
  });
});
