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

/** The tiles of one sheet, with one set of options. */
export class SheetTiles extends ImageTileSource {
  private readonly address: string;
  private isRetired = false;
  private attempt = 0;
  private retry: ReturnType<typeof setTimeout> | undefined;

  constructor(sheetPath: string, query: URLSearchParams) {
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
    this.address = addressOf(sheetPath, query);
    const suffix = tileScale() === 2 ? '@2x' : '';
    this.setLoader(async (z, x, y, { signal }) => {
      try {
        if (this.isRetired) throw new Error('These tiles are no longer wanted');
        const response = await request(`${sheetPath}/tiles/${z}/${x}/${y}${suffix}.png`, { query, signal });
        return await createImageBitmap(await response.blob());
      } catch (error) {
        if (!signal?.aborted && !this.isRetired) this.fail(error);
        throw error;
      }
    });
    this.setKey(this.address);
    this.setState('ready');
  }

  /** Some tiles failed, and will be asked for again. */
  get willRetry(): boolean {
    return this.retry !== undefined;
  }

  shows(sheetPath: string, query: URLSearchParams): boolean {
    return addressOf(sheetPath, query) === this.address;
  }

  /** It goes on showing the tiles that it has, and fetches no more. */
  retire(): void {
    this.isRetired = true;
    clearTimeout(this.retry);
  }

  private fail(error: unknown): void {
    notify(reasonOf(error));
    if (error instanceof RequestError && error.status >= 400 && error.status < 429) return;
    clearTimeout(this.retry);
    this.retry = setTimeout(() => {
      this.retry = undefined;
      this.setKey(`${this.address}#${++this.attempt}`);
    }, RETRY_AFTER);
  }
}

const addressOf = (sheetPath: string, query: URLSearchParams): string => `${sheetPath}@${tileScale()}?${query}`;

/** On a screen that is only a little denser, as at 125%, the lines of @2x tiles would look heavy. */
const tileScale = (): 1 | 2 => (devicePixelRatio > 1.4 ? 2 : 1);
