import { BLACK, alphaOf } from '../../../base/color.js';
import type { Font } from '../../../fonts/font.js';
import { growBox, type Box } from '../../../geometry/box.js';
import { FULL_TURN, multiply, rotation, translation, type Matrix } from '../../../geometry/matrix.js';
import { Path } from '../../../geometry/path.js';
import type { GlyphRun } from '../../../scene/glyphs.js';
import type { TextOperands } from '../w2d/handler.js';
import { FontStyle, TURN, UNIT_SCALE, type FontState, type Rendition } from '../w2d/rendition.js';
import type { SheetFacts } from './facts.js';
import type { Inker } from './inker.js';
import { searchText } from './search-text.js';
import { StrokedLabel } from './stroked-label.js';

/** With this flag of AutoCAD's the height is ascent plus descent, and not the em. */
const PATH_TEXT = 0x2000;
/** More of its flags: vertical, and mirrored in x or y. Bounds settle these where there are any. */
const REORIENTED_TEXT = 0x7;
const STEEPEST_SLANT = 10;
/** In ems. */
const RULE_THICKNESS = 0.06;
const UNDERSCORE_TOP = -0.1;
const OVERSCORE_GAP = 0.1;
// prettier-ignore
const GHOST_SHIFTS = [[-1, -1], [-1, 1], [1, -1], [1, 1], [-1, 0], [1, 0], [0, -1], [0, 1]] as const;

/** Lays text out and records it, with its rules and background. */
export class Letterer {
  private readonly facts: SheetFacts;
  private readonly ink: Inker;
  private readonly matrix: Matrix;
  /** Held back until its size is known. */
  private hidden?: { run: GlyphRun; style: number; label: StrokedLabel; placed: Matrix };

  constructor(facts: SheetFacts, ink: Inker, matrix: Matrix) {
    this.facts = facts;
    this.ink = ink;
    this.matrix = matrix;
  }

  draw(operands: TextOperands, rendition: Rendition): void {
    this.finishLabel();
    const font = this.facts.fonts.resolve(rendition.font, rendition.fontNames);
    // It multiplies each advance.
    const spacing = rendition.font.spacing / UNIT_SCALE || 1;
    const run = font.layout(operands.text, { spacing, warnings: this.facts.warnings });
    if (run.glyphs.length === 0) return;
    if (rendition.font.flags & REORIENTED_TEXT && !operands.bounds) {
      this.facts.warnings.add(
        'unsupported',
        'Text that is marked as vertical or mirrored is drawn the usual way round',
      );
    }
    const toLogical = placeRun(run, font, operands, rendition);
    const matrix = multiply(this.matrix, toLogical);
    if (rendition.textBackground !== 'none' && alphaOf(rendition.contrastColor) > 0) {
      this.drawBackground(
        run,
        matrix,
        rendition.textBackgroundOffset / Math.hypot(toLogical[2], toLogical[3]),
        rendition,
      );
    }
    const recorder = this.ink.plain(rendition);
    recorder.text(run, matrix);
    const underlined = (rendition.font.style & FontStyle.Underlined) !== 0;
    if (!underlined && !operands.overscore?.length && !operands.underscore?.length) return;
    const rules = new Path();
    addRules(rules, run, underlined ? undefined : (operands.underscore ?? []), UNDERSCORE_TOP - RULE_THICKNESS);
    addRules(rules, run, operands.overscore ?? [], font.face.capHeight + OVERSCORE_GAP);
    recorder.fill(new Path().addShape(rules, matrix), 'nonzero');
  }

  /** Keeps text for search alone. It needs no glyphs, and so no font but one to measure it by. */
  hide(operands: TextOperands, rendition: Rendition): void {
    this.finishLabel();
    const font = this.facts.fonts.standard;
    const run = { ...font.layout(searchText(operands.text)), glyphs: [], positions: [] };
    if (run.advance <= 0) return;
    const label = new StrokedLabel(operands.x, operands.y, run.text.length, { ...rendition });
    const { style } = this.ink.plain(rendition);
    this.hidden = { run, style, label, placed: placeRun(run, font, operands, rendition) };
    if (operands.bounds) this.finishLabel();
  }

  /** Call for each line, in logical coordinates: it may spell the hidden text before it. */
  follow(points: Float64Array, count: number, rendition: Rendition): void {
    if (this.hidden && !this.hidden.label.take(points, count, rendition)) this.finishLabel();
  }

