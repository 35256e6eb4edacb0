// Every corpus file that is not a real drawing, beside ezdxf's picture of it. corpus.test.js has the real ones.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { renderPixels } from '#src/devices/raster/picture.js';
import { readDxfDocument } from '#src/formats/cad/dxf/document.js';
import { readDrawing } from '#src/formats/read-drawing.js';
import { windowFrame } from '#src/view/frame.js';
import { textsOf } from '#support/cad.js';
import { corpusScene } from '#support/corpus.js';
import { inkCounter, letteringBoxes, paintOut } from '#support/paint-out.js';
import { decodePicture, inkAgreement } from '#support/pixels.js';
import { sharedPath, withoutShared } from '#support/shared.js';

const read = (name) => readFileSync(sharedPath('corpus', 'dxf', name));
const WHITE = [255, 255, 255];

/** The height of Arial's capitals over that of Liberation's, by which the reference sizes Arial. */
const REFERENCE_OVERSIZE = 0.716 / 0.688;

const ALL_ENTITIES = {
  boxes: [
    // The reference cuts the ray and the construction line short.
    [0, 0, 8, 345],
    // It draws no frame round the wipeout, though the file asks for frames.
    [154, 12, 176, 37],
    // Its long paragraph runs on past the height that AutoCAD stored, where ours ends.
    [107, 146, 120, 170],
  ],
};

/**
 * What is in dispute in each picture, and why. All the rest of it is compared.
 * - `boxes` and `lines` are painted out, in the reference's pixels.
 * - `lettering` is painted out with this margin, in text heights, once both pictures are seen to have ink at each text.
 * - `reach` is how far apart, in pixels, ink may lie and still agree.
 * - `edit` changes the file so that we draw what the reference did.
 */
const DISPUTES = {
  'all-entities-2018': ALL_ENTITIES,
  'all-entities-2000-binary': ALL_ENTITIES,
  // The reference sets stroke fonts in Liberation Sans, which is narrower.
  'all-entities-r12-binary': { lettering: 0.5 },
  'minsert-attribs': { lettering: 0.5 },
  // It draws no TOLERANCE.
  'leaders-2010': { boxes: [[445, 10, 500, 55]] },
  'mixed-entities-r14': {
    // It cuts the construction line short.
    lines: [[0, 345, 339, 1024]],
    boxes: [
      // It omits the frames of the two wipeouts.
      [382, 793, 505, 876],
      [95, 866, 152, 933],
      // Three texts in stroke fonts, which it sets narrower.
      [420, 428, 602, 446],
      [582, 728, 672, 744],
      [652, 494, 748, 518],
    ],
  },
  'proxy-graphics-2013': {
    // It sets all text in one Chinese font, with characters taller than the text height.
    lettering: 0.75,
    // It leaves the three columns hollow, though their graphics switch filling on.
    boxes: [
      [440, 189, 467, 216],
      [440, 310, 467, 337],
      [963, 189, 990, 216],
    ],
    // It gives the stair's two arrowheads no shafts.
    lines: [
      [78, 232, 78, 355],
      [78, 232, 128, 232],
      [128, 232, 128, 355],
    ],
  },
  'text-styles-and-hatches': {
    // It sets Arial and Courier in an italic serif.
    lettering: 0.75,
    // It does not set the 1 of "A1" as a subscript.
    boxes: [[558, 98, 598, 136]],
    // As in flange.dxf, it draws no dimension that lacks a block, so they are made invisible.
    edit: (text) => text.replace(/^DIMENSION\r?\n/gm, '$&60\n1\n'),
  },
  'text-alignment': {
    // Nearly all is in a stroke font, for which it has Liberation Sans: the letters' strokes lie further apart.
    reach: 4,
    boxes: [
      // The file has boxes drawn round its texts as they should be. Ours fit them. Of the reference's, two lie too high,
      // one wraps late, and one is not stretched to fit.
      [48, 34, 102, 95],
      [30, 268, 84, 328],
      [340, 54, 484, 92],
      [380, 297, 430, 308],
      // It draws no background behind this one, which asks for dark blue.
      [160, 100, 208, 188],
    ],
  },
  'mtext-formatting': {
    // Its Arial is too large, so each paragraph wraps early and moves all that follow. So do ours in narrower boxes.
    edit: (text) => text.replace(/(?<=\n 41\r?\n)64\.44\d+/g, (width) => width / REFERENCE_OVERSIZE),
  },
  'wipeout-door': {
    // The file asks for frames round wipeouts, and the reference draws none.
    edit: (text) => text.replace(/(?<=AcDbWipeoutVariables\s+70\s+)1/, '0'),
    lettering: 0.75,
    // Two texts end with a column break, and it moves what comes before the break into the second column.
    boxes: [[40, 400, 1024, 515]],
  },
  xclip: {
    // Its Arial is too large, so three labels wrap, and two long ones drift from ours.
    boxes: [
      [0, 60, 198, 106],
      [510, 415, 710, 462],
      [722, 52, 895, 195],
      [780, 415, 980, 440],
      [742, 675, 1018, 700],
    ],
    // It draws the clips' frames. $XCLIPFRAME is 2 here, "shown but not plotted", and we draw as a plot would.
    framesInReference: true,
  },
  // Nothing but Arial, too large in the reference.
  'viewport-frozen-layers': { lettering: 0.75, onlyText: true },
  'viewport-frozen-layers.layout1': {
    lettering: 0.75,
    onlyText: true,
    // It draws no viewport's frame.
    lines: [
      [0, 54, 438, 54],
      [438, 54, 438, 356],
      [0, 356, 438, 356],
      [0, 54, 0, 356],
      [0, 631, 438, 631],
      [438, 631, 438, 883],
      [0, 631, 0, 883],
      [702, 631, 1024, 631],
      [702, 631, 702, 883],
    ],
  },
};

