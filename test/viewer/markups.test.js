import t from 'tap';
import { launchBrowser, withoutBrowser } from '#support/browser.js';
import { corners, dxf, point, polyline } from '#support/dxf.js';
import { startServer } from '#support/server.js';
import { DESKTOP, PHONE, visit } from './driver.js';

const wall = [0, 'DIMENSION', 70, 1, 1, `58'-0"`, point(10, [0, 20]), point(13, [0, 0]), point(14, [696, 0])];
/** In inches, though it says millimetres. */
const houseOf = (depth) =>
  dxf({ header: [9, '$INSUNITS', 70, 4], entities: [polyline(corners(0, 0, 696, depth), 70, 1), wall] });
const NOTE = '<b>Check</b> this & that';

/** What a hand does, with a mouse or a finger. */
async function handOf(viewer, byTouch) {
  const { page } = viewer;
  const session = byTouch && (await page.context().newCDPSession(page));
  const touch = (type, ...pixels) =>
    session.send('Input.dispatchTouchEvent', { type, touchPoints: pixels.map(([x, y]) => ({ x, y })) });
  return {
    async tap(...points) {
      for (const at of points) await (byTouch ? page.touchscreen.tap(...(await viewer.pixelOf(at))) : viewer.click(at));
    },
    async drag(...points) {
      const [first, ...rest] = await Promise.all(points.map((at) => viewer.pixelOf(at)));
      await (byTouch ? touch('touchStart', first) : page.mouse.move(...first).then(() => page.mouse.down()));
      for (const pixel of rest) await (byTouch ? touch('touchMove', pixel) : page.mouse.move(...pixel));
      await (byTouch ? touch('touchEnd') : page.mouse.up());
    },
  };
}

t.test('units and markups in a browser', { skip: withoutBrowser }, async (t) => {
  const [server, browser] = await Promise.all([
    startServer(t, { signingKey: 'made-up-signing-key' }),
    launchBrowser(t),
  ]);

  for (const [name, device, depth] of [
    ['a desktop', DESKTOP, 400],
    ['a phone', { ...PHONE, colorScheme: 'dark' }, 401],
  ]) {
    // prettier-ignore
    await t.test(`on ${name}`, async (t) => {
      const { id, sheets } = await (await server.upload(houseOf(depth), 'house.dxf')).json();
      const options = { ...device, view: sheets[0].view };
      const viewer = await visit(t, browser, `${server.url}/?drawing=${id}`, options);
      const { page, button } = viewer;
      const { tap, drag } = await handOf(viewer, device.hasTouch);
      const stored = async () => (await server.json(`/v1/drawings/${id}/sheets/0/markups`)).markups;
      const storedKinds = async () => (await stored()).map(({ kind }) => kind);
      const write = async (label, text) => {
        await page.getByRole('textbox', { name: label }).fill(text);
        await button('Done').click();
      };

      await button('Measure').click();
      await tap([0, depth], [696, depth]);
      await viewer.seesText('.reading strong', '696 mm');
      for (const name of device.isMobile ? ['Share', 'Print to scale'] : ['Print']) await button(name).click();
      await viewer.seesText('[aria-label=Print] .caution', /says millimetres/, 'a print would be out of scale');
      await button('Measure').click();
      await viewer.seesText('.caution', /says millimetres.*in inches.*58'-0"/);
      await button('Use inches').click();
      await viewer.seesText('.reading strong', '58′ 0″', 'the offered fix');
      await page.locator('summary').click();
      await page.getByLabel('This distance is really').fill('20 m');
      await button('Calibrate').click();
      await viewer.seesText('.reading strong', '20 m', 'calibrated');
      await viewer.isAccessible('the units');
      await button('Markups').click();
      await viewer.seesText('.measure .label', '20 m', 'the measurement stays');
      await button('Measure').click();
      await button('Keep').click();
      await viewer.choose('Angle');
      await tap([348, depth], [696, depth], [696, depth / 2]);
      await button('Keep').click();
      await viewer.choose('Area');
      await tap([0, depth / 2], [0, depth], [348, depth]);
      await button('Keep').click();

      await button('Markups').click();
      await button('Cloud').click();
      await drag([420, 340], [500, 300], [620, 240]);
      await button('Arrow').click();
      await drag([280, 150], [330, 190], [400, 230]);
      await button('Freehand').click();
      await drag([60, 150], [110, 90], [160, 150], [210, 90]);
      await button('Text').click();
      await tap([60, 55]);
      await write('Words', 'New door');
      await button('Pin').click();
      await tap([400, 100]);
      await write('Note', NOTE);
      const KINDS = ['distance', 'angle', 'area', 'cloud', 'arrow', 'pen', 'text', 'pin'];
      await viewer.sees(storedKinds, KINDS, 'each kind is stored');
      t.equal(viewer.parameter('at'), null, 'drawing does not pan');

      const arrowStart = async () => (await stored()).find(({ kind }) => kind === 'arrow').points[0].map((at) => Math.round(at / 10) * 10);
      await tap([340, 190]);
      await drag([340, 190], [300, 220], [290, 250]);
      await viewer.sees(arrowStart, [230, 210], 'moved');
      await viewer.isAccessible('the markups');
      await button('Delete').click();
      await viewer.sees(storedKinds, KINDS.filter((kind) => kind !== 'arrow'), 'deleted');
      await button('Undo').click();
      await button('Undo').click();
      await viewer.seesText('.tally p', '8 markups');
      t.same(await arrowStart(), [280, 150], 'both are undone');
      await button('Redo').click();
      await viewer.sees(arrowStart, [230, 210], 'the move is redone');
      await page.keyboard.press('Control+Shift+Z');
      await viewer.sees(storedKinds, KINDS.filter((kind) => kind !== 'arrow'), 'and the delete');
      await page.keyboard.press('Control+z');
      await tap([400, 100]);
      await viewer.choose('Blue');
      t.ok(await button('Redo').isDisabled(), 'a new change leaves nothing to redo');
      await viewer.seesText('.tally p', '8 markups');

      for (const name of device.isMobile ? ['Share', 'Print to scale'] : ['Print']) await button(name).click();
      await page.getByLabel('Scale').first().selectOption('1:100');
      const printed = page.waitForResponse(/export\.pdf/);
      await button('Print to PDF').click();
      t.match((await printed).url(), /modelUnits=0\.02873\d+m&.*markups=on/, 'a print has the calibration and the markups');
      t.equal((await printed).status(), 200);

      const labels = (of) => () => of.locator('.markups .label').allTextContents();
      const LABELS = ['20 m', '90°', depth === 400 ? '28.74 m²' : '28.81 m²', 'New door', NOTE];
      await page.reload();
      await viewer.sees(labels(page), LABELS, 'after a reload');
      await viewer.finish();

      const { signedId } = await server.json(`/v1/drawings/${id}/sign`, { method: 'POST' });
      const guest = await visit(t, browser, `${server.url}/?drawing=${signedId}`, options);
      await guest.sees(labels(guest.page), LABELS, 'in a second browser');
      await guest.button('Markups').click();
      await guest.page.getByRole('button', { name: NOTE }).click();
      await guest.sees(() => Math.round(guest.parameter('at')?.split(',')[0] / 10) * 10, 400, 'the list jumps to the pin');
      t.equal(await guest.button('Cloud').count(), 0, 'a signed link only reads');
      await guest.finish();
    });
  }
});
