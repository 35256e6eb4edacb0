// A synthetic drawing's formats: each writer takes the same lines, fills, arcs and labels.
import { closeSync, mkdirSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';

function output(folder, name) {
  const fd = openSync(join(folder, name), 'w');
  let pending = [];
  const flush = () => {
    writeSync(fd, Buffer.concat(pending));
    pending = [];
  };
  return {
    put(data) {
      if (pending.push(Buffer.from(data)) > 20000) flush();
    },
    close() {
      flush();
      closeSync(fd);
    },
  };
}

function arcPoints(x, y, radius, from, to) {
  const steps = Math.round((to - from) / 15);
  return Array.from({ length: steps + 1 }, (_, i) => {
    const angle = ((from + ((to - from) * i) / steps) * Math.PI) / 180;
    return [Math.round(x + radius * Math.cos(angle)), Math.round(y + radius * Math.sin(angle))];
  });
}

function dwfWriter(folder, { name, size, layers, labelHeight }) {
  const out = output(folder, `${name}.dwf`);
  const int32 = (...values) => Buffer.from(Int32Array.from(values).buffer);
  const int16 = (...values) => Buffer.from(Int16Array.from(values).buffer);
  const layerNames = Object.keys(layers);
  let at = [0, 0],
    current,
    filling = false;
  function relative(points) {
    const deltas = [];
    for (const point of points) {
      deltas.push(point[0] - at[0], point[1] - at[1]);
      at = point;
    }
    return deltas;
  }
  function pen(layer, fill) {
    if (fill !== filling) out.put(fill ? 'F' : 'f');
    filling = fill;
    if (layer === current) return;
    const {
      rgb: [r, g, b],
      weight,
    } = layers[(current = layer)];
    out.put([0xac, layerNames.indexOf(layer) + 1, 0x03, r, g, b, 255, 0x17, ...int32(weight)]);
  }
  function pointSet(points) {
    const deltas = relative(points);
    const short = deltas.every((d) => Math.abs(d) < 32768);
    out.put([short ? 0x10 : 0x70, ...(points.length < 256 ? [points.length] : [0, ...int16(points.length - 256)])]);
    out.put(new (short ? Int16Array : Int32Array)(deltas).buffer);
  }
  out.put(`(DWF V00.55)(Background 255,255,255,255)(View 0,0 ${size},${size})`);
  layerNames.forEach((name, i) => out.put(`(Layer ${i + 1} ${name})`));
  out.put(`(Font (Name Arial)(Height ${labelHeight}))`);
  return {
    line(layer, points) {
      pen(layer, false);
      pointSet(points);
    },
    fill(layer, points) {
      pen(layer, true);
      pointSet(points);
    },
    arc(layer, x, y, radius, from, to) {
      pen(layer, false);
      const turns = (degrees) => Math.round((degrees / 360) * 65536);
      if (to - from === 360) out.put([0x72, ...int32(...relative([[x, y]]), radius)]);
      else out.put([0x92, ...int32(...relative([[x, y]]), radius), ...int16(turns(from), turns(to))]);
    },
    label(layer, x, y, text) {
      pen(layer, false);
      out.put([0x78, ...int32(...relative([[x, y]]))]);
      out.put(`'${text}'`);
    },
    close() {
      out.put('(EndOfDWF)');
      out.close();
    },
  };
}

function dxfWriter(folder, { name, layers, labelHeight }) {
  const out = output(folder, `${name}.dxf`);
  const tags = (...items) => out.put(`${items.join('\n')}\n`);
  tags(
    0,
    'SECTION',
    2,
    'HEADER',
    9,
    '$ACADVER',
    1,
    'AC1009',
    0,
    'ENDSEC',
    0,
    'SECTION',
    2,
    'TABLES',
    0,
    'TABLE',
    2,
    'LAYER',
  );
  for (const name of Object.keys(layers)) tags(0, 'LAYER', 2, name, 70, 0, 62, layers[name].aci, 6, 'CONTINUOUS');
  tags(0, 'ENDTAB', 0, 'ENDSEC', 0, 'SECTION', 2, 'ENTITIES');
  return {
    line(layer, points) {
      const [a, b] = points,
        { weight } = layers[layer];
      if (points.length === 2 && !weight) return tags(0, 'LINE', 8, layer, 10, a[0], 20, a[1], 11, b[0], 21, b[1]);
      tags(0, 'POLYLINE', 8, layer, 66, 1, 40, weight, 41, weight);
      for (const [x, y] of points) tags(0, 'VERTEX', 8, layer, 10, x, 20, y);
      tags(0, 'SEQEND');
    },
    fill(layer, [a, b, c, d]) {
      tags(0, 'SOLID', 8, layer, 10, a[0], 20, a[1], 11, b[0], 21, b[1], 12, d[0], 22, d[1], 13, c[0], 23, c[1]);
    },
    arc(layer, x, y, radius, from, to) {
      if (to - from === 360) tags(0, 'CIRCLE', 8, layer, 10, x, 20, y, 40, radius);
      else tags(0, 'ARC', 8, layer, 10, x, 20, y, 40, radius, 50, from, 51, to);
    },
    label(layer, x, y, text) {
      tags(0, 'TEXT', 8, layer, 10, x, 20, y, 40, labelHeight, 1, text);
    },
    close() {
      tags(0, 'ENDSEC', 0, 'EOF');
      out.close();
    },
  };
}

function wktWriter(folder) {
  const [lines, fills, labels] = ['lines', 'fills', 'labels'].map((name) => output(folder, `${name}.csv`));
  for (const out of [lines, fills, labels]) out.put('WKT,name\n');
  const list = (points) => points.map((p) => p.join(' ')).join(',');
  const line = (layer, points) => lines.put(`"LINESTRING(${list(points)})",${layer}\n`);
  return {
    line,
    fill(layer, points) {
      fills.put(`"POLYGON((${list([...points, points[0]])}))",${layer}\n`);
    },
    arc(layer, ...arc) {
      line(layer, arcPoints(...arc));
    },
    label(_layer, x, y, text) {
      labels.put(`"POINT(${x} ${y})",${text}\n`);
    },
    close() {
      for (const out of [lines, fills, labels]) out.close();
    },
  };
}

function pdfWriter(folder, { name, size, layers, labelHeight }) {
  const page = 1024,
    scale = page / size;
  const content = [`${scale.toFixed(12)} 0 0 ${scale.toFixed(12)} 0 0 cm`];
  let current;
  function paint(layer, path) {
    const { rgb, weight } = layers[layer],
      color = rgb.map((v) => (v / 255).toFixed(2)).join(' ');
    if (layer !== current) content.push(`${color} RG ${color} rg ${weight} w`);
    current = layer;
    content.push(path);
  }
  const trace = (points) => points.map(([x, y], i) => `${x} ${y} ${i ? 'l' : 'm'}`).join(' ');
  return {
    line(layer, points) {
      paint(layer, `${trace(points)} S`);
    },
    fill(layer, points) {
      paint(layer, `${trace(points)} f`);
    },
    arc(layer, ...arc) {
      paint(layer, `${trace(arcPoints(...arc))} S`);
    },
    label(layer, x, y, text) {
      paint(layer, `BT /F ${labelHeight} Tf ${x} ${y} Td (${text}) Tj ET`);
    },
    close() {
      const out = output(folder, `${name}.pdf`);
      let length = 0;
      const put = (text) => {
        out.put(text);
        length += text.length;
      };
      put('%PDF-1.4\n');
      const font = '<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>';
      const streamLength = content.reduce((sum, line) => sum + line.length + 1, 0);
      const objects = [
        ['<</Type/Catalog/Pages 2 0 R>>'],
        ['<</Type/Pages/Kids[3 0 R]/Count 1>>'],
        [`<</Type/Page/Parent 2 0 R/MediaBox[0 0 ${page} ${page}]/Contents 4 0 R/Resources<</Font${font}>>>>`],
        [`<</Length ${streamLength}>>stream`].concat(content, 'endstream'),
      ];
      const offsets = objects.map((lines, i) => {
        const offset = length;
        put(`${i + 1} 0 obj\n`);
        for (const line of lines) put(`${line}\n`);
        put('endobj\n');
        return `${String(offset).padStart(10, '0')} 00000 n \n`;
      });
      out.put(
        `xref\n0 5\n0000000000 65535 f \n${offsets.join('')}trailer<</Size 5/Root 1 0 R>>\nstartxref\n${length}\n%%EOF\n`,
      );
      out.close();
    },
  };
}

/** `wkt` is lines.csv, fills.csv and labels.csv, for GIS renderers. */
const WRITERS = { dwf: dwfWriter, dxf: dxfWriter, pdf: pdfWriter, wkt: wktWriter };

/** `draw(kind, layer, …)` goes to each format. `finish` writes facts.json for the peers, and gives the same. */
export function startDrawing(folder, facts, formats) {
  mkdirSync(folder, { recursive: true });
  const writers = (formats ?? Object.keys(WRITERS)).map((format) => WRITERS[format](folder, facts));
  const counts = { line: 0, fill: 0, arc: 0, label: 0 };
  return {
    draw(kind, ...args) {
      counts[kind]++;
      for (const writer of writers) writer[kind](...args);
    },
    finish() {
      for (const writer of writers) writer.close();
      writeFileSync(join(folder, 'facts.json'), JSON.stringify(facts));
      return { ...facts, counts };
    },
  };
}