/** The sides of the clip boundaries of the model's inserts, in pixels. None of these inserts is tilted. */
function clipFrames(bytes, { window: [left, , right, top], width }) {
  const { model, blocks } = readDxfDocument(bytes);
  const pixels = width / (right - left);
  return [...model].flatMap(({ clip, block, position, scale, rotation }) => {
    if (!clip) return [];
    const { base } = blocks.find(({ name }) => name === block);
    const [x0, y0, x1, y1] = clip.points;
    const points = clip.points.length === 4 ? [x0, y0, x1, y0, x1, y1, x0, y1] : clip.points;
    const [a, b, c, d, e, f] = clip.matrix;
    const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
    const corners = Array.from({ length: points.length / 2 }, (_, i) => {
      const [x, y] = points.slice(2 * i);
      const [u, v] = [(a * x + c * y + e - base[0]) * scale[0], (b * x + d * y + f - base[1]) * scale[1]];
      return [(position[0] + u * cos - v * sin - left) * pixels, (top - position[1] - u * sin - v * cos) * pixels];
    });
    return corners.map((corner, i) => [...corners.at(i - 1), ...corner]);
  });
}

async function compare(t, name, reference) {
  const { file, layout, window, width, height } = reference;
  const {
    boxes,
    lines,
    lettering,
    onlyText,
    reach = 2,
    edit,
    framesInReference,
  } = DISPUTES[file.slice('reference/'.length, -'.png'.length)] ?? {};
  const bytes = edit ? Buffer.from(edit(read(name).toString())) : read(name);
  const scene = await (edit ? readDrawing(bytes) : corpusScene('dxf', name));
  const sheet = layout ? scene.sheets.findIndex(({ title }) => title === layout) : 0;
  const options = { view: window, lineweights: 'off' };
  const ours = renderPixels(scene, sheet, options, windowFrame(scene.sheets[sheet], options, width, height));
  const pictures = [ours, await decodePicture(read(file))];
  const allInk = inkCounter(pictures[1])();

  // The window ends on the outermost lines, and the reference loses those at the right and the bottom.
  paintOut(pictures, {
    boxes: [
      [width - 2, 0, width, height],
      [0, height - 2, width, height],
    ],
  });
  paintOut(pictures, { boxes, lines: framesInReference ? clipFrames(bytes, reference) : lines });
  if (lettering) {
    const [ourInk, theirInk] = pictures.map(inkCounter);
    const unmatched = letteringBoxes(scene, sheet, window, ours, 0.1).filter(
      (box) => ourInk(box) + theirInk(box) > 10 && ourInk(box) * theirInk(box) === 0,
    );
    t.same(unmatched, [], `${file}: both have each text`);
    paintOut(pictures, { boxes: letteringBoxes(scene, sheet, window, ours, lettering) });
  }
  const [ourInk, theirInk] = pictures.map((picture) => inkCounter(picture)());
  if (onlyText) return t.same([ourInk, theirInk], [0, 0], `${file}: it has nothing but our texts`);
  t.ok(theirInk > allInk / 5, `${file}: ${(theirInk / allInk).toFixed(2)} of its ink is compared`);
  const agreement = inkAgreement(...pictures, reach, WHITE);
  t.ok(agreement >= 0.95, `${file}: ${agreement.toFixed(3)}`);
}

t.test('every drawing of features agrees with its references', { skip: withoutShared }, async (t) => {
  const files = Object.entries(JSON.parse(read('expected.json'))).filter(
    ([, { exercises }]) => !exercises.startsWith('real'),
  );
  t.equal(files.length, 19);
  for (const [name, { reference, layoutReferences = [] }] of files) {
    for (const each of [reference, ...layoutReferences]) await t.test(each.file, (t) => compare(t, name, each));
  }
});

t.test('a long paragraph is as tall as AutoCAD stored it', { skip: withoutShared }, async (t) => {
  const [left, top, height] = [183.589, -1.386, 204.35];
  const texts = textsOf(await corpusScene('dxf/all-entities-2018.dxf'));
  const bottom = Math.min(...texts.filter(({ ink }) => Math.abs(ink[0] - left) < 0.01).map(({ box }) => box[1]));
  t.ok(Math.abs(top - bottom - height) < height / 100, `${top - bottom}`);
});
