// Drawings that break naive designs, as files. Each takes a source of random numbers and gives the file's content.
import { encodePng } from '#src/devices/raster/png.js';

const SIDE = 1_000_000;
const repeated = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('');
const tags = (...items) => `${items.join('\n')}\n`;
const section = (name, content) => tags(0, 'SECTION', 2, name) + content + tags(0, 'ENDSEC');
const dxf = (entities, blocks = '') => section('BLOCKS', blocks) + section('ENTITIES', entities) + tags(0, 'EOF');
const dwf = (opcodes) =>
  `(DWF V00.55)(Background 255,255,255,255)(View 0,0 ${SIDE},${SIDE})(Color 0,0,0,255)${opcodes}(EndOfDWF)`;
const anywhere = (random) => Math.floor(random() * SIDE);

function coastline(count) {
  return repeated(count, (i) => {
    const angle = (2 * Math.PI * i) / count;
    let radius = 0.38;
    for (let octave = 0; octave < 9; octave++)
      radius += (0.05 * Math.sin(5 * 3 ** octave * angle + octave)) / 2.2 ** octave;
    return tags(10, SIDE * radius * Math.cos(angle), 20, SIDE * radius * Math.sin(angle));
  });
}

function scan(random) {
  const [width, height] = [9000, 7000];
  const pixels = new Int32Array(width * height).fill(-1);
  for (let mark = 0; mark < 200_000; mark++) {
    const [start, stride] = [Math.floor(random() * pixels.length), random() < 0.5 ? 1 : width];
    for (let step = 0; step < 60; step++) pixels.fill(0xff202020, start + step * stride, start + step * stride + 2);
  }
  const png = Buffer.from(encodePng({ width, height, data: new Uint8Array(pixels.buffer) }));
  return dwf(
    `(Group4PNGImage 'PNG' 1 ${width},${height} 0,0 ${SIDE},${Math.round((SIDE * height) / width)} (${png.length} ${png.toString('hex')}))`,
  );
}

export const HARD_CASES = {
  '20,000 long diagonals': (random) =>
    dwf(
      repeated(20_000, (i) =>
        i % 2
          ? `L 0,${anywhere(random)} ${SIDE},${anywhere(random)}`
          : `L ${anywhere(random)},0 ${anywhere(random)},${SIDE}`,
      ),
    ),

  'One polygon of a million vertices': () =>
    dxf(
      tags(0, 'HATCH', 62, 3, 2, 'SOLID', 70, 1, 91, 1, 92, 3, 72, 0, 73, 1, 93, 1e6) +
        coastline(1e6) +
        tags(97, 0, 75, 0, 76, 1),
    ),

  'A new pen for each of 500,000 lines': (random) =>
    dwf(
      repeated(500_000, () => {
        const [x, y] = [anywhere(random), anywhere(random)];
        const color = [0, 0, 0].map(() => Math.floor(random() * 220));
        return `(Color ${color},255)(LineWeight ${anywhere(random) % 150})L ${x},${y} ${x + (anywhere(random) % 2000)},${y + (anywhere(random) % 2000)}`;
      }),
    ),

  '100,000 labels': (random) =>
    dwf(
      `(Font (Name Arial)(Height 700))${repeated(100_000, (i) => `(Text ${anywhere(random)},${anywhere(random)} 'Room ${i}')`)}`,
    ),

  'A block of 60 shapes, inserted 100,000 times': (random) =>
    dxf(
      repeated(100_000, () =>
        tags(0, 'INSERT', 2, 'TREE', 10, anywhere(random), 20, anywhere(random), 50, 360 * random()),
      ),
      tags(0, 'BLOCK', 2, 'TREE', 10, 0, 20, 0) +
        repeated(30, (i) => {
          const [x, y] = [900 * Math.cos(i / 4.77), 900 * Math.sin(i / 4.77)];
          return tags(
            0,
            'LINE',
            62,
            34,
            10,
            x / 4,
            20,
            y / 4,
            11,
            x,
            21,
            y,
            0,
            'CIRCLE',
            62,
            94,
            10,
            x,
            20,
            y,
            40,
            120,
          );
        }) +
        tags(0, 'ENDBLK'),
    ),

  'A hatch of a billion dashes': () =>
    dxf(
      tags(0, 'HATCH', 2, 'BRICK', 70, 0, 91, 1, 92, 3, 72, 0, 73, 1, 93, 2000) +
        coastline(2000) +
        tags(97, 0, 75, 0, 76, 1, 52, 0, 41, 1, 77, 0, 78, 2) +
        tags(53, 0, 43, 0, 44, 0, 45, 0, 46, 15, 79, 0) +
        tags(53, 90, 43, 0, 44, 0, 45, 15, 46, 15, 79, 2, 49, 15, 49, -15),
    ),

  'A scan of 63 million pixels': scan,
};
