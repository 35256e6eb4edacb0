// The rule for lines from afar, on both rasterizers.
import t from 'tap';
import { rasterizerNamed } from '#src/devices/raster/picture.js';
import { Path } from '#src/geometry/path.js';
import { differingShare, pixelAt } from '#support/pixels.js';
import { inkIn, mosaicOf, pictureOf, randomScene, sceneOf } from '#support/scenes.js';

const [RED, BLUE, GREY, WHITE, BLACK] = [0xff0000ff, 0x0000ffff, 0x666666ff, 0xffffffff, 0x000000ff];
const rises = (values) => values.every((value, i) => i === 0 || value > values[i - 1]);

/** 80 pixels long, through the middle. */
function lineAt(recorder, angle, width, pieces = 1) {
  const at = (part) => [
    50.3 + 80 * (part / pieces - 0.5) * Math.cos(angle),
    50.3 + 80 * (part / pieces - 0.5) * Math.sin(angle),
  ];
  recorder.width = width;
  for (let piece = 0; piece < pieces; piece++) recorder.line(...at(piece), ...at(piece + 1));
}

for (const name of ['fast', 'canvas']) {
  const control = { painter: await rasterizerNamed(name) };
  const paint = (draw, options) => pictureOf(sceneOf(draw), { control, ...options });
  const inkOfLine = (...line) => inkIn(paint((recorder) => lineAt(recorder, ...line))) / 80;

  t.test(`${name}: ink follows a line's width down to a floor, at any angle`, async (t) => {
    for (const angle of [0, 0.4, Math.PI / 4, 1.3, Math.PI / 2]) {
      const inks = [0, 0.3, 0.6, 0.9, 1.1, 1.4, 1.6, 2].map((width) => inkOfLine(angle, width));
      t.ok(rises(inks) && inks[0] > 0.5 && inks[0] < 0.7, `${inks}`);
      t.ok(Math.abs(inks[3] - 0.9) < 0.05 && Math.abs(inks[5] - 1.4) < 0.03);
    }
  });

  t.test(`${name}: and does not depend on how the line was cut`, async (t) => {
    for (const angle of [0, 0.4]) {
      for (const width of [0, 0.7, 1.3]) {
        const [whole, cut] = [1, 700].map((pieces) => paint((recorder) => lineAt(recorder, angle, width, pieces)));
        t.ok(Math.abs(inkIn(cut) / inkIn(whole) - 1) < 0.02 && differingShare(whole, cut, 20) === 0);
      }
    }
  });

  t.test(`${name}: a heavy lineweight stays heavy in pieces smaller than a pixel`, async (t) => {
    const [whole, cut] = [1, 30_000].map((pieces) =>
      paint((recorder, builder) => {
        recorder.style = builder.style({ pen: { widthUnit: 'plot' } });
        lineAt(recorder, 0, 1, pieces);
      }),
    );
    t.ok(Math.abs(inkIn(cut, [20, 0, 80, 100]) / inkIn(whole, [20, 0, 80, 100]) - 1) < 0.1);
  });

  t.test(`${name}: a long thin fill is as dark as a line of its width`, async (t) => {
    for (const width of [0.02, 0.5, 0.9]) {
      const ink = inkIn(paint((recorder) => recorder.fill(new Path().addBox([10, 50.8, 90, 50.8 + width]), 'nonzero')));
      t.ok(Math.abs(ink / 80 - inkOfLine(0, width)) < 0.04, `${width}: ${ink / 80}`);
    }
  });

  t.test(`${name}: level and upright hairlines land on whole pixels, even on the view's edge`, async (t) => {
    const scene = sceneOf((recorder) => {
      recorder.polyline([0, 0, 100, 0, 100, 100, 0, 100], 4, true);
      recorder.line(50, 10, 50, 40);
      recorder.line(10, 70.13, 90, 70.13);
    });
    const picture = mosaicOf(scene, { z: 1 }, { control });
    const inked = (at) => [...Array(512).keys()].filter((i) => pixelAt(picture, ...at(i))[0] < 255);
    t.same(
      inked((x) => [x, 400]),
      [0, 256, 511],
    );
    t.same(
      inked((y) => [100, y]),
      [0, 152, 511],
    );
    t.ok(pixelAt(picture, 511, 400)[0] < 100);
  });

  t.test(`${name}: a pale hairline keeps all of its little contrast`, async (t) => {
    const picture = paint((recorder) => ((recorder.color = 0xc0c0c0ff), lineAt(recorder, 0, 0)));
    t.same(pixelAt(picture, 50, 49), [192, 192, 192, 255]);
  });

  t.test(`${name}: crowded lines become a tone that shows their density`, async (t) => {
    const tones = [0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 100].map((density) => {
      const picture = paint((recorder) => {
        for (let y = 0; y < 100; y += 1 / density) recorder.line(0, y, 100, y + 23);
      });
      return inkIn(picture, [10, 20, 90, 70]) / 4000;
    });
    t.ok(rises(tones) && tones.at(-1) < 0.9, `${tones}`);
  });

  t.test(`${name}: small detail shows on grey, and lines keep their order with fills and each other`, async (t) => {
    const picture = paint((recorder) => {
      const put = (color, draw) => ((recorder.color = color), draw());
      put(GREY, () => recorder.fill(new Path().addBox([0, 80, 100, 100]), 'nonzero'));
      put(BLACK, () => recorder.line(19, 89.5, 21, 89.5));
      recorder.width = 1;
      for (const color of [BLUE, RED]) put(color, () => recorder.line(0, 49.5, 100, 49.5));
      put(WHITE, () => recorder.fill(new Path().addBox([40, 40, 60, 60]), 'nonzero'));
      put(0x0000ff80, () => recorder.fill(new Path().addBox([70, 40, 90, 60]), 'nonzero'));
    });
    t.ok(pixelAt(picture, 20, 10)[0] < 0.5 * pixelAt(picture, 5, 10)[0]);
    t.same(
      [20, 50, 80].map((x) => pixelAt(picture, x, 50).map((value) => Math.round(value / 16))),
      [
        [16, 0, 0, 16],
        [16, 16, 16, 16],
        [8, 0, 8, 16],
      ],
    );
  });

  t.test(`${name}: loops of one fill that meet leave no crack, whichever way they run`, async (t) => {
    for (const rule of ['nonzero', 'evenodd']) {
      for (const [x, y, otherX, otherY] of [
        [50.5, 0, 50.5, 100],
        [0, 50.5, 100, 50.5],
        [0, 20.2, 100, 77.7],
      ]) {
        const [dx, dy] = [y - otherY, otherX - x];
        const path = new Path();
        for (const side of [1, -1])
          path.addPolyline(
            [x, y, otherX, otherY, otherX + side * dx, otherY + side * dy, x + side * dx, y + side * dy],
            true,
          );
        t.ok(
          inkIn(
            paint((recorder) => recorder.fill(path, rule)),
            [30, 30, 70, 70],
          ) > 1599,
          `${rule} ${x},${y}`,
        );
      }
    }
  });

  t.test(`${name}: a clip far smaller than a pixel keeps its speck, and lets no large fill through`, async (t) => {
    const inkOf = (size, draw, isClipped = true) => {
      const scene = sceneOf((recorder, builder) => {
        const outline = new Path().addEllipse(50.4, 50.4, size, size, 0);
        recorder.style = builder.style({ clip: isClipped ? builder.clip(outline, 'nonzero') : undefined });
        draw(recorder);
      });
      return inkIn(pictureOf(scene, { control }));
    };
    for (const size of [0.1, 0.01, 1e-4]) {
      const speck = (recorder) => recorder.circle(50.4, 50.4, size / 2);
      t.ok(inkOf(size, speck) > 0.2 && inkOf(size, speck) === inkOf(size, speck, false), `a speck of ${size}`);
      t.ok(inkOf(size, (recorder) => recorder.polygon([0, 0, 200, 0, 0, 200])) < 0.3, 'a fill');
    }
  });

  t.test(`${name}: a crowd of every kind of shape has no seam between tiles`, async (t) => {
    // Skia's own antialiasing shifts a little along any edge that leaves its canvas.
    const scene = randomScene(1, { count: 2000, smallest: 0.1, largest: 10, fancy: false });
    t.equal(
      differingShare(
        mosaicOf(scene, { z: 1 }, { control }),
        pictureOf(scene, { width: 512, control }),
        name === 'fast' ? 1 : 40,
      ),
      0,
    );
  });
}

