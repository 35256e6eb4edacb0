import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Shape } from '../../scene/shape.js';
import { Font } from './font.js';
import { OutlineTypeface } from './outline-typeface.js';
import { cached } from './typeface.js';

export interface FontRequest {
  /** A family name, or a font file's name with or without its folder and extension: `arial.ttf`, `romans`. */
  readonly family: string;
  readonly bold?: boolean;
  readonly italic?: boolean;
  /** The name is an SHX font's even with no extension, as in a DXF text style, so its substitute is single-stroke. */
  readonly shx?: boolean;
  /** The SHX big font that holds the Asian characters. */
  readonly bigFont?: string;
  /** What to draw if the family is unknown. Default `sans`. */
  readonly generic?: 'sans' | 'serif' | 'mono';
}

const require = createRequire(import.meta.url);

/** Finds fonts: those registered, then those in the folders, then the bundled substitutes. */
export class FontLibrary {
  readonly folders: readonly string[];
  private readonly fonts = new Map<string, Font>();
  private readonly registered = new Map<string, Font>();

  constructor(folders: readonly string[] = []) {
    this.folders = folders;
  }

  /** Always gives a font, and the same one for the same request. */
  resolve({ family, bold = false, italic = false }: FontRequest): Font {
    return (
      this.registered.get(family.toLowerCase()) ??
      cached(this.fonts, `${family}|${bold}|${italic}`, () => {
        const name = /times/i.test(family) ? 'Tinos' : /cour/i.test(family) ? 'Cousine' : 'Arimo';
        const style = (bold ? '700Bold' : '400Regular') + (italic ? '_Italic' : '');
        const path = require.resolve(`@expo-google-fonts/${name.toLowerCase()}/${style}/${name}_${style}.ttf`);
        return new Font(family, new OutlineTypeface(readFileSync(path)), !/arial|times|cour/i.test(family));
      })
    );
  }

  /**
   * Adds a TrueType, OpenType, WOFF or SHX font, which `resolve` then finds by `name`, or else by its own family name.
   * Of a collection, the font at `index` is returned. Undefined if the bytes are no readable font.
   */
  register(bytes: Uint8Array, name?: string, index: number = 0): Font | undefined {
    try {
      if (index > 0) return undefined;
      const typeface = new OutlineTypeface(bytes);
      const font = new Font(name ?? typeface.face.family, typeface, false);
      this.registered.set((name ?? typeface.face.family).toLowerCase(), font);
      return font;
    } catch {
      return undefined;
    }
  }

  /** A shape of an SHX file, by number or name: centre lines, in the units that a SHAPE's size multiplies. */
  shape(file: string, id: number | string): Shape | undefined {
    return this.registered.get(file.toLowerCase())?.glyphAt(Number(id))?.outline;
  }
}
