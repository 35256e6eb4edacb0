// Writes small DXF files. Tags are flat lists: a code, its value, the next code, and so on. Lists may nest.

export const point = (code, [x, y, z]) => [code, x, code + 10, y, z === undefined ? [] : [code + 20, z]];

export const line = (from, to, ...more) => [0, 'LINE', more, point(10, from), point(11, to)];
export const circle = (center, radius, ...more) => [0, 'CIRCLE', more, point(10, center), 40, radius];
export const arc = (center, radius, from, to, ...more) => [
  0,
  'ARC',
  more,
  point(10, center),
  40,
  radius,
  50,
  from,
  51,
  to,
];
export const text = (string, at, height, ...more) => [0, 'TEXT', more, point(10, at), 40, height, 1, string];
export const mtext = (string, at, height, ...more) => [0, 'MTEXT', more, point(10, at), 40, height, 1, string];
export const insert = (name, at, ...more) => [0, 'INSERT', more, 2, name, point(10, at)];
export const corners = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];

/** A filled rectangle. */
export const solid = (x0, y0, x1, y1, ...more) => [
  0,
  'SOLID',
  more,
  point(10, [x0, y0]),
  point(11, [x1, y0]),
  point(12, [x0, y1]),
  point(13, [x1, y1]),
];

/** A vertex is x, y, and then any tags of its own. */
export const polyline = (vertices, ...more) => [
  0,
  'LWPOLYLINE',
  more,
  90,
  vertices.length,
  vertices.map(([x, y, ...own]) => [10, x, 20, y, own]),
];

export const polygonLoop = (vertices) => [
  92,
  2,
  72,
  0,
  73,
  1,
  93,
  vertices.length,
  vertices.map((vertex) => point(10, vertex)),
  97,
  0,
];
export const edgeLoop = (...edges) => [92, 0, 93, edges.length, edges, 97, 0];
export const lineEdge = (from, to) => [72, 1, point(10, from), point(11, to)];

/** A pattern line is [angle, base, offset, dashes]. With no pattern the hatch is solid. */
export function hatch(loops, { pattern, islands = 0, before = [], after = [] } = {}) {
  const lines = pattern?.map(([angle, base, offset, dashes = []]) => [
    53,
    angle,
    43,
    base[0],
    44,
    base[1],
    45,
    offset[0],
    46,
    offset[1],
    79,
    dashes.length,
    dashes.map((dash) => [49, dash]),
  ]);
  const kind = pattern ? [2, 'LINES', 70, 0] : [2, 'SOLID', 70, 1];
  return [
    0,
    'HATCH',
    before,
    point(10, [0, 0, 0]),
    kind,
    91,
    loops.length,
    loops,
    75,
    islands,
    lines ? [78, lines.length, lines] : [],
    98,
    0,
    after,
  ];
}

/** Of `size` at `center` on the paper, showing `viewHeight` of the model round `viewCenter`. */
export const viewport = (center, size, viewCenter, viewHeight, ...more) => [
  0,
  'VIEWPORT',
  more,
  point(10, center),
  40,
  size[0],
  41,
  size[1],
  68,
  2,
  69,
  2,
  point(12, viewCenter),
  45,
  viewHeight,
];

export const layer = (name, color = 7, ...more) => [0, 'LAYER', 2, name, 62, color, more];
export const linetype = (name, ...elements) => [
  0,
  'LTYPE',
  2,
  name,
  73,
  elements.length,
  elements.map((element) => [49, element]),
];
export const block = (name, entities, ...more) => [0, 'BLOCK', 2, name, more, entities, 0, 'ENDBLK'];
export const blockRecord = (name, handle) => [0, 'BLOCK_RECORD', 5, handle, 2, name];

/** On A4 paper lying on its side, with no margins unless `plot` gives other settings. */
export const layout = (name, order, record, ...plot) => [
  0,
  'LAYOUT',
  100,
  'AcDbPlotSettings',
  plot,
  44,
  297,
  45,
  210,
  72,
  1,
  100,
  'AcDbLayout',
  1,
  name,
  71,
  order,
  330,
  record,
];

export function tagsOf({ header, tables, blocks, entities = [], objects }) {
  const section = (name, content) => (content ? [0, 'SECTION', 2, name, content, 0, 'ENDSEC'] : []);
  const sections = [
    section('HEADER', header),
    section('TABLES', tables),
    section('BLOCKS', blocks),
    section('ENTITIES', entities),
    section('OBJECTS', objects),
  ];
  return [sections, 0, 'EOF'].flat(Infinity);
}

export const dxfText = (parts) => `${tagsOf(parts).join('\n')}\n`;
export const dxf = (parts) => Buffer.from(dxfText(parts));

/** Up to R12, codes are one byte. */
export function binaryDxf(parts, { wideCodes = true } = {}) {
  const tags = tagsOf(parts);
  const chunks = [Buffer.from('AutoCAD Binary DXF\r\n\x1a\0', 'latin1')];
  const bytesOf = (array) => Buffer.from(array.buffer);
  for (let i = 0; i < tags.length; i += 2) {
    const [code, value] = tags.slice(i, i + 2);
    const within = (...ranges) => ranges.some(([first, last]) => code >= first && code <= last);
    if (!wideCodes) chunks.push(Buffer.of(Math.min(code, 255)));
    if (wideCodes || code >= 255) chunks.push(bytesOf(Uint16Array.of(code)));
    if (within([310, 319])) chunks.push(Buffer.of(value.length / 2), Buffer.from(value, 'hex'));
    else if (typeof value === 'string') chunks.push(Buffer.from(`${value}\0`));
    else if (within([60, 79], [170, 179], [270, 289], [370, 389], [1060, 1070]))
      chunks.push(bytesOf(Int16Array.of(value)));
    else if (within([90, 99], [420, 459], [1071, 1071])) chunks.push(bytesOf(Int32Array.of(value)));
    else if (within([290, 299])) chunks.push(Buffer.of(value));
    else chunks.push(bytesOf(Float64Array.of(value)));
  }
  return Buffer.concat(chunks);
}

/** A proxy entity. A command is its number, then buffers. */
export function proxy(...commands) {
  const body = Buffer.concat(
    commands.flatMap(([command, ...operands]) => [integers(8 + Buffer.concat(operands).length, command), ...operands]),
  );
  const hex = Buffer.concat([integers(8 + body.length, commands.length), body]).toString('hex');
  return [0, 'ACAD_PROXY_ENTITY', 92, hex.length / 2, hex.match(/.{1,254}/g).map((chunk) => [310, chunk])];
}

export const integers = (...values) => Buffer.from(Int32Array.from(values).buffer);
export const doubles = (...values) => Buffer.from(Float64Array.from(values).buffer);
