import { Dasher, periodOf } from '../../paint/dasher.js';
import type { DeviceClip, DevicePen } from '../../paint/device.js';
import type { FlatPath } from '../../paint/flat-path.js';
import { Flattener } from '../../paint/flatten.js';
import { Hatcher } from '../../paint/hatch.js';
import { Stroker } from '../../paint/stroker.js';
import {
  IDENTITY,
  growBox,
  intersectBox,
  invert,
  meanScale,
  multiply,
  scaling,
  transformBox,
  type Box,
  type Matrix,
} from '../../scene/geometry.js';
import { Path } from '../../scene/path.js';
import type { Shape } from '../../scene/shape.js';
import type { HatchFamily } from '../../scene/style.js';
import { LineClipper, type LineSink } from './clip-lines.js';
import { ClipRegion } from './clip-region.js';
import { boundsOfRings, type Ring } from './clip-rings.js';

export interface HatchSink {
  /** The whole area, for the families too dense to draw. It comes before any lines. */
  tone(opacity: number): void;
  lines(): LineSink;
}

/** In steps. A finer dash pattern is drawn as an unbroken line. */
const SHORTEST_PERIOD = 2;

/**
 * Runs the stroker and fill core for a vector file. It takes matrices that end in device pixels, as a device does,
 * and gives geometry in the file's coordinates.
 */
export class Tracer {
  /** From device pixels to the file's coordinates. It keeps circles round. */
  readonly toFile: Matrix;
  /** The picture's box, less what the current clip hides. */
  region: ClipRegion;
  /** What the core takes for a pixel, in the file's units: much less than a real one, since a file is zoomed into. */
  private readonly step: number;
  private readonly toSteps: Matrix;
  private readonly window: Box;
  private readonly whole: ClipRegion;
  private readonly regions = new WeakMap<DeviceClip, ClipRegion>();
  private readonly flattener: Flattener;
  private readonly outliner: Flattener;
  private readonly dasher = new Dasher();
  private readonly stroker = new Stroker();
  private readonly hatcher = new Hatcher();

  constructor(toFile: Matrix, box: Box, stepsAcross: number) {
    this.toFile = toFile;
    this.step = Math.max(box[2] - box[0], box[3] - box[1]) / stepsAcross;
    this.toSteps = multiply(scaling(1 / this.step), toFile);
    this.window = growBox(transformBox(scaling(1 / this.step), box), 1);
    this.region = this.whole = ClipRegion.ofBox(box);
    this.flattener = new Flattener(this.window);
    this.outliner = new Flattener(this.window);
  }

  setClip(innermost: DeviceClip | undefined): void {
    const unknown: DeviceClip[] = [];
    let known = innermost;
    for (; known && !this.regions.has(known); known = known.parent) unknown.push(known);
    this.region = (known && this.regions.get(known)) ?? this.whole;
    for (const clip of unknown.reverse()) {
      this.region = this.region.within(this.rings(clip.shape, clip.matrix), clip.rule);
      this.regions.set(clip, this.region);
    }
  }

  /** In the file's units. */
  widthOf({ width, matrix }: DevicePen): number {
    return width * meanScale(matrix) * meanScale(this.toFile);
  }

  /** A shape's subpaths, not yet clipped. */
  rings(shape: Shape, matrix: Matrix): Ring[] {
    return this.ringsOf(this.outliner.flatten(shape, multiply(this.toSteps, matrix)));
  }

  /** The area that a pen covers, by the non-zero rule, not yet clipped. */
  outline(shape: Shape, matrix: Matrix, pen: DevicePen): Ring[] {
    const { stroker, outliner } = this;
    stroker.setNib({ ...pen, matrix: multiply(this.toSteps, pen.matrix) });
    const path = this.dashed(shape, matrix, pen, stroker.radius, stroker.reach(pen));
    outliner.begin(IDENTITY);
    stroker.outline(path, pen, outliner);
    return this.ringsOf(outliner.end());
  }

  /** A stroke's centre line as polylines, dashed and clipped. */
  centerLine(shape: Shape, matrix: Matrix, pen: DevicePen, sink: LineSink): void {
    this.emit(this.dashed(shape, matrix, pen, 0, 0), sink);
  }

  /** The lines of a hatch in rings that are already clipped. */
  hatch(rings: readonly Ring[], families: readonly HatchFamily[], matrix: Matrix, sink: HatchSink): void {
    const fromFile = scaling(1 / this.step);
    const outlines = new Path();
    for (const ring of rings) outlines.addPolyline(ring, true);
    const area = this.outliner.flatten(outlines, fromFile);
    const window = intersectBox(this.window, transformBox(fromFile, boundsOfRings(rings)));
    this.hatcher.hatch(area, 'evenodd', families, multiply(this.toSteps, matrix), window, {
      lines: (path) => this.emit(path, sink.lines()),
      tone: (opacity) => sink.tone(opacity),
    });
  }

  private dashed(shape: Shape, matrix: Matrix, { dash }: DevicePen, radius: number, reach: number): FlatPath {
    const placed = multiply(this.toSteps, matrix);
    const fromDash = dash?.inPixels ? this.toSteps : placed;
    const shows = dash && periodOf(dash.lengths) * meanScale(fromDash) >= SHORTEST_PERIOD;
    const metric = shows ? invert(fromDash) : undefined;
    this.flattener.setWindow(this.window, reach);
    const path = this.flattener.flatten(shape, placed, radius, metric);
    return dash && metric ? this.dasher.dash(path, dash, growBox(this.window, reach)) : path;
  }

  private ringsOf({ points, starts, subpathCount }: FlatPath): Ring[] {
    const rings: Ring[] = [];
    for (let subpath = 0; subpath < subpathCount; subpath++) {
      const ring: number[] = [];
      for (let i = 2 * starts[subpath]; i < 2 * starts[subpath + 1]; i++) ring.push(points[i] * this.step);
      rings.push(ring);
    }
    return rings;
  }

  private emit(path: FlatPath, sink: LineSink): void {
    for (const line of this.ringsOf(path)) {
      const relation = this.region.relationTo(boundsOfRings([line]));
      if (relation === 'outside') continue;
      const target = relation === 'inside' ? sink : new LineClipper(this.region, sink);
      target.moveTo(line[0], line[1]);
      for (let i = Math.min(2, line.length - 2); i < line.length; i += 2) target.lineTo(line[i], line[i + 1]);
    }
  }
}
