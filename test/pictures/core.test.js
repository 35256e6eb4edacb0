// Picture options, tiles, levels of detail and the second rasterizer.
import t from 'tap';
import { renderPicture } from '#src/devices/raster/picture.js';
import { Painter } from '#src/index.js';
import { windowFrame } from '#src/view/frame.js';
import { FEATURES, paintScene, quarteredImage } from '#support/every-feature.js';
import { checkPictures } from '#support/reference-pictures.js';
import { casesOf, SIDE } from './cases.js';

function painted(draw, side = 100) {
  const painter = new Painter({ width: side, height: side });
  draw(painter);
  return painter.finish();
}

/** The orange line runs out of the sheet on both sides. */
const room = painted((p) => {
  p.defineLayer('Grid', { visible: false });
  p.defineView('Corner', [50, 0, 100, 50]);
  p.layer = 'Grid';
  p.pen = { color: 'deepskyblue', dash: [4, 2] };
  p.line(50, 0, 50, 100).line(0, 50, 100, 50);
  p.layer = 'Walls';
  p.pen = { width: 4 };
  p.rect(4, 4, 92, 92);
  p.pen = { width: 2, color: 'orange' };
  p.line(-60, 55, 160, 65);
  p.layer = 'Furniture';
  p.pen = { color: 'navy' };
  p.brush = 'seagreen';
  p.circle(30, 30, 18).image(quarteredImage(), 62, 14, 24, 24);
  p.brush = {
    type: 'linear',
    from: [12, 0],
    to: [48, 0],
    stops: [
      [0, 'red'],
      [1, '#ffff0080'],
    ],
  };
  p.rect(12, 70, 36, 18);
  p.layer = 'Notes';
  p.font = { size: 14 };
  p.text('Hall', 58, 85, { color: 'crimson' });
});

const OPTIONS = {
  'projection normal': { height: 120 },
  'projection chop': { height: 120, projection: 'chop' },
  'projection stretch': { height: 120, projection: 'stretch' },
  'colors gray': { colors: 'gray' },
  'colors mono': { colors: 'mono' },
  'background dark': { background: '#101820' },
  'background transparent': { background: 'transparent' },
  'lineweights off': { lineweights: 'off' },
  'layers only': { layers: ['Walls', 'Notes'] },
  'layers shown and hidden': { show: ['Grid'], hide: ['Furniture'] },
  'view box': { view: [0, 0, 60, 40] },
  'view named': { view: 'Corner' },
};

/** Tile 20/2^19/2^19 has the sheet's centre at its top left corner, and shows the second copy of the figure. */
const farAndNear = painted((p) => {
  const figure = () => {
    p.pen = { width: 2, dash: [8, 4], color: 'teal' };
    p.brush = { type: 'hatch', spacing: 6, color: 'maroon' };
    p.font = { size: 16 };
    p.circle(50, 42, 34).text('1:1048576', 10, 94, { color: 'black' });
  };
  figure();
  p.brush = null;
  p.pen = { color: 'blue' };
  p.circle(20, 50, 30 + 90 / 2 ** 20);
  p.translate(50, 50).scale(2 ** -20);
  figure();
});

const grid = (count, draw) => {
  for (let i = 0; i < count * count; i++) draw(i % count, Math.floor(i / count));
};

/** Each is on a sheet of 10,000 units, so a pixel is about 40. */
const CROWDS = {
  specks(p) {
    grid(120, (column, row) => {
      p.pen = { color: ['black', 'red', 'blue'][Math.floor(row / 40)] };
      const [x, y] = [500 + 0.63 * column ** 2, 500 + 75 * row];
      p.line(x, y, x + 12, y + 9);
    });
  },
  'small shapes'(p) {
    grid(18, (column, row) => {
      p.brush = row < 9 ? null : 'darkgreen';
      p.pen = row < 9 ? 'black' : null;
      p.circle(500 + 530 * column, 500 + 530 * row, 2 * 1.32 ** column);
    });
  },
  'specks under a fill'(p) {
    const crowd = (left) => grid(70, (x, y) => p.line(left + 70 * x, 2000 + 80 * y, left + 70 * x + 20, 2000 + 80 * y));
    crowd(300);
    p.pen = null;
    p.brush = 'gold';
    p.circle(5000, 4800, 2200);
    p.pen = 'blue';
    crowd(5400);
  },
  // The lower half are clipped.
  'small blocks'(p) {
    grid(14, (column, row) =>
      p.scoped(() => {
        p.translate(300 + 680 * column, 300 + 680 * row).scale(0.05 * 1.42 ** column);
        if (row >= 7) p.clipRect(0, 0, 100, 100);
        p.drawing(room);
      }),
    );
  },
  'small text'(p) {
    for (let row = 0; row < 14; row++) {
      p.font = { size: 20 * 1.32 ** row };
      p.text('Ground floor plan 1:100', 400, 600 + 680 * row);
    }
  },
  'dense hatches'(p) {
    grid(3, (column, row) => {
      p.brush = { type: 'hatch', spacing: 500 / 1.7 ** (column + 3 * row), color: 'navy' };
      p.rect(300 + 3200 * column, 300 + 3200 * row, 3000, 3000);
    });
  },
  'dense dashes'(p) {
    for (let row = 0; row < 12; row++) {
      p.pen = { width: row % 2 ? 200 : 0, dash: [800, 800].map((length) => length / 2.5 ** (row >> 1)) };
      p.line(400, 600 + 780 * row, 9600, 700 + 780 * row);
    }
  },
};

const ON_CANVAS = {
  pens: ['caps', 'joins', 'dashes', 'widths'],
  brushes: ['linear', 'radial', 'hatches', 'pattern'],
  effects: ['images', 'clips', 'blending', 'text'],
};

function onCanvas(names) {
  const draw = (p) =>
    grid(2, (x, y) => p.scoped(() => FEATURES[names[x + 2 * y]](p.translate(5 + 150 * x, 10 + 150 * y))));
  const scene = paintScene(draw, { width: 300, height: 300 });
  return renderPicture(scene, 0, {}, windowFrame(scene.sheet(0), {}, SIDE, SIDE), 'png', { rasterizer: 'canvas' });
}

await checkPictures(t, 'core', {
  ...casesOf(OPTIONS, (options) => room.picture({ width: SIDE, ...options })),
  'tile-0': () => farAndNear.tile(0, 0, 0),
  'tile-1': () => farAndNear.tile(1, 1, 0),
  'tile-20': () => farAndNear.tile(20, 2 ** 19, 2 ** 19),
  ...casesOf(CROWDS, (draw) => painted(draw, 10_000).tile(0, 0, 0), 'detail-'),
  ...casesOf(ON_CANVAS, onCanvas, 'canvas-'),
});
