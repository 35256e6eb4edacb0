import type { Scene } from '../scene/scene.js';
import type { Blend, Style } from '../scene/style.js';
import type { Device, DeviceClip, Structure } from './device.js';
import { NO_STRUCTURE, type Scope } from './scope.js';
import { SpeckBatch } from './speck-batch.js';
import { LayerState, stateOf } from './visibility.js';

const RECENT_STYLES = 256;

const batch = new SpeckBatch();

/** The style in hand during a replay, and what the device has been told so far. */
export class ReplayState {
  style: Style = {};
  blend: Blend = 'normal';
  clip: DeviceClip | undefined;
  structure: Structure = NO_STRUCTURE;
  /** Specks that the device has yet to get. Flush them before anything else is painted. */
  readonly specks: SpeckBatch = batch;
  private readonly scene: Scene;
  private readonly device: Device;
  private scope: Scope | undefined;
  private styleId = -1;
  private state: number = LayerState.Hidden;
  private readonly recentIds = new Int32Array(RECENT_STYLES).fill(-1);
  private readonly recent = new Array<Style>(RECENT_STYLES);

  constructor(scene: Scene, device: Device) {
    this.scene = scene;
    this.device = device;
    // A replay that was cancelled may have left some.
    batch.count = 0;
  }

  /** Takes up a style, and gives the `LayerState` of what has it. */
  take(scope: Scope, styleId: number): number {
    return styleId === this.styleId && scope === this.scope ? this.state : this.change(scope, styleId);
  }

  styleOf(id: number): Style {
    const slot = id & (RECENT_STYLES - 1);
    if (this.recentIds[slot] !== id) {
      this.recentIds[slot] = id;
      this.recent[slot] = this.scene.style(id);
    }
    return this.recent[slot];
  }

  flushSpecks(): void {
    if (batch.count === 0) return;
    this.device.specks?.(batch);
    batch.count = 0;
  }

  private change(scope: Scope, styleId: number): number {
    const { inherited } = scope;
    const { device } = this;
    const style = (this.style = this.styleOf(styleId));
    this.scope = scope;
    this.styleId = styleId;
    this.state = style.hidden && !device.hidden ? LayerState.Hidden : stateOf(style, inherited.layers);
    if (this.state === LayerState.Hidden) return this.state;
    this.blend = style.blend ?? inherited.blend ?? 'normal';
    const clip = style.clip === undefined ? inherited.clip : scope.clip(this.scene, style.clip);
    if (clip !== this.clip) {
      this.flushSpecks();
      device.setClip((this.clip = clip));
    }
    if (device.setStructure) {
      const structure = this.structureOf(style, inherited.structure);
      if (!sameStructure(structure, this.structure)) device.setStructure((this.structure = structure));
    }
    return this.state;
  }

  private structureOf({ layer, links, groups }: Style, outer: Structure): Structure {
    return {
      layer: layer === undefined ? outer.layer : this.scene.layers[layer],
      links: links ?? outer.links,
      groups: groups ? [...outer.groups, ...groups] : outer.groups,
    };
  }
}

function sameStructure(a: Structure, b: Structure): boolean {
  return (
    a.layer === b.layer &&
    a.groups.length === b.groups.length &&
    a.links.length === b.links.length &&
    a.groups.every((name, i) => name === b.groups[i]) &&
    a.links.every(({ url, label }, i) => url === b.links[i].url && label === b.links[i].label)
  );
}