const YELLOW = 0xffff00ff;
/** The colours of a wide line and of a fill, each of one colour. */
function shown(color, options) {
  const scene = sceneOf((recorder) => {
    Object.assign(recorder, { color, width: 10 }).line(0, 80, 100, 80);
    recorder.polygon([0, 0, 100, 0, 100, 50, 0, 50]);
  });
  return [20, 70].map((y) => pixelAt(pictureOf(scene, options), 50, y).slice(0, 3));
}

t.test('legible deepens only what is too pale for the background, and keeps its hue', async (t) => {
  const [[red, green, blue]] = shown(YELLOW, { colors: 'legible' });
  t.ok(red === green && red > 130 && red < 160 && blue === 0);
  t.same(shown(YELLOW, { colors: 'legible', background: BLACK }), shown(YELLOW));
  t.same(shown(BLUE, { colors: 'legible' }), shown(BLUE));
  t.ok(shown(BLUE, { colors: 'legible', background: BLACK })[0][0] > 40);
  t.same(shown(0xffe0c0ff, { colors: 'legible' })[1], [255, 224, 192], 'a tint stays');
});

t.test('mono makes lines and strong fills black, and pale fills grey', async (t) => {
  const levels = (color) => shown(color, { colors: 'mono' }).map(([level]) => level);
  t.same([RED, 0xc0c0c0ff, 0xf0f0f0ff].map(levels), [
    [0, 0],
    [0, 192],
    [0, 240],
  ]);
  const onDark = (color) => shown(color, { colors: 'mono', background: BLACK })[1][0];
  t.same([0x00a000ff, 0xc0c0c0ff].map(onDark), [255, 63], 'on a dark background, the negative');
});
