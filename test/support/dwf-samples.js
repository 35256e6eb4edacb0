// Small files that between them use every kind of opcode, resource and image.
import { createCanvas } from '@napi-rs/canvas';
import { crc32, deflateSync } from 'node:zlib';
import { bytes, drawing, hexBlock, i16, i32, image, lzBlock, lzLiterals, record } from './dwf.js';
import { stream, tiff, transformOf, unicode, zlibBlock } from './dwf.js';

/** From a string of 0 and 1, highest bit first. */
export const packBits = (bits) =>
  Buffer.from(
    bits
      .replaceAll(' ', '')
      .match(/.{1,8}/g)
      .map((byte) => parseInt(byte.padEnd(8, '0'), 2)),
  );

/** Red on the left and blue on the right, 16 × 8. */
export function twoColorImage(format) {
  const canvas = createCanvas(16, 8);
  const context = canvas.getContext('2d');
  for (const [i, color] of ['#f00', '#00f'].entries()) {
    context.fillStyle = color;
    context.fillRect(8 * i, 0, 8, 8);
  }
  return canvas.encodeSync(format);
}

/** `rows` each start with their filter. */
export function png(width, height, bits, colorType, rows, chunks = {}) {
  const big = (value) => i32(value).reverse();
  const all = {
    IHDR: [big(width), big(height), bits, colorType, 0, 0, 0],
    ...chunks,
    IDAT: deflateSync(bytes(rows)),
    IEND: [],
  };
  const parts = Object.entries(all).map(([type, data]) => [
    big(bytes(data).length),
    type,
    data,
    big(crc32(bytes(type, data))),
  ]);
  return bytes('\x89PNG\r\n\x1a\n', parts);
}

/** Two rows of 8: three white, two black, three white; then the same one to the right. */
export const GROUP4_TIFF = tiff(8, 2, packBits('001 1000 11 1  011 011 1'), { 259: 4 });

export const imageFiles = () => [
  ...['png', 'jpeg', 'webp'].map(twoColorImage),
  png(9, 2, 1, 3, [0, 0xaa, 0x80, 2, 0x55, 0], { PLTE: [255, 0, 0, 0, 0, 255], tRNS: [0] }),
  GROUP4_TIFF,
  tiff(4, 1, packBits('100000000 000000111 100000010 000001001 100000001'), { 258: 8, 259: 5, 262: 1, 317: 2 }),
  tiff(2, 1, bytes(254, 9, 2, 1, 2, 3), { 258: [8, 8, 8], 259: 32773, 262: 2, 277: 3 }),
];

const ASCII = `(NamedView 0,0 50,50 'Corner')(Units mm ((2 0 0 0)(0 2 0 0)(0 0 1 0)(5 5 0 1)))(Layer 1 Walls)
  (PlotInfo show 0 mm 297 210 5 5 290 200 ((0.5 0 0)(0 0.5 0)(0 0 1)))(InkedArea 0,0 100,0 100,100 0,100)
  (LineWeight 3)(LineStyle (LineJoin round)(LineEndCap diamond)(LinePatternScale 12.5)(AdaptPatterns true))
  (DashPattern 100 4,2,0,2) P 3 5,5 50,90 95,5 (LinePattern ISO_Dash)(DashPattern -1)(Circle 50,50 20 0,40000)
  (URL (0 https://example.com 'A label'))(Viewport v (Contour 1 3 0,0 100,0 50,100)) F (FillPattern Diamonds)
  (Ellipse 50,50 30,10 100,30000 5000)(UserHatchPattern 1 8,8 1 (0 0 0.5 6 1 2 3 2)) T 4 0,0 20,0 0,20 20,20
  (UserFillPattern 2 8,2 (FillPatternScale 2) (2 F00F))(Contour 2 3 3 0,0 90,0 0,90 5,5 20,5 5,20)(Viewport)(URL)
  (Gouraud 3 0,0 255,0,0,255 50,0 0,255,0,255 0,50 0,0,255,9)(GourLine 2 0,0 1,2,3,255 9,9 200,0,0,255) f
  (Font (Name Arial)(Height 12)(Rotation 900)(Style bold underlined)(Oblique 3000)(Spacing 1200))(TextHAlign Center)
  (ContrastColor 255,255,0,255)(TextBackground Ghosted 1)(Text 20,20 'One' (Overscore (2 0,1))(Bounds 0,0 40,0 40,9 0,9))
  v (Text 5,5 '{\\\\LTwo}') V L 5,5 9,9 (Macro 1 10 (R 0,0 5 L 0,0 5,5))(Macro 2 10 (G 1 S 5 M 2 0,0 3,3))
  G 2 S 20 M 2 30,30 60,60 S -900 M 1 9,9 (Overpost FirstFit True True (L 0,0 9,9 L 1,1 8,8))(LinesOverwrite merge)
  (Image 'mapped' 1 2,1 0,0 30,30 (ColorMap 3 1,2,3,255 4,5,6,255 7,8,9,9) ${hexBlock([0, 2])})`;

const BINARY = [
  [
    record(1, 2, [255, 0, 0, 255], [0, 0, 255, 255]),
    'c',
    1,
    0x17,
    i32(2),
    0xcc,
    3,
    0x10,
    3,
    i16(5, 5, 40, 80, 40, -80),
  ],
  [
    'O',
    i32(50, 50),
    0x92,
    i32(0, 0, 20),
    i16(0, 9000),
    'Fe',
    i32(0, 0, 20, 9),
    i16(0, 0, 900),
    0x14,
    3,
    i16(0, 0, 9, 0, 0, 9),
  ],
  [
    0x0b,
    1,
    3,
    i16(-20, -20, 9, 0, 0, 9),
    0x07,
    3,
    [0, 1, 2].map((i) => [i16(9 * i, 9 - 9 * i), 80 * i, 0, 0, 255]),
    'f',
  ],
  [0x06, i16(0x21), unicode('Arial'), i32(9), 'x', i32(1, 1), "'Hi'", 0x18, i32(0, 0), unicode('Ωx'), 2, 1, 1],
  [
    i32(0, -2, 20, 0, 0, 9, -20, 0),
    1,
    record(0x17e, i16(1, 8, 1), i32(65536, 1), 0xf0),
    'b',
    1,
    i32(0, 0, 5, 9, 5, -9, 5, 0),
  ],
  [image(6, 1, 2, [-9, -9, 9, 9], [1, 2, 3, 4, 5, 6]), image(3, 2, 1, [0, 0, 9, 9], [0b1001], [i32(-1), i32(-256)])],
];

export const streams = () => [
  drawing(ASCII),
  drawing(BINARY),
  stream('00.55', zlibBlock(['G 3 S 9 M 1 5,5', BINARY.slice(0, 3)]), record(0x160, i32(0))),
  stream('00.30', lzBlock(lzLiterals('L 0,0 9,9 '), [0x70, i16(9)]), 0x18, i16(0), i32(9, 1, 1), 1, i16(65)),
];

export const sampleSheets = () => [
  {
    title: 'Plan',
    paper: { clip: '5 5 95 95', color: '250 250 240' },
    resources: [
      { content: drawing(BINARY.slice(0, 3)), transform: transformOf(0, 1, -1, 0, 100, 0), clip: '0 0 80 80' },
      { content: GROUP4_TIFF, role: 'raster overlay', transform: transformOf(5, 0, 0, 5, 9, 9), zOrder: -1 },
      { content: drawing('L 0,0 9,9'), role: '2d vector markup' },
    ],
  },
];
