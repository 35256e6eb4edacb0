import t from 'tap';
import { rgba } from '#src/base/color.js';
import { HAIRLINE_INK } from '#src/paint/tone.js';
import { Path } from '#src/geometry/path.js';
import { pixelAt } from '#support/pixels.js';
import { inkIn, pictureOf, sceneOf, tileOf } from '#support/scenes.js';

function stroked(pen, width, draw, sheet) {
  return sceneOf((recorder, builder) => {
    recorder.style = builder.style({ pen });
    recorder.width = width;
    draw(recorder);
  }, sheet);
}

const near = (t, found, wanted, slack, what) =>
  t.ok(Math.abs(found - wanted) <= slack, `${what}: ${found} is about ${wanted}`);
const areaOf = (scene, options) => inkIn(pictureOf(scene, { width: 400, ...options })) / 16;

/** The drawn stretches of a row of pixels, as "from-to". */
function runsIn(picture, row) {
  const marks = Array.from({ length: picture.width }, (_, x) => (pixelAt(picture, x, row)[1] < 128 ? '#' : ' ')).join(
    '',
  );
  return [...marks.matchAll(/#+/g)].map(({ 0: run, index }) => `${index}-${index + run.length}`).join(' ');
}

t.test('each cap adds its own area', async (t) => {
  for (const [cap, area] of Object.entries({ butt: 0, square: 200, round: 50 * Math.PI, diamond: 100 })) {
    near(t, areaOf(stroked({ endCap: cap }, 20, (r) => r.line(20, 50, 70, 50))), 1000 + area, 1, cap);
  }
});

t.test('each join fills its own part of the corner', async (t) => {
  const corner = (pen) => areaOf(stroked(pen, 20, (r) => r.polyline([20, 30, 70, 30, 70, 80]))) - 1900;
  for (const [join, area] of Object.entries({ miter: 100, bevel: 50, round: 25 * Math.PI, diamond: 50 * Math.SQRT2 })) {
    near(t, corner({ join }), area, 1, join);
  }
  near(t, corner({ miterLimit: 1.4 }), 50, 1, 'a mitre past its limit');
});

t.test('within a curve a pen turns smoothly, whatever its joins', async (t) => {
  const hairpin = new Path().moveTo(74.5, 56.2).quadTo(20, 63, 66.2, 60);
  const [mitred, round] = [{ miterLimit: 10 }, { join: 'round' }].map((pen) =>
    areaOf(stroked(pen, 25, (r) => r.stroke(hairpin))),
  );
  near(t, mitred, round, 0.1, 'no spike');
  // Half a disc on one side of the centre, and half a smaller one beyond it.
  near(
    t,
    areaOf(stroked({}, 60, (r) => r.circle(50, 50, 10, 0, Math.PI))),
    (Math.PI / 2) * (40 ** 2 + 20 ** 2),
    6,
    'no spokes',
  );
});

t.test('a dash that runs through the start of a closed shape has a join there', async (t) => {
  const square = (offset, lengths) =>
    areaOf(
      stroked({ dash: { lengths, offset, unit: 'local' } }, 10, (r) =>
        r.polyline([20, 20, 80, 20, 80, 80, 20, 80], 4, true),
      ),
    );
  near(t, square(20, [40, 20]), 1600, 1, 'four corners alike');
  near(t, square(20, [400, 20]), 2400, 1, 'one dash all the way round');
});

t.test('square dots turn with their line', async (t) => {
  const pen = { dash: { lengths: [0, 30 * Math.SQRT2], unit: 'local' }, dashStartCap: 'square', dashEndCap: 'square' };
  const picture = pictureOf(
    stroked(pen, 14, (r) => r.line(20, 20, 90, 90)),
    { width: 100 },
  );
  t.same([pixelAt(picture, 57, 50)[0], pixelAt(picture, 56, 43)[0]], [0, 255]);
});

t.test('a wide line keeps its tone when its dashes become too fine to draw', async (t) => {
  const inkOf = (period) =>
    inkIn(
      pictureOf(
        stroked({ dash: { lengths: [period / 4, (3 * period) / 4], unit: 'local' } }, 10, (r) =>
          r.line(10, 50, 90, 50),
        ),
        { width: 100 },
      ),
    );
  for (const period of [0.5, 1.8, 2.2, 4]) near(t, inkOf(period), 200, 15, `period ${period}`);
});

t.test('an aliased hairline on the border of two pixels is one pixel thick', async (t) => {
  const scene = sceneOf((recorder, builder) => {
    recorder.style = builder.style({ aliased: true });
    recorder.line(10, 20, 90, 20);
    recorder.line(50, 30, 50, 90);
  });
  t.equal(inkIn(pictureOf(scene, { width: 100 })), 140);
});

t.test('a wide arc ends square to its curve', async (t) => {
  const picture = pictureOf(
    stroked({}, 40, (r) => r.circle(10, 10, 40, 0, Math.PI / 2)),
    { width: 400 },
  );
  near(t, inkIn(picture) / 16, 800 * Math.PI, 3, 'area');
  near(
    t,
    inkIn(picture, [0, 360, 400, 400]) + inkIn(picture, [0, 0, 40, 400]),
    0,
    2 * 160 * 0.08,
    'ink past the ends, beyond the 0.08 pixel of flattening',
  );
});

t.test('a line of no length leaves a mark', async (t) => {
  near(t, inkIn(pictureOf(stroked({}, 0, (r) => r.line(30.2, 30.7, 30.2, 30.7)))), HAIRLINE_INK, 0.01, 'hairline');
  near(t, areaOf(stroked({}, 10, (r) => r.polyline([50, 50]))), 25 * Math.PI, 1, 'wide, with butt caps');
});

t.test('a translucent line is no darker where it crosses itself', async (t) => {
  const scene = stroked({}, 10, (r) => {
    r.color = rgba(0, 0, 0, 128);
    r.polyline([10, 10, 90, 90, 90, 10, 10, 90]);
  });
  t.same(pixelAt(pictureOf(scene), 50, 50), pixelAt(pictureOf(scene), 30, 30));
});

t.test('weights stretch with the picture', async (t) => {
  const cross = stroked({}, 4, (r) => r.stroke(new Path().addPolyline([50, 0, 50, 100]).addPolyline([0, 50, 100, 50])));
  const picture = pictureOf(cross, { width: 300, height: 100, projection: 'stretch' });
  near(t, inkIn(picture, [0, 10, 300, 11]), 12, 0.1, 'upright');
  near(t, inkIn(picture, [10, 0, 11, 100]), 4, 0.1, 'level');
});

t.test('lineweights can be turned off, but the width of a shape stays', async (t) => {
  const thickness = (widthUnit, options, sheet) =>
    inkIn(
      pictureOf(
        stroked({ widthUnit }, 2, (r) => r.line(0, 50, 100, 50), sheet),
        { width: 200, ...options },
      ),
    ) / 200;
  near(t, thickness('weight'), 4, 0.05, 'weight');
  near(t, thickness('weight', { lineweights: 'off' }), HAIRLINE_INK, 0.05, 'weight, off');
  near(t, thickness('geometry', { lineweights: 'off' }), 4, 0.05, 'geometry, off');
  near(t, thickness('plot'), (2 * 96) / 25.4, 0.05, 'millimetres on screen');
  near(t, thickness('plot', {}, { unitsPerMm: 3 }), 12, 0.05, 'millimetres on paper');
});

t.test('dashes', async (t) => {
  const runs = (dash, to = 100, width = 100) =>
    runsIn(
      pictureOf(
        stroked({ dash: { lengths: [20, 10], unit: 'local', ...dash } }, 4, (r) => r.polyline([0, 50, 5, 50, to, 50])),
        { width },
      ),
      width / 2,
    );
  t.equal(runs({}), '0-20 30-50 60-80 90-100');
  t.equal(runs({ offset: 15 }), '0-5 15-35 45-65 75-95');
  t.equal(runs({ fit: 'stretch' }, 72), '0-24 36-60');
  t.equal(runs({ fit: 'center' }), '0-15 25-45 55-75 85-100');
  t.equal(runs({ fit: 'center' }, 28), '0-28', 'too short for one repeat');
  for (const error of [-1e-11, 1e-11]) {
    t.equal(runs({ fit: 'center' }, 90 + error), '0-10 20-40 50-70 80-90', 'whole repeats, however it was rounded');
    t.equal(runs({ fit: 'center' }, 30 + error), '0-10 20-30');
    t.equal(runs({ fit: 'stretch' }, 75 + error), '0-17 25-42 50-67');
  }
  t.equal(runs({ unit: 'screen' }, 50, 200), '0-20 30-50 60-80 90-100');
  t.equal(runs({ unit: 'width', lengths: [5, 5] }), '0-20 40-60 80-100');
  t.equal(runs({ lengths: [20, 10, 0, 10] }, 60), '0-20 28-32 40-60', 'with a dot');
});

t.test('a dashed line a million tiles long has the right phase in the last of them', async (t) => {
  const y = 50 - 50 / 2 ** 20;
  const scene = stroked({ dash: { lengths: [60, 40], unit: 'screen' } }, 1e-6, (r) => r.line(0, y, 100, y));
  const last = 2 ** 20 - 1;
  t.equal((256 * last) % 100, 0);
  t.equal(runsIn(tileOf(scene, { z: 20, x: last, y: 2 ** 19 }), 128), '0-60 100-160 200-256');
});

t.test('a circle is still round at zoom 24', async (t) => {
  const side = 256 * 2 ** 24;
  const scene = stroked({}, 0, (r) => r.circle(50, 50, 40));
  for (const angle of [0.1, 1, 2.345, 5]) {
    const [x, y] = [side * (0.5 + 0.4 * Math.cos(angle)), side * (0.5 - 0.4 * Math.sin(angle))];
    const tile = tileOf(scene, { z: 24, x: Math.floor(x / 256), y: Math.floor(y / 256) });
    t.ok(pixelAt(tile, x % 256, y % 256)[0] < 255 - 115 * HAIRLINE_INK, `the point at ${angle} radians is on the line`);
  }
});

t.test('a very wide line with dashes of a screen size costs only the dashes in view', async (t) => {
  const inkShare = (cap, z) => {
    const pen = { dashStartCap: cap, dashEndCap: cap, dash: { lengths: [24, 8], unit: 'screen' } };
    const scene = stroked(pen, 5, (r) => r.circle(50, 50, 30));
    return inkIn(tileOf(scene, { z, x: Math.floor(0.8001 * 2 ** z), y: Math.floor(0.493 * 2 ** z) })) / 256 ** 2;
  };
  for (const z of [8, 16, 24]) {
    near(t, inkShare('butt', z), 0.75, 0.02, `butt caps at zoom ${z}`);
    near(t, inkShare('round', z), 1, 0.001, `round caps at zoom ${z}`);
  }
});
