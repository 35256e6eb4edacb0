import { BLACK, WHITE, alphaOf, lumaOf, withAlpha, type Color } from '../../../base/color.js';
import { cached } from '../../../base/memo.js';
import { meanScale, type Matrix } from '../../../geometry/matrix.js';
import { Path } from '../../../geometry/path.js';
import type { Shape } from '../../../geometry/shape.js';
import type { SceneBuilder } from '../../../scene/build/builder.js';
import type { Recorder } from '../../../scene/build/recorder.js';
import type { Blend, FillRule, Style } from '../../../scene/style.js';
import type { Contours, Look, Rendition } from '../w2d/rendition.js';
import { isPatterned, type Brushes } from './brushes.js';
import { windContours } from './contours.js';
import type { SheetFacts } from './facts.js';
import { penOf } from './pens.js';
import { StripMerger } from './strips.js';

/** What all the streams and macros of a sheet share. */
export interface SheetContext {
  readonly builder: SceneBuilder;
  readonly facts: SheetFacts;
  readonly brushes: Brushes;
}

/** Where a stream's shapes go. */
export interface Placement {
  readonly recorder: Recorder;
  /** From logical coordinates to the list's. */
  readonly matrix: Matrix;
  readonly clip?: number;
  /** For what is on no layer of its own. */
  readonly layer?: number;
  /** A macro has no fixed size on paper. */
  readonly inMacro?: boolean;
}

/** A group of map labels. Collisions are not tested, so `FirstFit` draws its first member. */
interface Overpost {
  readonly draw: 'all' | 'first' | 'none';
  readonly shows: boolean;
  members: number;
}

/** Sets a recorder's colour, width and style from a rendition. */
export class Inker {
  readonly recorder: Recorder;
  readonly strips: StripMerger;
  /** The length of a logical unit. */
  readonly scale: number;
  private readonly sheet: SheetContext;
  private readonly placement: Placement;
  private readonly clips = new Map<Contours, number>();
  private readonly overposts: Overpost[] = [];
  private overposted = false;
  private node = 0;
  private look?: Look;
  private patterned = false;
  /** For the current look: by layer, then unstroked, wide or hairline, hidden or not, and blended or not. */
  private styles: (number | undefined)[] = [];
  private readonly stylesByLook = new Map<string, (number | undefined)[]>();
  private lookStyle: Style = {};

  constructor(sheet: SheetContext, placement: Placement) {
    this.sheet = sheet;
    this.placement = placement;
    this.recorder = placement.recorder;
    this.strips = new StripMerger(placement.recorder);
    this.scale = meanScale(placement.matrix);
  }

  /** Whether the shape in hand belongs to another object than the last. Then call `turnTo`, before it is recorded. */
  leavesNode({ node }: Rendition): boolean {
    return node !== this.node && !this.placement.inMacro;
  }

  /** With no rendition, what follows is no object's. */
  turnTo(rendition?: Rendition): void {
    const { facts } = this.sheet;
    this.strips.flush();
    if (this.placement.inMacro) return;
    this.node = rendition?.node ?? 0;
    facts.nodes.turnTo(
      this.node,
      rendition?.layer ? facts.layer(rendition.layer.name) : this.placement.layer,
      this.recorder,
    );
  }

  /** Call once for each drawing opcode, before the rest. Says whether it is to be painted. */
  begin(rendition: Rendition): boolean {
    if (rendition.look !== this.look) this.adopt(rendition.look);
    this.overposted = this.overposts.length > 0 && !this.takeMember();
    return rendition.visible && !this.overposted;
  }

  openOverpost(draw: Overpost['draw']): void {
    this.overposts.push({ draw, shows: this.overposts.length === 0 || this.takeMember(), members: 0 });
  }

  closeOverpost(): void {
    this.overposts.pop();
  }

  /** Readies the recorder for a stroke. */
  pen(rendition: Rendition): Recorder {
    return this.ready(colorOf(rendition), rendition.weight * this.scale, this.styleNumber(rendition, true));
  }

  /** Readies the recorder for what has neither pen nor pattern, with any further parts of its style. */
  plain(rendition: Rendition, color: Color = colorOf(rendition), parts?: Style): Recorder {
    const { builder } = this.sheet;
    const style = this.styleNumber(rendition, false, color);
    return this.ready(color, 0, parts ? builder.style({ ...builder.styles[style], ...parts }) : style);
  }

