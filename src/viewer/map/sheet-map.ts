import { computed, effect, signal, untracked } from '@preact/signals';
import OpenLayersMap from 'ol/Map.js';
import type MapBrowserEvent from 'ol/MapBrowserEvent.js';
import View from 'ol/View.js';
import { easeOut } from 'ol/easing.js';
import { always, focus } from 'ol/events/condition.js';
import { getCenter } from 'ol/extent.js';
import DoubleClickZoom from 'ol/interaction/DoubleClickZoom.js';
import DragBox from 'ol/interaction/DragBox.js';
import DragPan from 'ol/interaction/DragPan.js';
import Interaction from 'ol/interaction/Interaction.js';
import MouseWheelZoom from 'ol/interaction/MouseWheelZoom.js';
import PinchZoom from 'ol/interaction/PinchZoom.js';
import Kinetic from 'ol/Kinetic.js';
import { growBox, transformBox, unionBox, type Box } from '../../geometry/box.js';
import { IDENTITY, invert, multiply, transformPoint, type Matrix, type Point } from '../../geometry/matrix.js';
import { project } from '../../view/frame.js';
import { MAX_ZOOM, TILE_SIZE } from '../../view/tiles.js';
import { open, screenQuery, viewBox } from '../state/drawing.js';
import { adjust, isEmbedded, place, placeField, type Position } from '../state/place.js';
import { GRID_EXTENT, GRID_PROJECTION } from './tile-source.js';
import { TileStack } from './tile-stack.js';

export interface Viewport {
  readonly width: number;
  readonly height: number;
  /** From sheet coordinates to CSS pixels. */
  readonly toScreen: Matrix;
  readonly zoom: number;
}

export interface Tap {
  /** In sheet coordinates. */
  readonly point: Point;
  readonly byTouch: boolean;
  /** Alt is held. */
  readonly freehand: boolean;
}

/** Follows one pointer in place of panning. */
export interface Drag {
  move(tap: Tap): void;
  /** It is not completed if a second finger has joined, to pan or zoom. */
  end(completed: boolean): void;
}

/** `immediate` taps include both of a double click's; `settled` ones neither. */
type TapTiming = 'immediate' | 'settled';

const FITTED_SHARE = 0.94;
/** A revealed box is shown this many times as close as the fitted view, if it then takes up such a share of the window. */
const USUAL_CLOSENESS = 5;
const REVEALED_SHARE = { least: 0.1, most: 0.6 };
/** Leaves room to take hold of the box's edge. */
const ENCLOSED_SHARE = 0.84;
const FLIP_Y: Matrix = [1, 0, 0, -1, 0, TILE_SIZE];
const reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
const position = placeField('at');

/** What decides where the sheet falls on the tile grid. */
const gridKey = computed(() => [open.value?.path, place.value.projection, place.value.view].join('|'));

/** The map, in the sheet's terms. It follows the place, and writes its position back there. */
class SheetMap {
  readonly viewport = signal<Viewport>({ width: 0, height: 0, toScreen: IDENTITY, zoom: 0 });
  /** The mouse, while it is over the sheet. */
  readonly pointer = signal<Tap | undefined>(undefined);
  /** The next drag zooms to its box. */
  readonly boxZoom = signal(false);
  readonly loading = signal(false);

  private readonly view = new View({
    projection: GRID_PROJECTION,
    extent: GRID_EXTENT,
    constrainOnlyCenter: true,
    enableRotation: false,
    maxResolution: 2,
    minResolution: 2 ** -MAX_ZOOM,
    center: [TILE_SIZE / 2, TILE_SIZE / 2],
    resolution: 1,
  });
  private readonly doubleClick = new DoubleClickZoom();
  private readonly map = new OpenLayersMap({
    view: this.view,
    controls: [],
    interactions: [],
    maxTilesLoading: 12,
    moveTolerance: 3,
  });
  private readonly listeners: Record<TapTiming, ((tap: Tap) => void)[]> = { immediate: [], settled: [] };
  private readonly pressListeners: ((tap: Tap) => Drag | undefined)[] = [];
  private drag: Drag | undefined;
  private readonly tiles = new TileStack(this.map);
  private toMap: Matrix = IDENTITY;
  /** Of the picture, the part that the view takes up and the part that shows anything. */
  private fitted: Box = [0, 0, 1, 1];
  private covered: Box = [0, 0, 1, 1];
  private grid = '';
  /** The resolution that the last move ends at. */
  private goal = 1;
  private written: Position | undefined;
  /** The grid has just changed, so there is nothing to fly from. */
  private isFresh = true;

