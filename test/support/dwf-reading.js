import { readFileSync } from 'node:fs';
import { renderPixels } from '#src/devices/raster/picture.js';
import { decode } from '#src/formats/dwf/w2d/decode.js';
import { Expander } from '#src/formats/dwf/w2d/expander.js';
import { Stream } from '#src/formats/dwf/w2d/stream.js';
import { transformPoint } from '#src/geometry/matrix.js';
import { windowFrame } from '#src/view/frame.js';
import { corpusScene, w2dPreloadPath } from './corpus.js';
import { pixelAt } from './pixels.js';
import { sharedPath } from './shared.js';

export const corpusFile = (path) => readFileSync(sharedPath('corpus', 'dwf', path));
export const expectedFacts = () => JSON.parse(corpusFile('expected.json'));
export const openCorpus = (path) => corpusScene('dwf', path);

/** A picture that can be asked about points of the sheet. */
export function pictureOf(scene, { sheet = 0, width = 400, height = width, ...options } = {}) {
  const frame = windowFrame(scene.sheets[sheet], options, width, height);
  const { data } = renderPixels(scene, sheet, options, frame);
  const picture = { width, height, data: Uint8Array.from(data) };
  const at = (x, y) => pixelAt(picture, ...transformPoint(frame.matrix, x, y)).slice(0, 3);
  /** The colour at each pixel of a line. */
  const along = (x0, y0, x1, y1) => {
    const steps = Math.round(Math.hypot((x1 - x0) * frame.matrix[0], (y1 - y0) * frame.matrix[3]));
    return Array.from({ length: steps }, (_, i) => at(x0 + ((x1 - x0) * i) / steps, y0 + ((y1 - y0) * i) / steps));
  };
  /** The box of the pixels that pass the test, within a box. Undefined if none does. */
  const inkBox = ([minX, minY, maxX, maxY], test = isDark) => {
    const step = 1 / frame.matrix[0];
    let box;
    for (let y = minY + step / 2; y < maxY; y += step) {
      for (let x = minX + step / 2; x < maxX; x += step) {
        if (!test(at(x, y))) continue;
        box = box ? [Math.min(box[0], x), box[1], Math.max(box[2], x), y] : [x, y, x, y];
      }
    }
    return box;
  };
  return { ...picture, at, along, inkBox };
}

export const isDark = (color) => Math.max(...color) < 170;
export const isInk = (color) => Math.min(...color) < 215;

/** Decodes a stream and sums it up, in the terms of the corpus's expected.json. */
export async function tallyStream(bytes) {
  const stream = Stream.open(bytes, new Expander(bytes.length, w2dPreloadPath));
  const tally = { counts: {}, invisibleDrawables: 0, vertices: 0, vertexSum: [0, 0], texts: [], images: [], facts: [] };
  const add = (kind, { visible }, points = [], count = points.length / 2) => {
    tally.counts[kind] = (tally.counts[kind] ?? 0) + 1;
    tally.invisibleDrawables += visible ? 0 : 1;
    tally.vertices += count;
    for (let i = 0; i < 2 * count; i++) tally.vertexSum[i % 2] += points[i];
  };
  await decode(stream, {
    polyline: (points, count, filled, rendition) => add(filled ? 'polygon' : 'polyline', rendition, points, count),
    strip: (points, count, rendition) => add('polytriangle', rendition, points, count),
    contours: ({ points }, rendition) => add('contourSet', rendition, points),
    curves: (points, count, rendition) => add('curves', rendition, points, count),
    shaded: (kind, points, colors, rendition) =>
      add(kind === 'strip' ? 'gouraudPolytriangle' : 'gouraudPolyline', rendition, points, colors.length),
    ellipse: (...operands) => add(operands.at(-1).fill ? 'filledEllipse' : 'outlineEllipse', operands.at(-1)),
    markers: (points, count, rendition) =>
      add(stream.revision > 600 ? 'macroDraw' : 'polymarker', rendition, points, count),
    text({ text }, rendition) {
      add('text', rendition);
      tally.texts.push(text);
    },
    image({ columns, rows, box, data }, rendition) {
      add('image', rendition);
      tally.images.push({ columns, rows, box, bytes: data.length });
    },
    fact(fact) {
      tally.facts.push(fact);
      if (fact.kind === 'plot-scale') tally.plotInfo = /\(PlotInfo[^(]*/.exec(stream.input.bytes.toString('latin1'))[0];
    },
  });
  return tally;
}
