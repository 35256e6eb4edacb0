// Writes enhanced metafiles, and the OLE objects that hold pictures.
import { point } from './dxf.js';
import { words } from './metafile.js';

const longs = (...values) => Buffer.from(Int32Array.from(values.flat()).buffer);
const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);
const padded = (bytes, unit) => Buffer.concat([bytes, Buffer.alloc((unit - (bytes.length % unit)) % unit)]);
const color = (rgb) => Buffer.from([rgb >> 16, rgb >> 8, rgb, 0]);
const wide = (text) => Buffer.from(text, 'utf16le');
const BOUNDS = [0, 0, 0, 0];

/** 100 × 70 pixels. A record is [type, ...parameters]: numbers are 32 bits, and buffers go in as they are. */
export function emf(records, [pixelsX, pixelsY, mmX, mmY] = [1000, 1000, 250, 250]) {
  const header = [1, BOUNDS, 0, 0, 2500, 1750, Buffer.from(' EMF'), 0x10000, 0, 0, 0, 0, 0, 0];
  header.push(pixelsX, pixelsY, mmX, mmY);
  const bytesOf = ([type, ...parameters]) => {
    const data = Buffer.concat(
      parameters.flat().map((each) => (Buffer.isBuffer(each) ? padded(each, 4) : longs(each))),
    );
    return Buffer.concat([longs(type, 8 + data.length), data]);
  };
  return Buffer.concat([header, ...records, [14, 0, 0, 0]].map(bytesOf));
}

const points16 =
  (type) =>
  (...numbers) => [type, BOUNDS, numbers.length / 2, words(...numbers)];
/** Where a bitmap's header and pixels lie in a record, and then the bitmap. */
const placed = (dib, at) => {
  const header = dib.length - dib.readUInt32LE(20);
  return [at, header, at + header, dib.length - header];
};

export const enhanced = {
  windowExtent: (...size) => [9, size],
  viewportExtent: (...size) => [11, size],
  mapMode: (mode) => [17, mode],
  transparent: () => [18, 1],
  textColor: (rgb) => [24, color(rgb)],
  moveTo: (...to) => [27, to],
  keepClip: () => [28],
  clipTo: (...box) => [30, box],
  save: () => [33],
  restore: () => [34, -1],
  world: (...matrix) => [35, floats(...matrix)],
  select: (index) => [37, index],
  stock: (index) => [37, 0x80000000 + index],
  pen: (index, width, rgb) => [38, index, 0, width, 0, color(rgb)],
  brush: (index, rgb) => [39, index, 0, color(rgb), 0],
  ellipse: (...box) => [42, box],
  rectangle: (...box) => [43, box],
  roundRectangle: (...numbers) => [44, numbers],
  pie: (...numbers) => [47, numbers],
  lineTo: (...to) => [54, to],
  arcTo: (...numbers) => [55, numbers],
  clockwise: () => [57, 2],
  beginPath: () => [59],
  endPath: () => [60],
  closeFigure: () => [61],
  layout: (flags) => [115, flags],
  paintPath: () => [63, BOUNDS],
  clipToPath: (mode) => [67, mode],
  plusHeader: (dual) => [70, 16, Buffer.from('EMF+'), words(0x4001, Number(dual)), 12, 0],
  clipToRegion: (mode, ...boxes) => [
    75,
    boxes.length && 32 + 16 * boxes.length,
    mode,
    32,
    1,
    boxes.length,
    0,
    BOUNDS,
    ...boxes,
  ],
  stretchDib: (dib, [x, y, ...size]) => [
    81,
    BOUNDS,
    x,
    y,
    0,
    0,
    dib.subarray(4, 12),
    placed(dib, 80),
    0,
    0xcc0020,
    size,
    dib,
  ],
  alphaBlend: (dib, target) => [
    114,
    BOUNDS,
    target,
    0x01ff0000,
    0,
    0,
    floats(1, 0, 0, 1, 0, 0),
    0,
    0,
    placed(dib, 108),
    dib.subarray(4, 12),
    dib,
  ],
  font: (index, height, name) => [82, index, -height, 0, 0, 0, 400, 0, 0, padded(wide(`${name}\0`), 64)],
  text(x, y, text, { steps = [], options = 0, mode = 1 } = {}) {
    const stepsAt = steps.length && 76 + padded(wide(text), 4).length;
    return [84, BOUNDS, mode, floats(1, 1), x, y, text.length, 76, options, BOUNDS, stepsAt, wide(text), steps];
  },
  polygon: points16(86),
  polyline: points16(87),
  curvesTo: points16(88),
  dashedPen: (index, width, rgb, ...dashes) => [
    95,
    index,
    BOUNDS,
    0x10207,
    width,
    0,
    color(rgb),
    0,
    dashes.length,
    dashes,
  ],
  shade: (x0, y0, x1, y1) => [
    118,
    BOUNDS,
    2,
    1,
    0,
    x0,
    y0,
    words(0xff00, 0, 0, 0),
    x1,
    y1,
    words(0, 0, 0xff00, 0),
    0,
    1,
    0,
  ],
};