  constructor() {
    const { map } = this;
    const dragBox = new DragBox({
      className: 'zoom-box',
      condition: ({ originalEvent }) => this.boxZoom.peek() || originalEvent.shiftKey,
    });
    dragBox.on('boxend', () => {
      this.boxZoom.value = false;
      const [minX, minY, maxX, maxY] = dragBox.getGeometry().getExtent();
      this.frame([minX, minY, maxX, maxY], 1);
    });
    // A page that embeds the viewer keeps its scroll wheel until the viewer is clicked.
    const wheel = new MouseWheelZoom({
      condition: isEmbedded ? focus : always,
      duration: 180,
      timeout: 30,
      maxDelta: 2,
    });
    const pan = new DragPan({
      kinetic: new Kinetic(-0.006, 0.05, 100),
      condition: ({ originalEvent }) => !originalEvent.shiftKey && !this.drag,
    });
    for (const interaction of [this.doubleClick, pan, new PinchZoom(), wheel, dragBox]) map.addInteraction(interaction);
    // The last to be added is the first to be asked.
    map.addInteraction(new Interaction({ handleEvent: (event) => this.followDrag(event) }));

    map.on('postrender', () => this.publishViewport());
    map.on('moveend', () => this.writePosition());
    map.on('change:size', ({ oldValue }) => this.resize(oldValue as number[] | undefined));
    map.on('loadstart', () => void (this.loading.value = true));
    map.on('rendercomplete', ({ frameState }) => {
      if (this.tiles.settle(frameState)) this.loading.value = false;
    });
    map.on('click', (event) => this.tap('immediate', this.tapOf(event)));
    map.on('singleclick', (event) => this.tap('settled', this.tapOf(event)));
    map.on('pointermove', (event) => {
      const tap = this.tapOf(event);
      this.pointer.value = tap.byTouch || event.dragging ? undefined : tap;
    });
    map.getViewport()?.addEventListener('pointerleave', () => (this.pointer.value = undefined));
  }

  /** Returns the function that takes it off the element again. */
  mount(element: HTMLElement): () => void {
    this.map.setTarget(element);
    const stop = effect(() => {
      const [grid, query, at] = [gridKey.value, screenQuery(), position.value];
      untracked(() => this.follow(grid, query, at));
    });
    return () => {
      stop();
      this.tiles.clear();
      this.grid = '';
      this.map.setTarget(undefined);
    };
  }

  onTap(timing: TapTiming, listener: (tap: Tap) => void): void {
    this.listeners[timing].push(listener);
  }

  /** A listener that gives a drag takes the press from the map. */
  onPress(listener: (tap: Tap) => Drag | undefined): void {
    this.pressListeners.push(listener);
  }

  /** The keyboard's click. */
  tapMiddle(): void {
    const tap = { point: this.middle(), byTouch: true, freehand: false };
    this.tap('immediate', tap);
    this.tap('settled', tap);
  }

  zoomsOnDoubleClick(zooms: boolean): void {
    this.doubleClick.setActive(zooms);
  }

  fit(): void {
    adjust({ view: undefined });
    this.frame(this.fitted, FITTED_SHARE);
  }

  /** Ends on a whole zoom, where tiles are shown pixel for pixel. */
  zoomBy(step: 1 | -1): void {
    const zoom = -Math.log2(this.view.getAnimating() ? this.goal : this.resolution());
    this.moveTo(this.view.getCenter() ?? [], 2 ** -Math.round(zoom + step), 200);
  }

  panBy(pixelsRight: number, pixelsDown: number): void {
    const [x, y] = this.view.getCenter() ?? [];
    this.moveTo([x + pixelsRight * this.resolution(), y - pixelsDown * this.resolution()], this.resolution(), 100);
  }

