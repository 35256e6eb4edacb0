import { crc32, deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { encodePng } from '#src/devices/raster/png.js';
import { decodePicture } from '#support/pixels.js';
import { pictureOf, randomScene, seededRandom } from '#support/scenes.js';

/** Strictly, and with no premultiplying: zlib checks the codes and the Adler sum, and this each chunk's CRC. */
function readPng(bytes) {
  const file = Buffer.from(bytes);
  const chunks = {};
  for (let at = 8, end; at < file.length; at = end + 4) {
    end = at + 8 + file.readUInt32BE(at);
    if (crc32(file.subarray(at + 4, end)) !== file.readUInt32BE(end)) throw new Error('A chunk is damaged');
    chunks[file.toString('latin1', at + 4, at + 8)] = file.subarray(at + 8, end);
  }
  const { IHDR, PLTE, tRNS, IDAT } = chunks;
  const [width, height, channels] = [IHDR.readUInt32BE(0), IHDR.readUInt32BE(4), { 3: 1, 2: 3, 6: 4 }[IHDR[9]]];
  const rows = inflateSync(IDAT);
  const data = Buffer.alloc(4 * width * height, 255);
  for (let i = 0; i < width * height; i++) {
    const at = i * channels + Math.floor(i / width) + 1;
    for (let c = 0; c < Math.max(3, channels); c++) data[4 * i + c] = PLTE ? PLTE[3 * rows[at] + c] : rows[at + c];
    if (tRNS) data[4 * i + 3] = tRNS[rows[at]];
  }
  return { channels, data };
}

/** Each pixel is new, or copies the one to its left, the one above or an earlier one. Some colours are far commoner. */
function noise({ width, height, colors, isOpaque, repetition, seed }) {
  const random = seededRandom(seed);
  const pixels = new Uint32Array(width * height);
  for (let i = 0, back = 1; i < pixels.length; i++) {
    if (random() > repetition) back = [0, 0, 1, width, Math.floor(random() * i)][Math.floor(random() * 5)];
    const fresh = Math.imul(Math.floor(colors * random() ** 4), 0x9e3779b1) | (isOpaque ? 0xff000000 : 0);
    pixels[i] = back > 0 && back <= i ? pixels[i - back] : fresh;
  }
  return { width, height, data: new Uint8Array(pixels.buffer) };
}

const survives = (pixels) => readPng(encodePng(pixels)).data.equals(pixels.data);

t.test('any pixels come back from their PNG', async (t) => {
  const side = fc.integer({ min: 1, max: 150 });
  const recipe = fc.record({
    width: side,
    height: side,
    colors: fc.constantFrom(1, 2, 256, 257, 1e6),
    isOpaque: fc.boolean(),
    repetition: fc.constantFrom(0, 0.8, 0.999),
    seed: fc.nat(),
  });
  t.doesNotThrow(() => fc.assert(fc.property(recipe.map(noise), survives), { seed: 1, numRuns: 150 }));
});

t.test('and so do pictures of several bands, or wider than deflate can look back', async (t) => {
  for (const [width, height, isOpaque] of [
    [700, 800, true],
    [9000, 31, false],
    [8191, 3, true],
    [1, 70_000, true],
  ])
    t.ok(survives(noise({ width, height, colors: 1000, isOpaque, repetition: 0.9, seed: 1 })), `${width} × ${height}`);
});

t.test('a pixel takes the fewest bytes that hold it', async (t) => {
  const channelsOf = (colors, isOpaque) =>
    readPng(encodePng(noise({ width: 200, height: 200, colors, isOpaque, repetition: 0, seed: 1 }))).channels;
  t.same([channelsOf(256, true), channelsOf(256, false), channelsOf(257, true), channelsOf(257, false)], [1, 1, 3, 4]);
});

t.test('the rows of a slanting hatch repeat one another', async (t) => {
  for (const colors of [100, 1e6]) {
    const random = seededRandom(1);
    const stripes = Array.from({ length: 512 }, () => 0xff000000 | Math.floor(colors * random()));
    const pixels = Uint32Array.from({ length: 256 * 256 }, (_, i) => stripes[(i & 255) + (i >> 8)]);
    const hatch = { width: 256, height: 256, data: new Uint8Array(pixels.buffer) };
    t.ok(survives(hatch));
    const png = encodePng(hatch);
    t.ok(png.length < (pixels.length * readPng(png).channels) / 5, `in ${colors} colours`);
  }
});

t.test("line art is about as small as zlib's fastest level makes it, and another decoder reads it", async (t) => {
  const pixels = pictureOf(randomScene(1, { count: 300, fancy: false }), { width: 256 });
  const png = encodePng(pixels);
  t.ok(png.length < 1.3 * deflateSync(pixels.data, { level: 1 }).length);
  t.ok(Buffer.from((await decodePicture(png)).data).equals(pixels.data));
});
