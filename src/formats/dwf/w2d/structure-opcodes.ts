import { IDENTITY, type Matrix } from '../../../geometry/matrix.js';
import { MM_PER_INCH } from '../../../geometry/units.js';
import type { Link } from '../../../scene/style.js';
import { OPEN, checkLimit, type Cursor } from './cursor.js';
import { IGNORING_HANDLER } from './handler.js';
import type { Contours, Units } from './rendition.js';
import { binaryContours, textContours } from './shapes.js';
import type { Macro, Stream } from './stream.js';

const FIRST_INDEXED_URL_REVISION = 37;
/** Before it, AutoCAD mixes inches into the figures of metric paper. */
const FIRST_METRIC_PLOT_REVISION = 50;
/** Of one object. They are stored again with each style that carries them. */
export const MAX_LINKS = 256;
/** The toolkit's numbers for the attributes that are known to carry links. */
const LINKED_ATTRIBUTES: Readonly<Record<number, string>> = { 5: 'color', 28: 'layer', 45: 'node', 66: 'viewport' };

const INDEX_THEN_LINK = /^\d+\s*\(\s*[^\s\d]/;
/** A count and a point, or a binary contour set, where the name would be. */
// eslint-disable-next-line no-control-regex
const BOUNDARY = /^(\d+\s+[-+]?\d+\s*,|\(|\x0b)/;

export function readLayer(stream: Stream): void {
  const { input, defined } = stream;
  const number = input.int();
  const name = input.hasMore ? stream.string() : '';
  if (name !== '') {
    const layer = defined.layersByName.get(name) ?? { name, index: defined.layersByName.size + 1 };
    defined.layersByName.set(name, layer);
    defined.layers.set(number, layer);
    stream.handler.fact({ kind: 'layer', name });
  }
  stream.selectLayer(number);
}

export function readLinks(stream: Stream): Link[] {
  const { input, defined } = stream;
  const links: (Link | undefined)[] = [];
  const define = (url: string, label: string): Link => {
    const link = { url, label };
    stream.handler.fact({ kind: 'link', link });
    return link;
  };
  while (input.hasMore) {
    // The specification puts the index before the parentheses, and writers put it inside.
    const outerIndex = input.startsWith(INDEX_THEN_LINK) ? input.int() : undefined;
    if (input.accept(OPEN)) {
      const index = outerIndex ?? (input.atNumber ? input.int() : -1);
      if (input.hasMore) defined.links.set(index, define(stream.string(), input.hasMore ? stream.string() : ''));
      links.push(defined.links.get(index));
      input.skipToClose();
    } else if (stream.revision >= FIRST_INDEXED_URL_REVISION && input.atNumber) {
      links.push(defined.links.get(input.int()));
    } else {
      links.push(define(stream.string(), ''));
    }
    checkLimit(links.length, MAX_LINKS, 'links on one object');
  }
  return links.filter((link): link is Link => link !== undefined && link.url !== '');
}

export function readAttributeLinks(stream: Stream): void {
  const { input } = stream;
  let kind: string | undefined;
  // Autodesk's own example leaves the attribute's number out.
  if (input.accept('<'.charCodeAt(0))) {
    kind = LINKED_ATTRIBUTES[input.int()];
    input.expect('>'.charCodeAt(0));
  }
  stream.waitingLinks = { kind, links: readLinks(stream) };
  stream.hasAttributeLinks = true;
}

/** A viewport's boundary may be one of these single-byte opcodes, nested in it. */
const [CONTOURS_16, CONTOURS_32] = [0x0b, 0x6b];

export function readViewport(stream: Stream): void {
  const { input, defined } = stream;
  const name = input.hasMore && !input.startsWith(BOUNDARY) ? stream.string() : '';
  let boundary: Contours | undefined;
  if (input.atNumber) boundary = textContours(stream, 1);
  else if (input.accept(CONTOURS_16)) boundary = binaryContours(stream, false);
  else if (input.accept(CONTOURS_32)) boundary = binaryContours(stream, true);
  input.options((option) => {
    if (option === 'Contour') boundary = textContours(stream);
    else if (option === 'Units') defined.viewportUnits = readUnits(stream);
  });
  if (boundary?.points.length === 0) boundary = undefined;
  if (boundary) stream.handler.fact({ kind: 'viewport', boundary, units: defined.viewportUnits });
  if (boundary && name !== '') defined.viewports.set(name, boundary);
  // Named again with no boundary, it is the earlier one.
  stream.changeLook('viewport', { viewport: boundary ?? defined.viewports.get(name) });
}

export function readUnits(stream: Stream): Units {
  const name = stream.input.peek() === OPEN ? '' : stream.string();
  return { name, toLogical: stream.input.hasMore ? readMatrix(stream.input, 4) : IDENTITY };
}

function readMatrix(input: Cursor, size: number): Matrix {
  input.expect(OPEN);
  const rows = Array.from({ length: size }, () => {
    input.expect(OPEN);
    const row = [input.real(), input.real()];
    input.skipToClose();
    return row;
  });
  input.skipToClose();
  return [rows[0][0], rows[0][1], rows[1][0], rows[1][1], rows[size - 1][0], rows[size - 1][1]];
}

/** Its fields vary with the revision, and only the unit and the matrix are of use. */
export function readPlotInfo(stream: Stream): void {
  const { input } = stream;
  let millimetres = 1;
  while (input.hasMore && input.peek() !== OPEN) if (input.word() === 'in') millimetres = MM_PER_INCH;
  if (!input.hasMore || (millimetres === 1 && stream.revision < FIRST_METRIC_PLOT_REVISION)) return;
  const [a, b] = readMatrix(input, 3);
  const unitsPerMm = 1 / (Math.hypot(a, b) * millimetres);
  if (unitsPerMm > 0 && unitsPerMm < Infinity) stream.handler.fact({ kind: 'plot-scale', unitsPerMm });
}

/** The body may hold binary opcodes, so it is decoded to find its end, with nobody listening. */
export function openMacro(stream: Stream, isGlyph: boolean): void {
  const { input, handler, rendition } = stream;
  const index = input.int();
  const origin = isGlyph ? input.ints(2) : undefined;
  const units = input.nextInt();
  input.expect(OPEN);
  const macro: Macro = { units, origin, bytes: input.bytes, at: input.at, x: stream.x, y: stream.y, length: 0 };
  stream.handler = IGNORING_HANDLER;
  stream.rendition = { ...rendition };
  stream.openGroup(() => {
    macro.length = stream.input === input ? input.at - macro.at : input.bytes.length;
    stream.defined.macros.set(index, macro);
    stream.handler = handler;
    stream.rendition = rendition;
    stream.input.skipToClose();
  });
}

export function openOverpost(stream: Stream): void {
  const { input, handler } = stream;
  const [accept, draws] = [input.word(), input.word()];
  input.peek();
  input.name();
  input.expect(OPEN);
  if (draws !== 'false' && accept !== 'all')
    handler.fact({ kind: 'unsupported', message: 'Map labels are drawn without a test for collisions' });
  handler.fact({ kind: 'overpost', draw: draws === 'false' ? 'none' : accept === 'firstfit' ? 'first' : 'all' });
  stream.openGroup(() => {
    handler.fact({ kind: 'overpost-end' });
    stream.input.skipToClose();
  });
}