  centreOn(point: Point): void {
    this.moveTo([...transformPoint(this.toMap, ...point)], this.resolution(), 0);
  }

  /** Brings a box to the middle of the window, with enough round it to tell where it is. */
  reveal(box: Box): void {
    const sheet = open.peek()?.sheet;
    if (sheet && !this.covers(box)) {
      const all = unionBox(sheet.view, box);
      adjust({ view: String(growBox(all, 0.02 * Math.max(all[2] - all[0], all[3] - all[1]))), at: undefined });
    }
    const onMap = transformBox(this.toMap, box);
    const whole = this.resolutionFor(this.fitted, FITTED_SHARE);
    const closest = Math.max(
      this.resolutionFor(onMap, REVEALED_SHARE.most),
      Math.min(this.resolutionFor(onMap, REVEALED_SHARE.least), whole / USUAL_CLOSENESS),
    );
    this.moveTo(getCenter([...onMap]), Math.min(whole, closest));
  }

  /** Shows all of a box, even one that reaches past the sheet. */
  enclose(box: Box): void {
    // A panel that has just opened takes some of the window.
    this.map.updateSize();
    this.frame(transformBox(this.toMap, box), ENCLOSED_SHARE);
  }

  /** Undefined is the fitted view. */
  returnTo(at: Position | undefined): void {
    this.map.updateSize();
    this.moveToPosition(at);
  }

  /** Whether the map is still where `enclose` put it. */
  encloses(box: Box): boolean {
    return this.view.getAnimating() || this.isFramed(transformBox(this.toMap, box), ENCLOSED_SHARE);
  }

  /** Only the normal projection can show a view by moving over the same tiles. */
  showView(box: Box): void {
    const isNormal = (place.peek().projection ?? open.peek()?.sheet.projection) === 'normal';
    if (!isNormal || !this.covers(box)) adjust({ view: String(box), at: undefined });
    this.frame(transformBox(this.toMap, box), FITTED_SHARE);
  }

  /** What the window shows, in sheet coordinates. */
  visibleBox(): Box {
    const { width, height, toScreen } = this.viewport.value;
    return transformBox(invert(toScreen) ?? IDENTITY, [0, 0, width, height]);
  }

  private follow(grid: string, query: URLSearchParams, at: Position | undefined): void {
    const here = open.peek();
    if (!here) return;
    const isNewGrid = grid !== this.grid;
    if (isNewGrid) {
      const projection = place.peek().projection ?? here.sheet.projection;
      const box = viewBox(here.sheet, place.peek().view);
      this.grid = grid;
      this.isFresh = true;
      this.toMap = multiply(FLIP_Y, project(box, projection, TILE_SIZE, TILE_SIZE));
      this.fitted = transformBox(this.toMap, box);
      this.covered = projection === 'chop' ? this.fitted : [0, 0, TILE_SIZE, TILE_SIZE];
      this.pointer.value = undefined;
      this.tiles.clear();
    }
    if (this.tiles.show(here.path, query)) this.loading.value = true;
    if (!isNewGrid && at === this.written) return;
    this.written = at;
    this.moveToPosition(at);
  }

  private moveToPosition(at: Position | undefined): void {
    if (at) this.moveTo([...transformPoint(this.toMap, at[0], at[1])], 2 ** -at[2]);
    else this.frame(this.fitted, FITTED_SHARE);
  }

  private covers(box: Box): boolean {
    const [inner, outer] = [transformBox(this.toMap, box), growBox(this.covered, 1)];
    return inner[0] >= outer[0] && inner[1] >= outer[1] && inner[2] <= outer[2] && inner[3] <= outer[3];
  }

  private resolutionFor([minX, minY, maxX, maxY]: Box, share: number): number {
    const [width, height] = this.map.getSize() ?? [];
    return Math.max((maxX - minX) / (width || 1), (maxY - minY) / (height || 1)) / share;
  }

  private frame(box: Box, share: number): void {
    this.moveTo(getCenter([...box]), this.resolutionFor(box, share));
  }

