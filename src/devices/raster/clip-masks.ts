import { Flattener } from '../../paint/core/flatten.js';
import type { DeviceClip } from '../../paint/device.js';
import { APRON, MARGIN, MASK } from './kernel-modes.js';
import type { PaintKernel } from './paint-kernel.js';
import type { Scanner } from './scanner.js';

/** A copy of the rows of the kernel's mask that matter, and where they go in its memory. */
interface Mask {
  readonly at: number;
  readonly rows: Uint8Array;
}

/** What a chain of clips lets through. Left and top are inside, right and bottom are not. */
interface Region {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
  /** Absent where everything in the rectangle shows. */
  readonly mask: Mask | undefined;
  readonly clip: DeviceClip | undefined;
}

/** Turns chains of clips into the kernel's scissor and mask, and keeps the links that the next chain shares with the last. */
export class ClipMasks {
  private readonly everything: Region;
  private readonly memory: Uint8Array;
  private readonly flattener: Flattener;
  private readonly chain: Region[] = [];
  private loaded: Mask | undefined;

  constructor(
    width: number,
    height: number,
    private readonly kernel: PaintKernel,
    private readonly scanner: Scanner,
  ) {
    const [left, top, right, bottom] = [-APRON, -APRON, width + APRON, height + APRON];
    this.everything = { left, top, right, bottom, mask: undefined, clip: undefined };
    this.memory = new Uint8Array(kernel.memory.buffer);
    this.flattener = new Flattener([left - 1, top - 1, right + 1, bottom + 1]);
  }

  set(clip: DeviceClip | undefined): void {
    const { chain } = this;
    const wanted: DeviceClip[] = [];
    for (let link = clip; link; link = link.parent) wanted.push(link);
    wanted.reverse();
    let shared = 0;
    while (shared < chain.length && chain[shared].clip === wanted[shared]) shared++;
    chain.length = shared;
    for (const link of wanted.slice(shared)) chain.push(this.narrow(chain.at(-1) ?? this.everything, link));
    this.load(chain.at(-1) ?? this.everything);
  }

  private load({ left, top, right, bottom, mask }: Region): void {
    if (mask && mask !== this.loaded) this.memory.set((this.loaded = mask).rows, mask.at);
    this.kernel.setScissor(left, top, right, bottom, mask ? 1 : 0);
  }

  private narrow(outer: Region, clip: DeviceClip): Region {
    const { kernel } = this;
    const path = this.flattener.flatten(clip.shape, clip.matrix);
    let minX = Infinity,
      minY = Infinity,
      maxX = -Infinity,
      maxY = -Infinity;
    for (let i = 0; i < 2 * path.pointCount; i += 2) {
      minX = Math.min(minX, path.points[i]);
      maxX = Math.max(maxX, path.points[i]);
      minY = Math.min(minY, path.points[i + 1]);
      maxY = Math.max(maxY, path.points[i + 1]);
    }
    const left = Math.max(outer.left, Math.floor(minX)),
      right = Math.min(outer.right, Math.ceil(maxX));
    const top = Math.max(outer.top, Math.floor(minY)),
      bottom = Math.min(outer.bottom, Math.ceil(maxY));
    if (!(left < right && top < bottom)) return { left: 0, top: 0, right: 0, bottom: 0, mask: undefined, clip };
    const region = { left: left | 0, top: top | 0, right: right | 0, bottom: bottom | 0, mask: outer.mask, clip };
    this.load(region);
    const breadth = Math.min(maxX - minX, maxY - minY);
    const reached = breadth > 0 && Math.max(maxX - minX, maxY - minY) < 1 ? this.shownIn(region) : [];
    this.scanner.scan(path, false);
    const hidesNothing = kernel.sweep(clip.rule === 'evenodd' ? 1 : 0, MASK) === (right - left) * (bottom - top);
    // A clip smaller than a pixel may round to nothing. The least share hides fills as before, and lets fine ink through.
    for (const pixel of reached) this.memory[pixel] ||= 1;
    const at = kernel.maskRowAt(top);
    this.loaded = hidesNothing ? undefined : { at, rows: this.memory.slice(at, kernel.maskRowAt(bottom)) };
    return hidesNothing ? region : { ...region, mask: this.loaded };
  }

  /** Where in the kernel's mask the pixels are that the loaded region lets through. */
  private shownIn({ left, top, right, bottom, mask }: Region): number[] {
    const pixels: number[] = [];
    for (let row = top; row < bottom; row++)
      for (let column = left; column < right; column++) pixels.push(this.kernel.maskRowAt(row) + MARGIN + column);
    return mask ? pixels.filter((pixel) => this.memory[pixel] !== 0) : pixels;
  }
}
