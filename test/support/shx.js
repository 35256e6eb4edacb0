// Compiles SHX files. A shape is [number, name, bytes], with no closing zero; negative bytes wrap.
const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);

export function shxFile(kind, shapes, leadBytes = [0xa1, 0xfe]) {
  const header = Buffer.from(`AutoCAD-86 ${kind} 1.0\r\n\x1a`, 'latin1');
  const bodies = shapes.map(([, name, bytes]) => Buffer.from([...Buffer.from(name), 0, ...bytes, 0]));
  const entries = shapes.map(([number], i) => words(number, bodies[i].length));
  if (kind === 'unifont') {
    return Buffer.concat([header, words(shapes.length), ...entries.flatMap((entry, i) => [entry, bodies[i]])]);
  }
  if (kind === 'shapes') {
    const range = words(shapes[0][0], shapes.at(-1)[0], shapes.length);
    return Buffer.concat([header, range, ...entries, ...bodies, Buffer.from('EOF')]);
  }
  const ranges = words(8, shapes.length, leadBytes.length / 2, ...leadBytes);
  let offset = header.length + ranges.length + 8 * shapes.length;
  const index = entries.flatMap((entry, i) => [entry, words((offset += bodies[i].length) - bodies[i].length, 0)]);
  return Buffer.concat([header, ranges, ...index, ...bodies]);
}