  finishLabel(): void {
    if (!this.hidden) return;
    const { run, style, label, placed } = this.hidden;
    const [minX, minY, maxX, maxY] = label.box;
    const em = (maxY - minY) / (run.ascent + run.descent);
    const fitted: Matrix = [(maxX - minX) / run.advance, 0, 0, em, minX, minY + em * run.descent];
    this.ink.ready(BLACK, 0, style).text(run, multiply(this.matrix, em > 0 ? fitted : placed));
    this.hidden = undefined;
  }

  /** `offset` is in ems. */
  private drawBackground(run: GlyphRun, matrix: Matrix, offset: number, rendition: Rendition): void {
    const recorder = this.ink.plain(rendition, rendition.contrastColor);
    if (rendition.textBackground === 'solid') {
      const box: Box = [0, -run.descent, run.advance, run.ascent];
      return recorder.fill(new Path().addShape(new Path().addBox(growBox(box, offset)), matrix), 'nonzero');
    }
    // The copies have no string, so that search finds the text once.
    for (const [x, y] of GHOST_SHIFTS) {
      const reach = offset / Math.hypot(x, y);
      recorder.text({ ...run, text: '' }, multiply(matrix, translation(x * reach, y * reach)));
    }
  }
}

/** From ems to logical coordinates. */
function placeRun(run: GlyphRun, font: Font, operands: TextOperands, rendition: Rendition): Matrix {
  const { height, flags, widthScale, rotation: angle } = rendition.font;
  const fitted = operands.bounds && fitToBounds(run, operands, operands.bounds, slantOf(rendition.font));
  if (fitted) return fitted;
  const em = Math.abs(height) / (flags & PATH_TEXT ? run.ascent + run.descent : 1);
  const { capHeight } = font.face;
  const lines = {
    descentline: -run.descent,
    baseline: 0,
    halfline: capHeight / 2,
    capline: capHeight,
    ascentline: run.ascent,
  };
  const across = em * (widthScale / UNIT_SCALE || 1);
  const left = -across * run.advance * { left: 0, center: 0.5, right: 1 }[rendition.horizontalAlignment];
  const [cos, sin] = rotation((angle * FULL_TURN) / TURN);
  return multiply(
    [cos, sin, -sin, cos, operands.x, operands.y],
    [across, 0, em * slantOf(rendition.font), em, left, -em * lines[rendition.verticalAlignment]],
  );
}

/**
 * Bounds override rotation, height and width: the box spans the advance, and descent to ascent. Undefined if it has
 * no area.
 */
function fitToBounds(
  run: GlyphRun,
  { x, y }: TextOperands,
  bounds: readonly number[],
  slant: number,
): Matrix | undefined {
  const [x0, y0, x1, y1, , , x3, y3] = bounds;
  const [ux, uy, vx, vy] = [x1 - x0, y1 - y0, x3 - x0, y3 - y0];
  const area = ux * vy - uy * vx;
  if (area === 0 || run.advance <= 0) return undefined;
  const lineHeight = run.ascent + run.descent;
  // The position marks the baseline of the font that the writer had. If it lies elsewhere, ours will do.
  const marked = (ux * (y - y0) - uy * (x - x0)) / area;
  const baseline = marked > 0.02 && marked < 0.45 ? marked : run.descent / lineHeight;
  const isSquare = Math.abs(ux * vx + uy * vy) < 0.05 * Math.abs(area);
  const shear = isSquare ? (slant * Math.hypot(vx, vy)) / Math.hypot(ux, uy) / lineHeight : 0;
  return multiply([ux, uy, vx, vy, x0, y0], [1 / run.advance, 0, shear, 1 / lineHeight, 0, baseline]);
}

function slantOf({ oblique }: FontState): number {
  return Math.max(-STEEPEST_SLANT, Math.min(STEEPEST_SLANT, Math.tan((oblique * FULL_TURN) / TURN)));
}

/** A bar over each character whose index is given, or else over all, reaching to the next that has one. */
function addRules(path: Path, run: GlyphRun, indices: readonly number[] | undefined, bottom: number): void {
  const top = bottom + RULE_THICKNESS;
  if (!indices) return void path.addBox([0, bottom, run.advance, top]);
  const ruled = new Set(indices);
  let index = 0;
  for (const [glyph, character] of [...run.text].slice(0, run.glyphs.length).entries()) {
    const left = run.positions[2 * glyph];
    const isRuled = ruled.has(index);
    index += character.length;
    const right = Math.max(
      left + run.glyphs[glyph].advance,
      ruled.has(index) ? (run.positions[2 * glyph + 2] ?? left) : left,
    );
    if (isRuled) path.addBox([left, bottom, right, top]);
  }
}
