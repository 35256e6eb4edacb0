import { readFileSync } from 'node:fs';
import t from 'tap';
import { launchBrowser, withoutBrowser } from '#support/browser.js';
import { startServer } from '#support/server.js';
import { runOn, withoutPdfTools } from '#support/viewers.js';
import { DESKTOP, PHONE, visit } from './driver.js';

t.test('the Print panel', { skip: withoutBrowser || withoutPdfTools }, async (t) => {
  const [server, browser] = await Promise.all([startServer(t, { sample: true }), launchBrowser(t)]);
  for (const [name, size] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
    const viewer = await visit(t, browser, `${server.url}/?drawing=${server.ids[0]}&background=dark`, size);
    const { page } = viewer;
    await viewer.settled();
    if (size.isMobile) for (const button of ['Share', 'Print to scale']) await viewer.button(button).click();
    else await page.keyboard.press('Control+p');
    await page.getByLabel('Paper').selectOption('A4');
    await page.getByLabel('Scale', { exact: false }).first().selectOption('1:500');
    await page.getByLabel('Plot style').selectOption('Legible colours');
    await page.getByLabel('name and scale').check();
    await viewer.seesText('.panel [role=status]', /^1:500/);

    const outline = () => page.locator('.page-edge').boundingBox();
    const isInSight = async () => {
      await viewer.settled();
      const [edge, map] = [await outline(), await viewer.map.boundingBox()];
      return edge.x > map.x && edge.y > map.y && edge.width < map.width && edge.height < map.height;
    };
    await viewer.sees(isInSight, true, `${name}: a page that is larger than the sheet is in sight`);
    await viewer.choose('This view');
    await page.getByLabel('Scale', { exact: false }).first().selectOption('fit');
    await viewer.seesText(
      '.panel [role=status]',
      /^1:(?!500)\d{2,3}\b/,
      'the view is the one from before the map moved',
    );
    await page.getByLabel('Scale', { exact: false }).first().selectOption('1:50');
    await viewer.seesText('.panel [role=status]', /^1:50,/);
    await viewer.settled();
    const before = await outline();
    await page.mouse.move(before.x + before.width / 2, before.y + 3);
    await page.mouse.down();
    await page.mouse.move(before.x + before.width / 2 + 20, before.y + 3, { steps: 2 });
    await page.mouse.up();
    await viewer.sees(async () => Math.round((await outline()).x - before.x), 20, `${name}: the page is dragged`);
    await viewer.isAccessible('the Print panel');

    const [request, file] = await Promise.all([
      page.waitForRequest(/export\.pdf/),
      page.waitForEvent('download'),
      viewer.button('Print to PDF').click(),
    ]);
    t.match(Object.fromEntries(new URL(request.url()).searchParams), {
      background: 'white',
      colors: 'legible',
      view: /,/,
    });
    const pdf = readFileSync(await file.path());
    t.match(String(runOn(pdf, 'pdfinfo', 'FILE')), /Pages: +1\n[^]*\(A4\)/);
    t.match(String(runOn(pdf, 'pdftotext', 'FILE', '-')), '1:50 on A4');
    await viewer.button('Close Print').click();
    await viewer.sees(() => viewer.parameter('at'), null, 'the map goes back');
    await viewer.finish();
  }
});
