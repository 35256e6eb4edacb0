// Drives the viewer as a user does: by what is labelled, what is on the screen and what the address bar says.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { project } from '#src/view/frame.js';
import { openPage } from '#support/browser.js';
import { PATIENCE_MS } from '#support/waiting.js';

const AXE = readFileSync(new URL(import.meta.resolve('axe-core/axe.min.js')), 'utf8');
const FITTED_SHARE = 0.94;

export const DESKTOP = { viewport: { width: 1200, height: 760 } };
export const PHONE = { viewport: { width: 390, height: 780 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };

/** What `read` gives once it is `expected`, or else when patience has run out. */
export async function eventually(read, expected) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(40)) {
    const value = await read();
    if (isDeepStrictEqual(value, expected) || Date.now() > deadline) return value;
  }
}

/**
 * Opens an address, and fails the test at its end if the console had an error. `refusals` are statuses that the test
 * provokes, which Chromium logs whatever the page does. `view` is that of the sheets that it will point at.
 */
export async function visit(t, browser, url, { view, refusals = [], ...context } = {}) {
  const { page, errors } = await openPage(browser, { ...DESKTOP, reducedMotion: 'reduce', ...context });
  const finish = async () => {
    t.same(
      errors.filter((error) => !refusals.some((status) => error.includes(`status of ${status}`))),
      [],
      'no console errors',
    );
    await page.context().close();
  };
  await page.goto(url);
  return new Viewer(t, page, view, finish);
}

class Viewer {
  constructor(t, page, view, finish) {
    Object.assign(this, { t, page, view, finish, map: page.getByRole('application') });
  }

  button = (name) => this.page.getByRole('button', { name, exact: true });
  choose = (name) => this.page.getByRole('radio', { name, exact: true }).check();
  parameter = (name) => new URL(this.page.url()).searchParams.get(name);

  /** Asserts that something comes to be. */
  async sees(read, expected, message) {
    this.t.strictSame(await eventually(read, expected), expected, message);
  }

  seesText(selector, expected, message) {
    const read = async () => {
      const text = await this.page.locator(selector).first().textContent();
      return expected instanceof RegExp && expected.test(text) ? expected : text;
    };
    return this.sees(read, expected, message);
  }

  seesColor(point, expected, message) {
    return this.sees(async () => this.colorAtPixel(await this.pixelOf(point)), expected, message);
  }

  /** What has changed so far is on the screen. */
  painted() {
    return this.page.evaluate(
      () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(resolve)))),
    );
  }

  /** The map has stopped moving, and has its tiles. */
  async settled() {
    await this.map.waitFor();
    await this.painted();
    await this.page.locator('.map[aria-busy=false]').waitFor();
    await this.painted();
  }

  /** Where a point of the sheet is in the window, going by the address alone. */
  async pixelOf([x, y]) {
    await this.settled();
    const box = await this.map.boundingBox();
    const [minX, minY, maxX, maxY] = this.view;
    const [a, , , d] = project(this.view, this.parameter('projection') ?? 'normal', 256, 256);
    const fitted = FITTED_SHARE * Math.min(box.width / (a * (maxX - minX)), box.height / (d * (minY - maxY)));
    const [atX, atY, zoom] = this.parameter('at')?.split(',') ?? [
      (minX + maxX) / 2,
      (minY + maxY) / 2,
      Math.log2(fitted),
    ];
    return [box.x + box.width / 2 + (x - atX) * a * 2 ** zoom, box.y + box.height / 2 + (y - atY) * d * 2 ** zoom];
  }

  /** Of the tiles, under any marks. */
  async colorAtPixel(pixel) {
    const channels = await this.page.evaluate(([x, y]) => {
      const canvas = document.querySelector('.map canvas');
      if (!canvas) return [];
      const { left, top, width } = canvas.getBoundingClientRect();
      const probe = new OffscreenCanvas(1, 1).getContext('2d');
      probe.drawImage(canvas, ...[left - x, top - y].map((at) => Math.round((at * canvas.width) / width)));
      return [...probe.getImageData(0, 0, 1, 1).data];
    }, pixel);
    return channels[3] === 255 ? `#${Buffer.from(channels.slice(0, 3)).toString('hex')}` : 'no tile';
  }

  /** `miss` is in pixels. */
  async click(point, miss = 0) {
    const [x, y] = await this.pixelOf(point);
    await this.page.mouse.click(x + miss, y - miss);
  }

  async hover(point, miss = 0) {
    const [x, y] = await this.pixelOf(point);
    await this.page.mouse.move(x + miss, y - miss);
  }

  async isAccessible(what) {
    if (await this.page.evaluate('!globalThis.axe')) await this.page.evaluate(`(() => { ${AXE}\n})()`);
    const { violations } = await this.page.evaluate('axe.run({ resultTypes: ["violations"], preload: false })');
    const found = violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`);
    this.t.same(found, [], `axe finds nothing in ${what}`);
  }
}
