import { dib, gdi, metafile } from '#support/metafile.js';

const table = [0xff0000, 0x0000ff];
const plain = dib({ width: 2, height: 2, depth: 1, table, data: [0x40, 0, 0, 0, 0x80, 0, 0, 0] });
const runs = dib({ width: 4, height: 2, depth: 8, compression: 1, table, data: [4, 1, 0, 0, 0, 3, 0, 1, 0, 0, 0, 1] });

const shapes = [
  gdi.windowExtent(200, -200),
  gdi.pen(1, 3, 0xff0000),
  gdi.brush(2, 0x00ff00, 5),
  gdi.select(0),
  gdi.select(1),
  gdi.polygons([0, 0, 90, 0, 90, -90], [20, -5, 80, -5, 80, -60]),
  gdi.polyline(0, 0, 50, -20, 100, -150),
  gdi.pie(0, 0, 80, -60, 80, 0, 0, 0),
  gdi.roundRectangle(10, -10, 150, -120, 30, 20),
  gdi.scaleWindow(2, 1, 3, 2),
  gdi.lineTo(70, -70),
];
const textAndClips = [
  gdi.font({ escapement: 300, charset: 204, underline: 1 }),
  gdi.region([0, 0, 60, 40], [20, 40, 90, 90]),
  gdi.brush(0, 0x808080),
  gdi.select(0),
  gdi.save(),
  gdi.clipToRegion(1),
  gdi.exclude(30, 30, 50, 50),
  gdi.spacedText(10, 50, 'Plan', [12, 8, 12, 12]),
  gdi.restore(-1),
  gdi.frameRegion(1, 2, 3),
];
const bitmaps = [
  gdi.patternBrush(plain),
  gdi.select(0),
  gdi.patternBlit(0xf0, 0, 0, 50, 50),
  gdi.stretchDib(runs, [0, 0, 4, 2], [10, 10, 80, 40], 0x88),
  gdi.stretchBlit(plain, [0, 0, 2, 2], [10, 60, 30, 30]),
];

export const name = 'wmf';
export const seeds = () => [metafile(shapes, null), metafile(textAndClips), metafile(bitmaps)];
