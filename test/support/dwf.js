// Writes W2D streams and DWF packages. A part is text (a byte a character), a byte, a Buffer or an array of parts.
import { deflateSync } from 'node:zlib';
import { zip } from './zip.js';

export function bytes(...parts) {
  const bufferOf = (part) => (typeof part === 'number' ? Buffer.of(part) : Buffer.from(part, 'latin1'));
  return Buffer.concat(parts.flat(Infinity).map(bufferOf));
}

export const i16 = (...values) => Buffer.from(Int16Array.from(values).buffer);
export const i32 = (...values) => Buffer.from(Int32Array.from(values).buffer);
export const count = (value) => (value < 256 ? [value] : [0, i16(value - 256)]);
export const unicode = (text) => ['{', i32(text.length), Buffer.from(text, 'utf16le'), '}'];
export const hexBlock = (data) => `(${data.length} ${Buffer.from(data).toString('hex')})`;

/** An extended binary opcode. */
export function record(code, ...payload) {
  const body = bytes(payload);
  return ['{', i32(body.length + 3), i16(code), body, '}'];
}

/** Its corners are steps from the current point. */
export function image(code, columns, rows, corners, data, colorMap = []) {
  const map = colorMap.length > 0 ? [colorMap.length, colorMap] : [];
  return record(code, i16(columns, rows), i32(...corners, 1), map, i32(bytes(data).length), data);
}

export const zlibBlock = (parts, options) => ['{', i32(0), i16(0x11), deflateSync(bytes(parts), options), '}'];
/** Takes LZ steps that are already encoded. */
export const lzBlock = (...steps) => ['{', i32(0), i16(0x10), steps, 0, '}'];
/** LZ steps that hold the parts as they are. */
export const lzLiterals = (...parts) => [...bytes(parts)].map((byte) => [1, byte]);

export const stream = (version, ...parts) =>
  bytes(`(${version < '06' ? 'DWF' : 'W2D'} V${version})`, parts, '(EndOfDWF)');

/** Black on white, viewing 0,0 to 100,100. */
export const drawing = (...parts) =>
  stream('06.01', '(Background 255,255,255,255)(View 0,0 100,100)(Color 0,0,0,255)', parts);

export const transformOf = (a, b, c, d, e, f) => `${a} ${b} 0 0 ${c} ${d} 0 0 0 0 1 0 ${e} ${f} 0 1`;

const attributes = (values) =>
  Object.entries(values)
    .map(([name, value]) => ` ${name}="${value}"`)
    .join('');

/**
 * Each sheet is `{ title, type, plotOrder, paper, resources }`, and each resource its attributes and its `content`.
 * `edit` may change the members before they are packed; the other options are those of `zip`.
 */
export function dwfPackage(sheets, { edit, ...zipOptions } = {}) {
  const members = {};
  const sections = sheets.map(({ title = 'Sheet', type = 'ePlot', plotOrder = 1, paper, resources = [] }, index) => {
    const name = `section${index}`;
    const listed = resources.map(({ content, ...rest }, i) => {
      members[`${name}\\${i}`] = content;
      return `<p:Resource${attributes({ role: '2d streaming graphics', href: `${name}\\${i}`, ...rest })}/>`;
    });
    members[`${name}\\descriptor.xml`] = `<p:Page xmlns:p="DWF-ePlot:1.2"${attributes({ name: title, plotOrder })}>
      <p:Paper${attributes({ units: 'mm', width: 100, height: 100, ...paper })}/>
      <p:Resources>${listed.join('')}</p:Resources></p:Page>`;
    return `<p:Section${attributes({ type: `com.autodesk.dwf.${type}`, name, title })}><p:Toc>${listed.join('')}
      <p:Resource p:role="descriptor" p:href="${name}\\descriptor.xml"/></p:Toc></p:Section>`;
  });
  members['manifest.xml'] =
    `<p:Manifest xmlns:p="DWF-Manifest:6.0"><p:Sections>${sections.join('')}</p:Sections></p:Manifest>`;
  edit?.(members);
  return bytes('(DWF V06.00)', zip(members, { base: 12, ...zipOptions }));
}

/** A little-endian TIFF of one strip. `tags` are by number, each a value or an array. */
export function tiff(width, height, data, tags = {}) {
  const all = Object.entries({ 256: width, 257: height, 273: 8, 279: data.length, ...tags });
  const pool = [];
  const entries = all.map(([tag, value]) => {
    if (!Array.isArray(value)) return [i16(tag, 4), i32(1, value)];
    const at = 8 + data.length + bytes(pool).length;
    pool.push(i32(...value));
    return [i16(tag, 4), i32(value.length, at)];
  });
  return bytes('II*\0', i32(8 + data.length + bytes(pool).length), data, pool, i16(all.length), entries, i32(0));
}
