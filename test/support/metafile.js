// Writes Windows metafiles. A record is [function, ...parameters]: numbers are words, and buffers go in as they are.
export const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const longs = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const color = (rgb) => Buffer.from([rgb >> 16, rgb >> 8, rgb, 0]);
const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc(bytes.length % 2)]);

/** Placeable, at 100 units to the inch, unless `bounds` is null. */
export function metafile(records, bounds = [0, 0, 100, 100]) {
  const body = [...records, [0]].map(([op, ...parameters]) => {
    const data = Buffer.concat(parameters.map((each) => (Buffer.isBuffer(each) ? padded(each) : words(each))));
    return Buffer.concat([longs(3 + data.length / 2), words(op), data]);
  });
  const placeable = bounds ? [longs(0x9ac6cdd7), words(0, ...bounds, 100, 0, 0, 0)] : [];
  return Buffer.concat([...placeable, words(1, 9, 0x300, 0, 0, 8, 0, 0, 0), ...body]);
}

/** A record whose parameters are stored last first, as most are. */
const reversed =
  (op) =>
  (...parameters) => [op, ...parameters.reverse()];

export const gdi = {
  backgroundColor: (rgb) => [0x0201, color(rgb)],
  backgroundMode: reversed(0x0102),
  mapMode: reversed(0x0103),
  mix: reversed(0x0104),
  fillMode: reversed(0x0106),
  textColor: (rgb) => [0x0209, color(rgb)],
  textAlign: reversed(0x012e),
  windowOrigin: reversed(0x020b),
  windowExtent: reversed(0x020c),
  viewportOrigin: reversed(0x020d),
  viewportExtent: reversed(0x020e),
  scaleWindow: reversed(0x0410),
  save: () => [0x001e],
  restore: reversed(0x0127),
  select: reversed(0x012d),
  remove: reversed(0x01f0),
  pen: (style, width, rgb) => [0x02fa, style, width, 0, color(rgb)],
  brush: (style, rgb, hatch = 0) => [0x02fc, style, color(rgb), hatch],
  patternBrush: (bitmap) => [0x0142, 5, 0, bitmap],
  font: ({ name = 'Arial', height = -20, escapement = 0, charset = 0, underline = 0 } = {}) => [
    ...[0x02fb, height, 0, escapement, 0, 400],
    Buffer.from([0, underline, 0, charset, 0, 0, 0, 0, ...Buffer.from(name), 0]),
  ],
  region: (...boxes) => [
    ...[0x06ff, 0, 6, 0, 0, 0, boxes.length, 2, 0, 0, 0, 0],
    ...boxes.flatMap(([left, top, right, bottom]) => [2, top, bottom, left, right, 2]),
  ],
  clipToRegion: reversed(0x012c),
  frameRegion: (region, brush, width) => [0x0429, region, brush, width, width],
  clip: reversed(0x0416),
  exclude: reversed(0x0415),
  moveClip: reversed(0x0220),
  moveTo: reversed(0x0214),
  lineTo: reversed(0x0213),
  rectangle: reversed(0x041b),
  roundRectangle: reversed(0x061c),
  ellipse: reversed(0x0418),
  pie: reversed(0x081a),
  chord: reversed(0x0830),
  floodFill: reversed(0x0419),
  polyline: (...points) => [0x0325, points.length / 2, ...points],
  polygons: (...rings) => [0x0538, rings.length, ...rings.map((ring) => ring.length / 2), ...rings.flat()],
  text: (x, y, text) => [0x0521, text.length, Buffer.from(text), y, x],
  spacedText: (x, y, text, steps) => [0x0a32, y, x, text.length, 0, Buffer.from(text), ...steps],
  patternBlit: (operation, ...area) => [0x061d, 0, operation, ...area.reverse()],
  stretchDib: (bitmap, source, target, operation = 0xcc) => [
    ...[0x0f43, 0, operation, 0],
    ...[...target, ...source].reverse(),
    bitmap,
  ],
  stretchBlit: (bitmap, source, target) => [0x0b41, 0, 0xcc, ...[...target, ...source].reverse(), bitmap],
};

/** A device-independent bitmap. `table` holds its colours as 0xRRGGBB, or its masks. */
export function dib({ width, height, depth, compression = 0, table = [], data }) {
  const colors = depth <= 8 ? table.length : 0;
  const header = [longs(40, width, height), words(1, depth), longs(compression, data.length, 0, 0, colors, 0)];
  return Buffer.concat([...header, longs(...table), Buffer.from(data)]);
}
