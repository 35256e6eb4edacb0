import { readFile } from 'node:fs/promises';
import t from 'tap';
import { Path } from '#src/geometry/path.js';
import { launchBrowser, withoutBrowser } from '#support/browser.js';
import { HOSTILE_TEXT, PAPER, officeSet, onPaper } from '#support/office-set.js';
import { decodePicture, pixelAt } from '#support/pixels.js';
import { startServer } from '#support/server.js';
import { sketch } from '#support/sketch.js';
import { PHONE, visit } from './driver.js';

const [RED, GREEN, BLACK, WHITE] = ['#ff0000', '#00a000', '#000000', '#ffffff'];
const [DESK, NEW_DESK, GRID, OLD_COLUMN] = [
  [2000, 6500],
  [6000, 6500],
  [10_000, 6500],
  [10_000, 1500],
].map((point) => onPaper(...point));

/** A sheet where AutoCAD puts them, with a square of one unit in a billion. */
const FAR = 2 ** 31;
const FAR_VIEW = [FAR - 1e9, 0, FAR, 1e9];
const SQUARE = [FAR - 1000, 5e8, FAR - 980, 5e8 + 20];
const far = sketch((list) => list.fill(new Path().addBox(SQUARE), 'nonzero'), { view: FAR_VIEW });

