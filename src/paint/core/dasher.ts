import type { Box } from '../../geometry/box.js';
import { repeatsAlong } from '../../scene/style.js';
import type { DeviceDash, DevicePen } from '../device.js';
import { CLOSED, ENDS_AT_DASH, FlatPath, STARTS_AT_DASH } from './flat-path.js';
import { SegmentClip } from './segment-clip.js';

/** More repeats than this in the window on one segment could not be told apart, and are drawn as one dash. */
const MAX_REPEATS = 20_000;

/** In pixels: too short to see, and long enough to have a direction. */
const DOT_LENGTH = 1e-3;
/** In pixels. Only a very wide pen brings a dash into view from further outside the window. */
const FAR = 256;

export function periodOf(lengths: readonly number[]): number {
  let period = 0;
  for (const length of lengths) period += length;
  return period;
}

/** The share of a patterned line that is ink, where no dash shows shorter than `shortest` and caps add `growth`. */
export function dutyOf(lengths: readonly number[], shortest: number, growth: number = 0): number {
  let drawn = 0;
  for (let i = 0; i < lengths.length; i += 2)
    drawn += lengths[i] === 0 ? Math.max(shortest, growth) : lengths[i] + growth;
  return Math.min(1, drawn / periodOf(lengths));
}

/** Cuts polylines into dashes. Only those in the window are made, each where it would be on the whole line. */
export class Dasher {
  private readonly out = new FlatPath();
  private readonly visible = new SegmentClip();
  /** The pattern as fitted to the subpath in hand: repeat k starts at origin + k·period. */
  private origin = 0;
  private period = 0;
  private scale = 1;
  private total = 0;
  /** With centred alignment, the repeat whose first dash runs to the end. Otherwise -1. */
  private lastRepeat = -1;
  private startFlag = 0;
  private dotLength = 0;
  private farRepeatsLeft = 0;

  /**
   * `path` must have its distances, in the dash's unit. The result is this dasher's own path. A wide pen needs a wide
   * `window`, and then only the dashes at corners and those abreast of the smaller box `seen` are made. It gives
   * `path` itself where more far dashes fan into that box than its pixels could tell apart.
   */
  dash(path: FlatPath, dash: DeviceDash, window: Box, seen: Box = window, widePen?: DevicePen): FlatPath {
    const { points, distances, starts, flags } = path;
    const out = this.out.reset();
    // A dot with corners turns with its line, so it needs a direction.
    const caps = [widePen?.dashStartCap, widePen?.dashEndCap];
    this.dotLength = caps.every((cap) => cap === 'square' || cap === 'diamond') ? DOT_LENGTH : 0;
    this.farRepeatsLeft = 2 * (seen[2] - seen[0] + seen[3] - seen[1]);
    for (let subpath = 0; subpath < path.subpathCount; subpath++) {
      const first = starts[subpath],
        last = starts[subpath + 1] - 1;
      const closed = (flags[subpath] & CLOSED) !== 0;
      if (this.fit(dash, distances[last], closed)) {
        const firstDash = out.subpathCount;
        for (let i = first; i < last; i++) {
          if (out.isOpen && path.isSmooth(i)) out.markSmooth(out.pointCount - 1, out.pointCount);
          this.dashSegment(path, i, dash.lengths, window, seen);
          if (this.farRepeatsLeft < 0) return path;
        }
        out.endSubpath(closed && out.isOpen ? this.runThroughStart(firstDash) : this.startFlag);
      } else {
        for (let i = first; i <= last; i++) {
          out.add(points[2 * i], points[2 * i + 1]);
          if (path.isSmooth(i)) out.markSmooth(out.pointCount - 1, out.pointCount);
        }
        out.endSubpath(flags[subpath]);
      }
    }
    return out;
  }

  /** Joins the dash that is open at the end of a closed subpath to the one at its start, and gives the flags of both. */
  private runThroughStart(firstDash: number): number {
    const { out, startFlag } = this;
    const [start, end] = [2 * out.starts[firstDash], 2 * out.pointCount - 2];
    if (out.points[start] !== out.points[end] || out.points[start + 1] !== out.points[end + 1]) return startFlag;
    if (firstDash === out.subpathCount) return CLOSED;
    const endFlag = out.flags[firstDash] & ENDS_AT_DASH;
    out.continueAlong(firstDash);
    return startFlag | endFlag;
  }

  /** False if the subpath is to be drawn solid. */
  private fit({ lengths, offset, fit }: DeviceDash, total: number, closed: boolean): boolean {
    const period = periodOf(lengths);
    if (!(total > 0 && period > 0) || (fit === 'center' && repeatsAlong(total, period, false) < 1)) return false;
    const stretched = fit === 'stretch' || (fit === 'center' && closed);
    this.total = total;
    this.scale = stretched ? total / Math.max(1, repeatsAlong(total, period, true)) / period : 1;
    this.period = period * this.scale;
    this.lastRepeat = fit === 'center' && !closed ? repeatsAlong(total, period, false) : -1;
    this.origin = this.lastRepeat < 0 ? -offset * this.scale : (total - this.lastRepeat * period - lengths[0]) / 2;
    return true;
  }

