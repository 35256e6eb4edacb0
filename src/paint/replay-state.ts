import { largestScale } from '../geometry/matrix.js';
import { PALEST_DASHED } from '../scene/detail/specks.js';
import type { Scene } from '../scene/scene.js';
import type { Blend, Style } from '../scene/style.js';
import { dutyOf, periodOf } from './core/dasher.js';
import type { DeviceStyles } from './device-style.js';
import type { Device, DeviceClip, Structure } from './device.js';
import { NO_STRUCTURE, type Scope } from './scope.js';
import { SHORTEST_DASH_PERIOD, WIDEST_FINE_LINE } from './tone.js';
import { LayerState, stateOf } from './visibility.js';

export const RECENT_STYLES = 256;

/** What a style comes to in one scope. It is reused for others, so read it before anything more is drawn. */
export class Look {
  scope: Scope | undefined = undefined;
  /** The `LayerState` of what has it. If that is hidden, the rest is not settled. */
  state: number = LayerState.Hidden;
  blend: Blend = 'normal';
  clip: DeviceClip | undefined = undefined;
  pixelsPerWidth = NaN;
  /** The largest stored width that makes a plain fine line, or -1 if none does. */
  widestFine = NaN;
  /** What is left of such a line's opacity, where its dashes are too short to see. */
  dashOpacity = NaN;

  constructor(
    readonly id: number,
    readonly style: Style,
  ) {}
}

/** The styles in hand during a replay, and what the device has been told so far. */
export class ReplayState {
  clip: DeviceClip | undefined;
  structure: Structure = NO_STRUCTURE;
  /** By the lowest bits of their ids. */
  readonly looks = new Array<Look | undefined>(RECENT_STYLES);
  private readonly hearsOfStructure: boolean;
  private current: Look | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly styles: DeviceStyles,
    private readonly device: Device,
  ) {
    this.clip = this.current = undefined;
    this.hearsOfStructure = device.setStructure !== undefined;
  }

  /** Takes up a style, and gets the device ready for what has it. */
  take(scope: Scope, styleId: number): Look {
    const look = this.lookIn(scope, styleId);
    if (this.hearsOfStructure ? look !== this.current : look.clip !== this.clip) this.change(scope, look);
    return look;
  }

  /** The same, without telling the device. */
  lookIn(scope: Scope, styleId: number): Look {
    const look = this.looks[styleId & (RECENT_STYLES - 1)];
    return look !== undefined && look.id === styleId && look.scope === scope
      ? look
      : this.settle(this.lookOf(styleId), scope);
  }

  styleOf(id: number): Style {
    return this.lookOf(id).style;
  }

  private lookOf(id: number): Look {
    const look = this.looks[id & (RECENT_STYLES - 1)];
    return look?.id === id ? look : (this.looks[id & (RECENT_STYLES - 1)] = new Look(id, this.scene.style(id)));
  }

  private change(scope: Scope, look: Look): void {
    const { device } = this;
    this.current = look;
    if (look.state === LayerState.Hidden) return;
    if (look.clip !== this.clip) device.setClip((this.clip = look.clip));
    if (device.setStructure) {
      const structure = this.structureOf(look.style, scope.inherited.structure);
      if (!sameStructure(structure, this.structure)) device.setStructure((this.structure = structure));
    }
  }

  private settle(look: Look, scope: Scope): Look {
    const { style } = look;
    const { inherited } = scope;
    look.scope = scope;
    this.current = undefined;
    look.state = style.hidden && !this.device.hidden ? LayerState.Hidden : stateOf(style, inherited.layers);
    look.clip = inherited.clip;
    if (look.state === LayerState.Hidden) return look;
    look.blend = style.blend ?? inherited.blend ?? 'normal';
    if (style.clip !== undefined) look.clip = scope.clip(this.scene, style.clip);
    if (this.device.marks) this.settlePen(look, scope);
    return look;
  }

  private settlePen(look: Look, { matrix, scale }: Scope): void {
    const { styles } = this;
    const { pen, brush, aliased } = look.style;
    look.pixelsPerWidth = styles.pixelsPerWidth(pen, scale);
    look.dashOpacity = 1;
    look.widestFine = -1;
    if (look.blend !== 'normal' || aliased || (brush && brush.kind !== 'hatch') || pen?.dash?.unit === 'width') return;
    const drawn = styles.pen(pen, 1, matrix, true);
    if (drawn.dash) {
      const { lengths, inPixels } = drawn.dash;
      const dashScale = inPixels ? 1 : scale;
      if (!(periodOf(lengths) * dashScale < SHORTEST_DASH_PERIOD)) return;
      look.dashOpacity = Math.max(PALEST_DASHED, dutyOf(lengths, 1 / dashScale) || 1);
    }
    look.widestFine = WIDEST_FINE_LINE / (drawn.width * largestScale(drawn.matrix));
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
