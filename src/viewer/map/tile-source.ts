import Projection from 'ol/proj/Projection.js';
import ImageTileSource from 'ol/source/ImageTile.js';
import TileGrid from 'ol/tilegrid/TileGrid.js';
import { MAX_ZOOM, TILE_SIZE } from '../../view/tiles.js';
import { RequestError, reasonOf, request } from '../state/api.js';
import { notify } from '../state/notice.js';

/** The map's coordinates are the pixels of the zoom-0 tile, with y up, whatever the sheet's own are. */
export const GRID_EXTENT = [0, 0, TILE_SIZE, TILE_SIZE];
export const GRID_PROJECTION = new Projection({ code: 'cadtile', units: 'pixels', extent: GRID_EXTENT });

/** Tiles are enlarged by no more than this; past it the next zoom is shrunk instead, which stays sharp. */
const MOST_ENLARGED = 1.01;
const RETRY_AFTER = 5000;

export class SheetTiles extends ImageTileSource {
  private address = '';
  private attempt = 0;
  private retry: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    super({
      projection: GRID_PROJECTION,
      tileGrid: new TileGrid({
        extent: GRID_EXTENT,
        tileSize: TILE_SIZE,
        resolutions: Array.from({ length: MAX_ZOOM + 1 }, (_, z) => 2 ** -z),
      }),
      wrapX: false,
      transition: 120,
      zDirection: (resolution, coarser) => MOST_ENLARGED - ((coarser / resolution) * devicePixelRatio) / tileScale(),
    });
  }

  /** The tiles on screen stay until those of the new options replace them. False if those are the same. */
  show(sheetPath: string, query: URLSearchParams): boolean {
    const suffix = tileScale() === 2 ? '@2x' : '';
    const address = `${sheetPath}${suffix}?${query}#${this.attempt}`;
    if (address === this.address) return false;
    this.address = address;
    clearTimeout(this.retry);
    this.setLoader(async (z, x, y, { signal }) => {
      try {
        const response = await request(`${sheetPath}/tiles/${z}/${x}/${y}${suffix}.png`, { query, signal });
        return await createImageBitmap(await response.blob());
      } catch (error) {
        if (!signal?.aborted && address === this.address) this.fail(error, () => this.show(sheetPath, query));
        throw error;
      }
    });
    this.setKey(address);
    this.setState('ready');
    return true;
  }

  override disposeInternal(): void {
    clearTimeout(this.retry);
    this.address = '';
    super.disposeInternal();
  }

  private fail(error: unknown, reload: () => void): void {
    notify(reasonOf(error));
    if (error instanceof RequestError && error.status >= 400 && error.status < 429) return;
    clearTimeout(this.retry);
    this.retry = setTimeout(() => {
      this.attempt++;
      reload();
    }, RETRY_AFTER);
  }
}

const tileScale = (): 1 | 2 => (devicePixelRatio > 1.2 ? 2 : 1);
