import t from 'tap';
import { MAX_CHANGES, findChanges } from '#src/devices/raster/compare/changes.js';
import { changeColors } from '#src/devices/raster/compare/colors.js';
import { renderComparison } from '#src/devices/raster/compare/picture.js';
import { BLACK, TRANSPARENT, WHITE, blueOf, greenOf, redOf } from '#src/base/color.js';
import { Path } from '#src/geometry/path.js';
import { cropFrame, windowFrame } from '#src/view/frame.js';
import { differingShare, pixelAt } from '#support/pixels.js';
import { open } from '#support/cad.js';
import * as d from '#support/dxf.js';
import { sketch, write } from '#support/sketch.js';

const between = (older, newer) => ({ older: { scene: older, sheetIndex: 0 }, newer: { scene: newer, sheetIndex: 0 } });
const frameOf = (revisions, side) => windowFrame(revisions.newer.scene.sheet(0), {}, side, side);
const channels = (color) => [redOf(color), greenOf(color), blueOf(color), 255];
const summary = (revisions, options = {}) =>
  findChanges(revisions, options).changes.map(({ kind, box }) => `${kind} ${box.map(Math.round)}`);

function plan(isNewer) {
  return sketch((list, builder) => {
    const box = (corners) => list.fill(new Path().addBox(corners), 'nonzero');
    box([10, 10, 20, 20]);
    list.circle(50, 50, 45);
    write(list, 'Unchanged', 30, 24);
    list.color = isNewer ? 0x0000ffff : 0xff0000ff;
    box([70, 30, 80, 40]);
    list.color = 0xffff00ff;
    list.style = builder.style({ layer: builder.layer(isNewer ? 'New' : 'Old') });
    box(isNewer ? [45, 70, 55, 80] : [20, 45, 30, 55]);
  });
}
const revised = between(plan(false), plan(true));

t.test('unchanged is grey, and removed and added have their own colours', async (t) => {
  for (const background of [WHITE, BLACK, TRANSPARENT]) {
    const picture = renderComparison(revised, { background }, frameOf(revised, 100));
    const colors = changeColors(background || WHITE);
    const at = (x, y) => pixelAt(picture, x, 100 - y);
    t.same([at(15, 15), at(25, 50), at(50, 75)], [colors.unchanged, colors.removed, colors.added].map(channels));
    t.same(at(75, 35), channels(colors.added), 'a new colour is a change');
    t.equal(at(50, 50)[3], background & 255);
  }
});

t.test('the two colours stay apart for those who see no red or no green', async (t) => {
  // Blue against yellow is the axis that they keep.
  const blueness = (color) => blueOf(color) - (redOf(color) + greenOf(color)) / 2;
  for (const { added, removed, unchanged } of [WHITE, BLACK].map(changeColors)) {
    t.ok(blueness(added) > 80 && blueness(unchanged) === 0 && blueness(removed) < -80);
  }
});

t.test('tiles put together equal the one picture', async (t) => {
  const strokes = (shift) =>
    sketch((list) => {
      for (let i = 0; i < 40; i++) list.line(2.5 * i + (i % 4) * shift, 0, 2.1 * i, 100);
    });
  const revisions = between(strokes(0), strokes(0.07));
  const frame = frameOf(revisions, 256);
  const joined = { width: 256, height: 256, data: new Uint8Array(4 * 256 * 256) };
  for (let tile = 0; tile < 64; tile++) {
    const [left, top] = [32 * (tile % 8), 32 * (tile >> 3)];
    const { data } = renderComparison(revisions, {}, cropFrame(frame, left, top, 32, 32));
    for (let row = 0; row < 32; row++)
      joined.data.set(data.subarray(128 * row, 128 * row + 128), 4 * (256 * (top + row) + left));
  }
  t.ok(differingShare(joined, renderComparison(revisions, {}, frame)) < 0.001);
  t.ok(
    differingShare(joined, renderComparison(between(strokes(0), strokes(0)), {}, frame)) > 0.01,
    'with changes in it',
  );
});

