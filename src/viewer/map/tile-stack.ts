import type OpenLayersMap from 'ol/Map.js';
import type { FrameState } from 'ol/Map.js';
import TileLayer from 'ol/layer/Tile.js';
import { SheetTiles } from './tile-source.js';

interface Picture {
  readonly source: SheetTiles;
  readonly layer: TileLayer;
}

const MAX_PICTURES = 4;
const PRELOADED_ZOOMS = 2;

/**
 * The map's tile layers, one for each set of picture options. The earlier ones stay underneath until the newest is
 * whole, so that neither a change of options nor a zoom just after one shows bare paper.
 */
export class TileStack {
  private readonly map: OpenLayersMap;
  private pictures: readonly Picture[] = [];

  constructor(map: OpenLayersMap) {
    this.map = map;
  }

  /** False if that is what it shows already. */
  show(sheetPath: string, query: URLSearchParams): boolean {
    const top = this.pictures.at(-1)?.source;
    if (top?.shows(sheetPath, query)) return false;
    top?.retire();
    const source = new SheetTiles(sheetPath, query);
    // Coarse tiles that came first would blur the sharp ones below.
    const layer = new TileLayer({ source, preload: top ? 0 : PRELOADED_ZOOMS, cacheSize: 192 });
    // The lowest is the last that was whole.
    const below = this.pictures.filter((_, i) => i !== 1 || this.pictures.length < MAX_PICTURES);
    this.keep([...below, { source, layer }]);
    return true;
  }

  /** Hears of a frame with nothing left to load. False if it is from before the last change. */
  settle(frame: FrameState | null | undefined): boolean {
    const top = this.pictures.at(-1);
    if (frame?.layerStatesArray.at(-1)?.layer !== top?.layer) return false;
    if (top && this.pictures.length > 1 && !top.source.willRetry) {
      this.keep([top]);
      top.layer.setPreload(PRELOADED_ZOOMS);
    }
    return true;
  }

  clear(): void {
    this.keep([]);
  }

  private keep(pictures: readonly Picture[]): void {
    for (const { source, layer } of this.pictures.filter((picture) => !pictures.includes(picture))) {
      source.retire();
      // OpenLayers preloads in a timer after each frame, and the layer must outlive that.
      setTimeout(() => [layer, source].forEach((spent) => spent.dispose()));
    }
    this.pictures = pictures;
    this.map.setLayers(pictures.map(({ layer }) => layer));
  }
}