  private dashSegment(
    { points, distances }: FlatPath,
    index: number,
    lengths: readonly number[],
    window: Box,
    seen: Box,
  ): void {
    const { out, visible, origin, period, scale, lastRepeat, total } = this;
    const x0 = points[2 * index],
      y0 = points[2 * index + 1],
      x1 = points[2 * index + 2],
      y1 = points[2 * index + 3];
    const start = distances[index],
      end = distances[index + 1],
      length = end - start;
    if (!(length > 0)) return;
    // Keep the part in the window, from `low` to `high` along the line. A dash that left the window ends there.
    const shows = visible.clip(x0, y0, x1, y1, window);
    if (!shows || visible.enter > 0) out.endSubpath(this.startFlag | ENDS_AT_DASH);
    if (!shows) return;
    const low = start + visible.enter * length,
      high = visible.leave < 1 ? start + visible.leave * length : end;
    const addAt = (distance: number): void => {
      const t = (distance - start) / length;
      if (distance === end) out.add(x1, y1);
      else out.add(x0 + t * (x1 - x0), y0 + t * (y1 - y0));
    };
    const addDash = (from: number, to: number): void => {
      // Skip what is outside that part. A dot on a corner belongs to the next segment.
      if (from === to ? from < low || from > high || (from === end && end < total) : from >= high || to <= low) return;
      if (!out.isOpen) {
        this.startFlag = from > 0 ? STARTS_AT_DASH : 0;
        addAt(Math.max(from, low));
      }
      addAt(Math.min(to, high));
      if (from === to && this.dotLength) addAt(to + (this.dotLength * length) / Math.hypot(x1 - x0, y1 - y0));
      // A dash that runs on round the corner stays open.
      if (to <= end || high < end) out.endSubpath(this.startFlag | (to < total ? ENDS_AT_DASH : 0));
    };

    // The repeats of the pattern that touch the part.
    let repeat = Math.floor((low - origin) / period);
    let finalRepeat = Math.floor((high - origin) / period);
    // Those of them that are abreast of `seen`, by projecting that box on the segment.
    const perPixel = length / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
    const alongX = (x1 - x0) * perPixel,
      alongY = (y1 - y0) * perPixel;
    const abreast = start + alongX * ((seen[0] + seen[2]) / 2 - x0) + alongY * ((seen[1] + seen[3]) / 2 - y0) - origin;
    const spread = (Math.abs(alongX) * (seen[2] - seen[0]) + Math.abs(alongY) * (seen[3] - seen[1])) / 2;
    const firstSeen = Math.max(repeat, Math.floor((abreast - spread) / period) - 1);
    const lastSeen = Math.min(finalRepeat, Math.floor((abreast + spread) / period) + 1);
    if (!(lastSeen - firstSeen <= MAX_REPEATS && Math.abs(finalRepeat) < 2 ** 52)) return addDash(low, high);
    if (window !== seen && isFarFrom(seen, x0, y0, x1, y1))
      this.farRepeatsLeft -= Math.max(0, lastSeen - firstSeen - 2);
    if (lastRepeat >= 0) {
      repeat = Math.min(lastRepeat, Math.max(0, repeat));
      finalRepeat = Math.min(lastRepeat, Math.max(0, finalRepeat));
    }
    for (const firstRepeat = repeat; repeat <= finalRepeat; repeat++) {
      // Make the first, those seen and the last, and jump over the rest.
      if (repeat > firstRepeat && repeat < firstSeen) repeat = Math.min(firstSeen, finalRepeat);
      else if (repeat > firstRepeat && repeat > lastSeen) repeat = finalRepeat;
      let at = origin + repeat * period;
      // A centred pattern draws its first and last dashes out to the ends of the line.
      if (lastRepeat >= 0 && repeat === lastRepeat) return addDash(at, total);
      for (let i = 0; i < lengths.length; i += 2) {
        addDash(lastRepeat >= 0 && repeat === 0 && i === 0 ? 0 : at, at + lengths[i] * scale);
        at += (lengths[i] + lengths[i + 1]) * scale;
      }
    }
  }
}

function isFarFrom([left, top, right, bottom]: Box, x0: number, y0: number, x1: number, y1: number): boolean {
  return (
    Math.max(left - Math.max(x0, x1), Math.min(x0, x1) - right, top - Math.max(y0, y1), Math.min(y0, y1) - bottom) > FAR
  );
}