t.setTimeout(1_800_000);
t.test('a sheet in the viewer', { skip: withoutBrowser }, async (t) => {
  const scenes = [
    { name: 'office-b', scene: officeSet() },
    { name: 'office-a', scene: officeSet({ isNewer: false }) },
    { name: 'far', scene: far },
  ];
  const [browser, server] = await Promise.all([launchBrowser(t), startServer(t, { scenes })]);
  const step = (title, act, { query = `drawing=${server.ids[0]}`, ...options } = {}) =>
    t.test(title, async (t) => {
      const viewer = await visit(t, browser, `${server.url}/?${query}`, { view: PAPER, ...options });
      await viewer.settled();
      await act(t, viewer, viewer.page);
      await viewer.finish();
    });

  await step(
    'tiles load before and after a zoom, which keeps to the cursor',
    async (t, viewer, page) => {
      await viewer.seesColor(DESK, RED);
      const cursor = (await viewer.pixelOf(DESK)).map(Math.round);
      const deeperTile = page.waitForResponse(/tiles\/[4-6]\//);
      await page.mouse.move(...cursor);
      await page.mouse.wheel(0, -600);
      t.equal((await deeperTile).status(), 200);
      await page.waitForURL(/at=/);
      const after = await viewer.pixelOf(DESK);
      t.ok(Math.hypot(after[0] - cursor[0], after[1] - cursor[1]) < 4);
      await viewer.seesColor(DESK, RED);
      await page.mouse.move(cursor[0] + 1, cursor[1]);
      await viewer.seesText('.coordinates', /^x (1,99\d|2,0[01]\d) y 6,(49|50)\d mm$/);
      await viewer.seesText('.scale', '500 mm');
      await viewer.button('Fit the sheet').click();
      await viewer.sees(() => viewer.parameter('at'), null, 'Fit');
    },
    { reducedMotion: 'no-preference' },
  );

  await step('box zoom, the overview, named views and the keyboard move the map', async (t, viewer, page) => {
    const middle = () =>
      viewer
        .parameter('at')
        ?.split(',')
        .slice(0, 2)
        .map((value) => 10 * Math.round(value / 10));
    await viewer.button('Zoom to a box').click();
    await viewer.hover([100, 100]);
    await page.mouse.down();
    await page.mouse.move(...(await viewer.pixelOf([160, 140])), { steps: 3 });
    await page.mouse.up();
    await viewer.sees(middle, [130, 120]);
    await page.locator('.overview').click({ position: { x: 126, y: 60 } });
    await viewer.sees(() => middle()?.[1], 150);
    await viewer.button('Display').click();
    await viewer.button('Desks').click();
    await viewer.sees(middle, [130, 190]);
    await viewer.map.press('ArrowRight');
    await viewer.sees(middle, [150, 190]);
    await page.goBack();
    await viewer.sees(() => middle()?.[1], 150, 'Back leaves a named view');
    await viewer.map.press('PageDown');
    await viewer.seesText('.titles p', 'Details · 2 of 2');
  });

  await step(
    'at zoom 27, far from the origin, edges are where they belong',
    async (t, viewer, page) => {
      for (let move = 0; move < 3; move++) {
        await viewer.seesColor([SQUARE[0] + 10, SQUARE[1] + 10], BLACK);
        const [x, y] = await viewer.pixelOf([SQUARE[0], SQUARE[1] + 10]);
        await viewer.sees(
          async () => [await viewer.colorAtPixel([x - 3, y]), await viewer.colorAtPixel([x + 2, y])],
          [WHITE, BLACK],
        );
        await page.keyboard.press('Shift+ArrowLeft');
      }
      t.match(viewer.parameter('at'), /,27$/);
    },
    { query: `drawing=${server.ids[2]}&at=${SQUARE[0] + 3},${SQUARE[1] + 10},27`, view: FAR_VIEW },
  );

  await step(
    'sheets, layers and display options are in the address, which reloads and goes back',
    async (t, viewer, page) => {
      await viewer.button('Layers').click();
      await page.getByRole('checkbox', { name: 'Furniture' }).uncheck();
      await page.getByRole('checkbox', { name: 'Grid' }).check();
      await viewer.seesColor(DESK, WHITE, 'a layer is hidden');
      await viewer.seesColor(GRID, GREEN, 'and one that the file has off is shown');
      await viewer.button('Isolate Furniture').click();
      await viewer.seesColor(GRID, WHITE);
      await viewer.seesColor(DESK, RED);
      await page.getByLabel('Filter layers').fill('FURN');
      await viewer.sees(() => page.locator('.layer').allTextContents(), ['Furniture']);
      await viewer.isAccessible('the layers');
      await viewer.button('None').click();
      await viewer.seesColor(DESK, WHITE, 'no layer at all');
      await viewer.button('Reset').click();
      await page.getByRole('checkbox', { name: 'Furniture' }).uncheck();
      await page.getByLabel('Filter layers').fill('');
      await page.getByRole('checkbox', { name: 'Grid' }).check();

      await viewer.button('Display').click();
      await viewer.choose('Dark');
      await viewer.choose('Mono');
      await page.getByRole('switch', { name: 'Lineweights' }).uncheck();
      await viewer.button('Zoom in').click();
      await viewer.seesColor(GRID, WHITE, 'monochrome on dark is white');
      await viewer.isAccessible('the display options, dark');
      const shared = page.url();
      t.match(shared, /background=dark&colors=mono&lineweights=off&at=.*&show=Grid&hide=Furniture$/);

      await page.getByRole('link', { name: 'Details' }).click();
      await viewer.seesColor([125, 125], WHITE, 'the other sheet');
      await page.goBack();
      await page.reload();
      await viewer.seesColor(GRID, WHITE);
      await viewer.seesColor(NEW_DESK, '#1b1f26');
      t.equal(page.url(), shared);
      await viewer.button('1 warning').click();
      t.match(await page.locator('.warning').textContent(), 'The image site.jpg was not found');
    },
  );

  await step(
    'old tiles stay, even through a zoom, until a busy server sends new ones',
    async (t, viewer, page) => {
      await viewer.button('Display').click();
      await viewer.seesColor(DESK, RED);
      const desk = await viewer.pixelOf(DESK);
      const held = [];
      let isBusy = true;
      await page.route(/tiles/, (route) => (isBusy ? held.push(route) : route.continue()));
      await viewer.choose('Grey');
      await viewer.choose('Mono');
      await viewer.sees(() => held.length > 0, true);
      await viewer.painted();
      t.equal(await viewer.colorAtPixel(desk), RED);
      await page.mouse.dblclick(...desk);
      await viewer.sees(() => Number(viewer.parameter('at')?.split(',')[2]) > 4, true);
      await viewer.painted();
      t.equal(await viewer.colorAtPixel(desk), RED);
      isBusy = false;
      for (const route of held) await route.fulfill({ status: 503, headers: { 'retry-after': '1' } });
      await viewer.seesColor(DESK, BLACK);
    },
    { query: `drawing=${server.ids[0]}&at=${DESK},3.5`, refusals: [503] },
  );

  await step(
    'tiles that failed are asked for again',
    async (t, viewer, page) => {
      await viewer.button('Display').click();
      await page.route(/tiles/, (route) => route.fulfill({ status: 502 }));
      await viewer.choose('Mono');
      await page.getByText('The server answered 502.').waitFor();
      await page.unroute(/tiles/);
      await viewer.seesColor(DESK, BLACK);
    },
    { refusals: [502] },
  );

  await step('search jumps from match to match, across sheets', async (t, viewer, page) => {
    await page.keyboard.press('/');
    await page.getByLabel('Find text on all sheets').pressSequentially('kitchen');
    await page.keyboard.press('Enter');
    await viewer.seesText('.stepper p', '1 of 2 matches');
    await viewer.button('Next match').click();
    await viewer.seesText('.titles p', 'Details · 2 of 2');
    const [x, y] = await viewer.pixelOf([310, 62]);
    const mark = await page.locator('.match.current').boundingBox();
    t.ok(
      x > mark.x && x < mark.x + mark.width && y > mark.y && y < mark.y + mark.height && mark.width > 100,
      'it is highlighted',
    );
    await viewer.isAccessible('the matches');
    await page.getByLabel('Find text on all sheets').fill('onerror');
    await viewer.seesText('.stepper p', '1 match');
    t.equal(await page.locator('.panel img').count(), 0, 'text stays text');
  });

  await step('links are hovered and followed, and a click tells what is there', async (t, viewer, page) => {
    const card = page.getByRole('region', { name: 'What is here' });
    await viewer.click(DESK);
    t.match(await card.textContent(), /^Filled area.*Layer Furniture/);
    await card.getByLabel('Hide this layer').click();
    await viewer.seesColor(DESK, WHITE);

    await viewer.click([345, 212]);
    await card.getByText(HOSTILE_TEXT).waitFor();
    t.equal(await card.locator('a, img').count(), 0, 'a script is no link, and a label no markup');
    await page.keyboard.press('Escape');

    await page.context().route('https://example.com/**', (route) => route.fulfill({ body: 'Supplier' }));
    await viewer.click([345, 232]);
    const link = card.getByRole('link', { name: 'Catalogue' });
    await link.waitFor();
    await viewer.isAccessible('the card');
    const [tab] = await Promise.all([page.context().waitForEvent('page'), link.click()]);
    await tab.waitForURL('https://example.com/supplier');
    await tab.close();
    await card.getByLabel('Close').click();

    await viewer.hover([345, 252]);
    await viewer.seesText('[role=tooltip]', 'Sink detail Go to Details');
    await viewer.click([345, 252]);
    await page.waitForURL(/sheet=1&at=320,80,/);
    await page.goBack();
    await viewer.seesText('.titles p', 'Plan · 1 of 2');
  });

  for (const projection of ['normal', 'stretch']) {
    await step(
      `measuring is true inside a viewport at 1:50, in the ${projection} projection`,
      async (t, viewer, page) => {
        const measure = async (mode, points, expected) => {
          await viewer.choose(mode);
          await page.keyboard.press('Backspace');
          for (const point of points) await viewer.click(onPaper(...point), 4);
          await viewer.seesText('.reading strong', expected);
          const labels = await page.locator('.measure .label').allTextContents();
          await viewer.button('Clear').click();
          return labels;
        };
        await viewer.button('Measure').click();
        await viewer.hover(onPaper(8000, 0), -4);
        await page.locator('.snap[data-kind=intersection]').waitFor();
        await measure(
          'Distance',
          [
            [0, 0],
            [12_000, 9000],
          ],
          '15 m',
        );
        await measure(
          'Distance',
          [
            [4000, 3000],
            [8000, 0],
            [6000, 0],
          ],
          '7 m',
        );
        await measure(
          'Angle',
          [
            [12_000, 0],
            [0, 0],
            [12_000, 9000],
          ],
          '36.87°',
        );
        await measure(
          'Area',
          [
            [0, 0],
            [8000, 0],
            [8000, 9000],
            [0, 9000],
          ],
          '72 m²',
        );
        const labels = await measure(
          'Distance',
          [
            [-2000, 11_350],
            [18_000, 11_350],
          ],
          '400 mm',
        );
        t.same(labels, ['400 mm on paper']);
      },
      { query: `drawing=${server.ids[0]}&projection=${projection}` },
    );
  }

  await step('two revisions are compared, change by change', async (t, viewer, page) => {
    await viewer.button('Compare').click();
    await page.getByLabel('Compare with').selectOption({ label: 'office-a' });
    await viewer.seesColor(NEW_DESK, '#0072b2');
    await viewer.seesColor(OLD_COLUMN, '#d55e00');
    await viewer.seesColor(DESK, '#a6a6a6');
    await viewer.seesText('.stepper p', '2 changes');
    await viewer.button('Previous change').click();
    await viewer.seesText('.item[aria-current]', /^Removed Layer \w+2$/);
    await viewer.sees(() => viewer.parameter('at')?.split(',').slice(0, 2).map(Math.round), OLD_COLUMN);
    await viewer.isAccessible('the comparison');
  });

  await step(
    'the sheet and the view are downloaded',
    async (t, viewer, page) => {
      const download = async (area, format) => {
        await viewer.choose(area);
        await viewer.choose(format);
        const [file] = await Promise.all([page.waitForEvent('download'), viewer.button(`Download ${format}`).click()]);
        return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
      };
      await viewer.button('Download').click();
      const pdf = await download('Sheet', 'PDF');
      t.match([pdf.name, pdf.bytes.toString('latin1')], ['office-b - Plan.pdf', /^%PDF-.*%%EOF\s*$/s]);
      t.match(String((await download('This view', 'SVG')).bytes), '<svg');
      t.match(String((await download('Sheet', 'DXF')).bytes), 'Kitchen');
      const picture = await decodePicture((await download('This view', 'PNG')).bytes);
      t.same(
        pixelAt(picture, picture.width / 2, picture.height / 2),
        [255, 0, 0, 255],
        'the view has the desk in its middle',
      );
      t.equal((await download('All sheets', 'PDF')).name, 'office-b.pdf');
      await viewer.isAccessible('sharing');
    },
    { query: `drawing=${server.ids[0]}&at=${DESK},4` },
  );

  await step(
    'on a phone, tiles are dense and fingers do it all',
    async (t, viewer, page) => {
      const tap = async (point) => page.touchscreen.tap(...(await viewer.pixelOf(point)).map((at) => at + 3));
      await viewer.button('Measure').tap();
      await tap(onPaper(0, 0));
      await tap(onPaper(12_000, 9000));
      await viewer.seesText('.reading strong', '15 m');
      await viewer.isAccessible('the phone layout');
      await viewer.button('Sheets').tap();
      await page.getByRole('link', { name: 'Details' }).tap();
      await viewer.seesColor([125, 125], BLACK);

      const denseTile = page.waitForResponse(/tiles\/[3-9]\/.*@2x\.png/);
      const touch = await page.context().newCDPSession(page);
      const fingers = (type, spread) =>
        touch.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: spread ? [-1, 1].map((side) => ({ x: 190 + side * spread, y: 250, id: side + 1 })) : [],
        });
      await fingers('touchStart', 20);
      for (const spread of [30, 50, 90, 160]) await fingers('touchMove', spread);
      await fingers('touchEnd');
      t.equal((await denseTile).status(), 200, 'a pinch zooms in');
      t.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
    },
    { ...PHONE, colorScheme: 'dark' },
  );
});