/** The WMF records in which Windows keeps an EMF. */
export function emfComments(file) {
  const half = file.length / 2;
  return [file.subarray(0, half), file.subarray(half)].map((piece, i) => {
    const header = [Buffer.from('WMFC'), longs(1, 0x10000), words(0), longs(0, 2, half, half * (1 - i), file.length)];
    return [0x626, 15, 34 + half, Buffer.concat([...header, piece])];
  });
}

/** `streams` maps names to bytes. Those under 4,096 bytes go in small sectors, as they must. */
export function compoundFile(streams) {
  const [END, NONE] = [-2, -1];
  const [large, small] = [512, 64].map((size) => ({ size, table: [], parts: [] }));
  const store = ({ size, table, parts }, bytes) => {
    const [first, count] = [table.length, Math.ceil(bytes.length / size)];
    for (let i = 1; i <= count; i++) table.push(i < count ? first + i : END);
    parts.push(padded(bytes, size));
    return count ? first : END;
  };
  const entry = (name, type, right, child, first, length) =>
    Buffer.concat([
      padded(wide(`${name}\0`), 64),
      words(2 * name.length + 2, type),
      longs(NONE, right, child),
      Buffer.alloc(36),
      longs(first, length, 0),
    ]);
  const entries = Object.entries(streams).map(([name, bytes], i, { length }) =>
    entry(
      name,
      2,
      i + 1 < length ? i + 2 : NONE,
      NONE,
      store(bytes.length < 4096 ? small : large, bytes),
      bytes.length,
    ),
  );
  const root = entry('Root Entry', 5, NONE, 1, store(large, Buffer.concat(small.parts)), 64 * small.table.length);
  const [smallTable, directory] = [longs(small.table), Buffer.concat([root, ...entries])].map((bytes) =>
    store(large, bytes),
  );
  const counts = longs(0, 1, directory, 0, 4096, smallTable, 1, END, 0, large.table.length);
  const header = [
    Buffer.from('d0cf11e0a1b11ae1', 'hex'),
    Buffer.alloc(16),
    words(0x3e, 3, 0xfffe, 9, 6, 0, 0, 0),
    counts,
  ];
  return Buffer.concat([padded(Buffer.concat(header), 512), ...large.parts, padded(longs(large.table, -3), 512)]);
}

/** A cached picture's stream. */
export const presentation = (data, aspect = 1) =>
  Buffer.concat([longs(-1, 3, 4, aspect, -1, 2, 0, 1, 1, data.length), data]);
/** The CONTENTS stream of a pasted EMF. */
export const pastedEmf = (file) => Buffer.concat([longs(88), file.subarray(0, 88), file]);
export const bmpFile = (dib) =>
  Buffer.concat([Buffer.from('BM'), longs(14 + dib.length, 0, 14 + dib.length - dib.readUInt32LE(20)), dib]);

/** An entity's data. The corners run clockwise from the picture's top left. */
export function oleData(content, corners) {
  const places = Buffer.from(Float64Array.from(corners.flatMap(([x, y]) => [x, y, 0])).buffer);
  return Buffer.concat([padded(Buffer.concat([words(0x5580), places]), 128), content]);
}

export const frame = (x0, y0, x1, y1) => [
  [x0, y1],
  [x1, y1],
  [x1, y0],
  [x0, y0],
];

export function oleEntity(content, corners = frame(0, 0, 100, 70), ...more) {
  const data = oleData(content, corners);
  const chunks = data
    .toString('hex')
    .match(/.{1,254}/g)
    .map((chunk) => [310, chunk]);
  return [0, 'OLE2FRAME', more, point(10, corners[0]), point(11, corners[2]), 90, data.length, chunks, 1, 'OLE'];
}

/** An object that has cached one picture. */
export const cached = (data) => compoundFile({ '\x02OlePres000': presentation(data) });
