export interface Pixels {
  readonly width: number;
  readonly height: number;
  /** R, G, B, A for each pixel, not premultiplied, starting on a multiple of four bytes. */
  readonly data: Uint8Array;
}

/** Turns premultiplied pixels into straight ones, in place. */
export function unpremultiply(data: Uint8Array): void {
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (alpha === 255 || alpha === 0) continue;
    for (let channel = at; channel < at + 3; channel++)
      data[channel] = Math.min(255, (data[channel] * 255) / alpha + 0.5);
  }
}
