// Remakes docs/viewer.png: the built-in sample, with a room measured. Build first. Needs Chromium and ImageMagick.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import t from 'tap';
import { launchBrowser } from '#support/browser.js';
import { startServer } from '#support/server.js';
import { projectRoot } from '#support/shared.js';
import { visit } from '../test/viewer/driver.js';

/** In millimetres of the sheet. */
const READING_ROOM = [
  [182, 282],
  [362, 282],
  [362, 362],
  [182, 362],
];

await t.test('the screenshot is made', { timeout: 120_000 }, async (t) => {
  const [browser, server] = await Promise.all([launchBrowser(t), startServer(t, { sample: true })]);
  const [{ view }] = (await server.json(`/v1/drawings/${server.ids[0]}`)).sheets;
  const viewer = await visit(t, browser, server.url, { view, viewport: { width: 1600, height: 880 } });
  await viewer.button('Measure').click();
  await viewer.choose('Area');
  for (const corner of READING_ROOM) await viewer.click(corner);
  await viewer.button('Finish').click();
  await viewer.sees(() => viewer.page.locator('.strip [data-state=loaded]').count(), 2);
  await viewer.settled();

  const input = await viewer.page.screenshot();
  execFileSync(
    'convert',
    ['-', '+dither', '-colors', '255', '-strip', `PNG8:${join(projectRoot, 'docs/viewer.png')}`],
    { input },
  );
  await viewer.finish();
});