  private moveTo(center: number[], resolution: number, duration: number = 320): void {
    const { view } = this;
    const [x, y] = view.getCenter() ?? [];
    // Flying over many screens of tiles would only show a blur.
    const isFar = Math.hypot(center[0] - x, center[1] - y) > 4000 * Math.max(resolution, this.resolution());
    this.goal = Math.max(resolution, 2 ** -MAX_ZOOM);
    view.cancelAnimations();
    if (duration > 0 && !isFar && !this.isFresh && !reducedMotion.matches) {
      view.animate({ center, resolution: this.goal, duration, easing: easeOut });
    } else {
      view.setResolution(this.goal);
      view.setCenter(center);
    }
  }

  /** A fitted sheet stays fitted. Otherwise a panel that opens on the right leaves the picture where it is. */
  private resize(before: number[] | undefined): void {
    const [width] = this.map.getSize() ?? [];
    if (!width || !this.grid || this.view.getAnimating()) return;
    this.isFresh = true;
    if (this.isFitted(before)) this.frame(this.fitted, FITTED_SHARE);
    else if (before) this.panBy((width - before[0]) / 2, 0);
  }

  private isFitted(size?: number[]): boolean {
    return this.isFramed(this.fitted, FITTED_SHARE, size);
  }

  private isFramed(box: Box, share: number, [width, height]: number[] = this.map.getSize() ?? []): boolean {
    const [x, y] = this.view.getCenter() ?? [];
    const [middleX, middleY] = getCenter([...box]);
    const taken = Math.max((box[2] - box[0]) / width, (box[3] - box[1]) / height) / this.resolution();
    return Math.abs(taken - share) < 1e-3 && Math.hypot(x - middleX, y - middleY) < this.resolution();
  }

  private publishViewport(): void {
    const [width, height] = this.map.getSize() ?? [];
    const { center, resolution } = this.view.getState();
    const scale = 1 / resolution;
    const onScreen: Matrix = [scale, 0, 0, -scale, width / 2 - center[0] * scale, height / 2 + center[1] * scale];
    const viewport = { width, height, toScreen: multiply(onScreen, this.toMap), zoom: Math.log2(scale) };
    this.isFresh = false;
    if (JSON.stringify(viewport) !== JSON.stringify(this.viewport.peek())) this.viewport.value = viewport;
  }

  private writePosition(): void {
    if (!this.grid || this.view.getAnimating()) return;
    const [x, y] = this.middle();
    const rounded = (value: number, scale: number): number =>
      Number(value.toFixed(Math.max(0, Math.min(20, Math.ceil(Math.log10(scale / this.resolution())) + 1))));
    const zoom = Number((-Math.log2(this.resolution())).toFixed(3));
    this.written = this.isFitted() ? undefined : [rounded(x, this.toMap[0]), rounded(y, this.toMap[3]), zoom];
    adjust({ at: this.written });
  }

  private resolution(): number {
    return this.view.getResolution() ?? 1;
  }

  private middle(): Point {
    return this.onSheet(this.view.getCenter() ?? []);
  }

  private onSheet([x, y]: number[]): Point {
    return transformPoint(invert(this.toMap) ?? IDENTITY, x, y);
  }

  private followDrag(event: MapBrowserEvent): true {
    const { type, originalEvent, activePointers = [] } = event;
    if (type === 'pointerdrag') this.drag?.move(this.tapOf(event));
    if (type !== 'pointerdown' && type !== 'pointerup') return true;
    this.drag?.end(originalEvent.type === 'pointerup');
    this.drag = undefined;
    const isPlain = 'button' in originalEvent && originalEvent.button === 0 && !originalEvent.shiftKey;
    if (type === 'pointerdown' && isPlain && activePointers.length === 1 && !this.boxZoom.peek()) {
      for (const listener of this.pressListeners) this.drag ??= listener(this.tapOf(event));
    }
    return true;
  }

  private tapOf({ coordinate, originalEvent }: MapBrowserEvent): Tap {
    const byTouch = 'pointerType' in originalEvent && originalEvent.pointerType === 'touch';
    return { point: this.onSheet(coordinate), byTouch, freehand: originalEvent.altKey };
  }

  private tap(timing: TapTiming, tap: Tap): void {
    for (const listener of this.listeners[timing]) listener(tap);
  }
}

export const sheetMap = new SheetMap();