  /** Whether fills now take more than their colour. */
  get fillsPatterned(): boolean {
    return this.patterned;
  }

  fill(shape: Shape, rule: FillRule, rendition: Rendition): void {
    if (!this.patterned) return this.plain(rendition).fill(shape, rule);
    const { contrastColor, color, look } = rendition;
    const unitsPerMm = this.placement.inMacro ? undefined : this.sheet.facts.unitsPerMm;
    const brush = this.sheet.brushes.brushOf(look, color, unitsPerMm);
    if (!brush) this.sheet.facts.warnings.add('damaged', 'A fill pattern has too few bytes, and is drawn solid');
    if (alphaOf(contrastColor) > 0) this.plain(rendition, contrastColor).fill(shape, rule);
    this.plain(rendition, colorOf(rendition), { brush }).fill(shape, rule);
  }

  /** Returns false for a strip with no area. */
  solidStrip(points: Float64Array, count: number, rendition: Rendition): boolean {
    return this.strips.add(points, count, colorOf(rendition), this.styleNumber(rendition, false));
  }

  /** Takes logical points to the list's coordinates, in place. */
  place(points: Float64Array, count: number): Float64Array {
    const m = this.placement.matrix;
    for (let i = 0; i < 2 * count; i += 2) {
      const x = points[i];
      const y = points[i + 1];
      points[i] = m[0] * x + m[2] * y + m[4];
      points[i + 1] = m[1] * x + m[3] * y + m[5];
    }
    return points;
  }

  pathOf({ counts, points }: Contours): Path {
    const placed = this.place(points.slice(), points.length / 2);
    const path = new Path();
    let at = 0;
    for (const count of counts) path.addPolyline(placed.subarray(at, (at += 2 * count)), true);
    return path;
  }

  ready(color: Color, width: number, style: number): Recorder {
    const { recorder } = this;
    this.strips.flush();
    recorder.color = color;
    recorder.width = width;
    recorder.style = style;
    return recorder;
  }

  private takeMember(): boolean {
    const group = this.overposts[this.overposts.length - 1];
    return group.shows && (group.draw === 'all' || (group.draw === 'first' && group.members++ === 0));
  }

  private adopt(look: Look): void {
    const links = [...look.links, ...Object.values(look.attributeLinks).flatMap((each) => each ?? [])];
    this.look = look;
    this.patterned = isPatterned(look);
    this.lookStyle = {
      clip: this.clipOf(look.viewport),
      pen: penOf(look, this.scale, false),
      links: links.length > 0 ? links : undefined,
    };
    const key = JSON.stringify(this.lookStyle);
    this.styles = this.stylesByLook.get(key) ?? [];
    // Looks with links seldom recur, and there may be one for every object.
    if (links.length === 0) this.stylesByLook.set(key, this.styles);
  }

  private clipOf(viewport: Contours | undefined): number | undefined {
    if (!viewport) return this.placement.clip;
    return cached(this.clips, viewport, () => {
      const { contours, rule } = windContours(viewport);
      return this.sheet.builder.clip(this.pathOf(contours), rule, this.placement.clip);
    });
  }

  private styleNumber(rendition: Rendition, stroked: boolean, color: Color = rendition.color): number {
    const { layer } = rendition;
    const hidden = !rendition.visible || this.overposted;
    const blend = rendition.look.merge ? this.blendFor(color) : undefined;
    const pen = stroked ? (rendition.weight > 0 ? 4 : 8) : 0;
    const key = 12 * (layer ? layer.index : 0) + pen + (hidden ? 2 : 0) + (blend ? 1 : 0);
    return (this.styles[key] ??= this.sheet.builder.style({
      layer: layer ? this.sheet.facts.layer(layer.name) : this.placement.layer,
      ...this.lookStyle,
      pen: stroked ? penOf(rendition.look, this.scale, rendition.weight === 0) : undefined,
      hidden: hidden || undefined,
      blend,
    }));
  }

  /** Ink as far from the paper as can be needs no blending, which keeps it on the fast path. */
  private blendFor(color: Color): Blend | undefined {
    if (lumaOf(this.sheet.facts.background ?? WHITE) >= 128) return color === BLACK ? undefined : 'darken';
    return color === WHITE ? undefined : 'lighten';
  }
}

export function colorOf({ color, screening }: Rendition): Color {
  return screening === 1 ? color : withAlpha(color, alphaOf(color) * screening);
}