t.test('changed regions are listed from the top down', async (t) => {
  t.same(summary(revised), ['added 45,70,55,80', 'removed 20,45,30,55', 'added 70,30,80,40']);
  t.same(summary(revised, { hide: ['Old', 'New'] }), ['added 70,30,80,40'], 'a layer need be in only one of them');
  t.throws(() => summary(revised, { hide: ['Neither'] }), { code: 'bad-option' });
  t.same(summary(revised, { view: [0, 60, 100, 100] }), ['added 45,70,55,80']);
  t.same(summary(between(plan(true), plan(true))), []);
});

t.test('a change far smaller than a pixel of the sheet is found', async (t) => {
  const site = (digit) =>
    sketch((list) => {
      for (let i = 0; i < 100; i++) list.line(i, 0, i, 100);
      write(list, `Room 10${digit}`, 40.2, 60.2, 0.002);
    });
  const { changes } = findChanges(between(site(1), site(7)), {});
  t.has(changes, [{ kind: 'changed' }]);
  t.equal(changes.length, 1);
  t.ok(changes[0].box[0] > 40.207 && changes[0].box[2] < 40.21, 'and it is the last digit');
});

t.test('a change that moves no edge is found too', async (t) => {
  const square = new Path().addBox([10, 10, 90, 90]);
  const matrix = [40, 0, 0, 40, 50, 50];
  const stops = [BLACK, WHITE].map((color, offset) => ({ offset, color }));
  const shaded = (brush) => (list, builder) => {
    list.style = builder.style({ brush: { kind: 'linear', matrix, stops, ...brush } });
    list.fill(square, 'nonzero');
  };
  const stroked = (pen) => (list, builder) => {
    list.style = builder.style({ pen });
    list.width = 4;
    list.polyline([10, 10, 70, 20, 10, 30]);
  };
  const dashed = (dash, pen) => stroked({ dash: { unit: 'local', lengths: [9, 9], ...dash }, ...pen });
  const scan = (image) => (list, builder) =>
    list.image(
      builder.image({ width: 2, height: 1, pixels: Uint8Array.of(0, 255), ramp: [WHITE, BLACK], ...image }),
      matrix,
    );
  const pairs = {
    'a kind of gradient': [shaded, { kind: 'radial' }],
    'its spread': [shaded, { spread: 'repeat' }],
    'the start of dashes': [dashed, { offset: 5 }],
    'their fit': [dashed, { fit: 'center' }],
    'their ends': [(pen) => dashed({}, pen), { dashStartCap: 'square', dashEndCap: 'square' }],
    'the colour of a two-tone scan': [scan, { ramp: [WHITE, 0xff0000ff] }],
    'the rows of an image': [scan, { width: 1, height: 2 }],
  };
  for (const [name, [draw, change]] of Object.entries(pairs)) {
    t.same(summary(between(sketch(draw()), sketch(draw()))), [], name);
    t.ok(summary(between(sketch(draw()), sketch(draw(change)))).length > 0, name);
  }
});

t.test('the same picture, made another way, has no changes', async (t) => {
  const corners = [10, 10, 90, 20, 40, 80];
  const whole = sketch((list) => list.polyline(corners));
  const inPieces = sketch((list) => {
    list.line(40.003, 80, 90, 20.002);
    list.line(10, 10.003, 90, 20);
  });
  t.same(summary(between(whole, inPieces)), []);

  const inUnits = (perModel, sheet) =>
    sketch((list) => list.polyline(corners.map((value) => value * perModel)), {
      view: [0, 0, 100 * perModel, 100 * perModel],
      ...sheet,
    });
  const logical = (perModel) =>
    inUnits(perModel, { modelSpaces: [{ toModel: [1 / perModel, 0, 0, 1 / perModel, 0, 0], units: 'm' }] });
  t.same(summary(between(logical(700), logical(1300))), [], 'in other logical units');
  const inches = inUnits(1 / 25.4, { units: 'in', unitsPerMm: 1 / 25.4 });
  t.same(summary(between(inches, inUnits(1, { units: 'mm', unitsPerMm: 1 }))), [], 'on paper of other units');
});

t.test('a new border does not swallow a change inside it', async (t) => {
  const framed = sketch((list) => {
    list.stroke(new Path().addBox([2, 2, 98, 98]));
    list.circle(50, 50, 2);
  });
  t.same(
    summary(
      between(
        sketch(() => {}),
        framed,
      ),
    ),
    ['added 2,2,98,98', 'added 48,48,52,52'],
  );
});

t.test('very many changes are merged, and none is lost', async (t) => {
  const dots = Array.from({ length: 900 }, (_, i) => [3 * (i % 30) + 0.03 * (i % 7) ** 2, 3 * Math.floor(i / 30)]);
  const { changes } = findChanges(
    between(
      sketch(() => {}),
      sketch((list) => dots.forEach(([x, y]) => list.circle(x, y, 0.2))),
    ),
    {},
  );
  t.ok(changes.length <= MAX_CHANGES);
  t.ok(dots.every(([x, y]) => changes.some(({ box }) => box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3])));
});

const KM = 1e6;
const site = (...entities) => open([d.line([0, 0], [KM, 0]), d.line([0, KM], [KM, KM]), entities]);
const inMetres = (revisions) =>
  findChanges(revisions, {}).changes.map(({ kind, box }) => `${kind} ${box.map((at) => Math.round(at / 1e3))}`);
const sites = async (older, newer) => between(await site(older), await site(newer));

t.test('on a site of a kilometre, a shift of millimetres is found, and only where it is', async (t) => {
  const road = (shift) => d.line([1e5, 5e5 + shift], [9e5, 5e5 + shift], 8, 'Road');
  for (const shift of [25, 0.2]) {
    const { changes, tolerance } = findChanges(await sites(road(0), road(shift)), {});
    t.has(changes, [{ kind: 'changed', layers: ['Road'] }]);
    t.same(
      [changes.length, changes[0].box.map((at) => Math.round(at / 1e3)), tolerance],
      [1, [100, 500, 900, 500], 0.1],
    );
  }

  const fence = (x) =>
    d.polyline([
      [1e4, 1e5],
      [5e5, 1e5],
      [5e5, 5e5],
      [x, 5e5],
      [x, 502e3],
      [5e5, 502e3],
      [5e5, 9e5],
    ]);
  t.same(inMetres(await sites(fence(5e5), fence(500_025))), ['changed 500,500,500,502']);

  const wall = (x) => d.line([x, 3e5], [x, 303e3]);
  const boundary = d.polyline(d.corners(1e4, 1e4, 99e4, 99e4), 70, 1);
  const both = inMetres(await sites(wall(7e5), [wall(700_025), boundary]));
  t.same(both, ['added 10,10,990,990', 'changed 700,300,700,303']);

  const ring = (radius) => d.circle([5e5, 5e5], radius);
  t.match(summary(await sites(ring(4e5), ring(400_001))), [/^changed /]);
  const halves = [d.arc([5e5, 5e5], 4e5, 10, 200), d.arc([5e5, 5e5], 4e5, 200, 10)];
  t.same(summary(await sites(ring(4e5), halves)), [], 'a curve that is only cut in two');
});

t.test('a removal is removed, whatever it uncovers, and a change names its layers and text', async (t) => {
  const floor = d.solid(1e5, 1e5, 5e5, 5e5, 62, 1);
  const older = [
    floor,
    d.line([2e5, 2e5], [3e5, 2e5], 8, 'Pipes', 62, 5),
    d.text('Room 101', [6e5, 6e5], 1e4, 8, 'Notes'),
  ];
  const { changes } = findChanges(await sites(older, [floor, d.text('Room 107', [6e5, 6e5], 1e4, 8, 'Notes')]), {});
  t.same(
    changes.map(({ kind, layers, text }) => ({ kind, layers, text })),
    [
      { kind: 'changed', layers: ['Notes'], text: { added: ['Room 107'], removed: ['Room 101'] } },
      { kind: 'removed', layers: ['Pipes'], text: { added: [], removed: [] } },
    ],
  );
});

t.test('a plot is compared to a pixel of 3,000, says so, and can be asked for more', async (t) => {
  const [older, newer] = [50, 50.001].map((y) => sketch((list) => list.line(10, y, 90, y)));
  t.same(findChanges(between(older, newer), {}), { changes: [], tolerance: 0.0333 });
  t.has(findChanges(between(older, newer), { tolerance: 0.001 }), { changes: [{ kind: 'changed' }], tolerance: 0.001 });
});
