import { BLACK, WHITE, withAlpha, type Color } from '../../../base/color.js';
import type { Font } from '../../../fonts/font.js';
import type { Matrix } from '../../../geometry/matrix.js';
import type { Recorder } from '../../../scene/build/recorder.js';
import { Warnings } from '../../../scene/warnings.js';
import type { ReadContext } from '../../reader.js';
import type { Effort } from '../acis/b-splines.js';
import type { Linetype } from '../model/document.js';
import type { Entity, TextStyle, Vector } from '../model/entities.js';
import { UNMOVED, compose, flattened, planeTransform, type Transform } from '../model/space.js';
import {
  BY_BLOCK,
  BY_LAYER,
  DEFAULT_LINEWEIGHT,
  plainColor,
  shownAs,
  unusualIndexOf,
  type CadColor,
  type EntityBase,
  type Traits,
} from '../model/traits.js';
import type { PatternLibrary } from '../patterns/library.js';
import type { Restyling } from './restyling.js';
import type { InsertLayers, LayerStyles } from './styles.js';
import type { SceneLayer, Tables } from './tables.js';
import { OWN_SCALES, type ScaleUses, type ViewScales } from './view-scales.js';

/** $LWDEFAULT is a setting of the program and not of the drawing. This is its usual value, in millimetres. */
const DEFAULT_WEIGHT = 0.25;
/** The most that AutoCAD offers, in hundredths. */
const HEAVIEST_WEIGHT = 211;

/** What an insert hands down to its block. */
export interface Inherited {
  /** For entities on layer 0. */
  readonly layer: SceneLayer;
  readonly color: Color;
  /** For lines and text, where it is not `color`. */
  readonly ink?: Color;
  readonly opacity: number;
  readonly linetype: Linetype | undefined;
  readonly lineweight: number;
  readonly plotStyle?: string;
}

/** Bits for what a block's picture has turned out to depend on. */
export const Uses = {
  Layer: 1,
  Color: 2,
  Opacity: 4,
  Linetype: 8,
  Lineweight: 16,
  Scale: 32,
  PlotStyle: 64,
  Annotation: 128,
} as const;

/** An XLINE or a RAY, in the coordinates of its list. It is cut to length once the sheet's size is known. */
export interface Endless {
  readonly line: readonly [x: number, y: number, towardsX: number, towardsY: number];
  readonly bothWays: boolean;
  readonly color: Color;
  readonly width: number;
  readonly style: number;
}

/** A list in the making. */
export class Output {
  readonly recorder: Recorder;
  readonly warnings = new Warnings();
  readonly endless: Endless[] = [];
  /** How much the list is enlarged where it is used, which linetypes have to undo. */
  readonly scale: number;
  readonly restyling: Restyling | undefined;
  readonly scales: ViewScales;
  usesScale = false;
  usesAnnotation = false;

  constructor(recorder: Recorder, scale: number, restyling?: Restyling, scales: ViewScales = OWN_SCALES) {
    this.scales = scales;
    this.recorder = recorder;
    this.scale = scale;
    this.restyling = restyling;
  }
}

/** What all the scopes of a drawing share. */
export interface DrawContext extends ReadContext {
  readonly patterns: PatternLibrary;
  readonly fontsOfStyles: Map<TextStyle, Font>;
  /** The list that shows a point, by colour; and for a style, the one that keeps such a list at its size on screen. */
  readonly pointSymbols: Map<Color, number>;
  readonly screenSizedStyles: Map<number, number>;
  /** How many more symbols linetypes may have. */
  symbolBudget: number;
  readonly scaleUses: ScaleUses;
  readonly splineEffort: Effort;
  draw(entity: Entity, scope: BlockScope): void;
}

export interface ScopeParts {
  readonly drawing: DrawContext;
  readonly tables: Tables;
  readonly output: Output;
  readonly insertLayers: InsertLayers;
  /** From the entities' coordinates to the list's, whose z is ignored. */
  readonly view?: Transform;
  readonly inherited?: Inherited;
}

interface UsedPen extends Pick<Recorder, 'color' | 'width' | 'style'> {
  readonly traits: Traits;
  readonly givenWidth: number;
  readonly linetype: Linetype | undefined;
}

/** Where entities are being drawn: a sheet, or a block within some insert. It settles BYLAYER, BYBLOCK and layer 0. */
export class BlockScope {
  readonly drawing: DrawContext;
  readonly tables: Tables;
  readonly output: Output;
  readonly recorder: Recorder;
  readonly insertLayers: InsertLayers;
  readonly view: Transform;
  readonly inherited: Inherited;
  /** `Uses` bits. */
  uses = 0;
  /** What `usePen` last did. The readers give neighbours that look alike the same traits. */
  private lastPen: UsedPen | undefined;

  constructor({ drawing, tables, output, insertLayers, view = UNMOVED, inherited }: ScopeParts) {
    this.drawing = drawing;
    this.tables = tables;
    this.output = output;
    this.recorder = output.recorder;
    this.insertLayers = insertLayers;
    this.view = view;
    this.inherited = inherited ?? {
      layer: output.restyling?.of(tables.layerZero) ?? tables.layerZero,
      color: BLACK,
      opacity: 255,
      linetype: undefined,
      lineweight: DEFAULT_LINEWEIGHT,
    };
  }

  /** A scope for the parts of an entity, to which BYBLOCK and layer 0 mean the entity's own. */
  inside(traits: Traits, changes?: Partial<ScopeParts>): BlockScope {
    const { drawing, tables, output, insertLayers, view } = this;
    return new BlockScope({ drawing, tables, output, insertLayers, view, inherited: this.resolve(traits), ...changes });
  }

  /** For an annotation, whose fills are arrowheads and never masks. */
  inked<Annotation extends EntityBase>(entity: Annotation): Annotation {
    const { traits } = entity;
    return { ...entity, traits: { ...traits, color: this.inkOf(traits.color, this.layerOf(traits)) } };
  }

  drawAll(entities: Iterable<Entity>): void {
    for (const entity of entities) this.drawing.draw(entity, this);
  }

  /** From the plane of an extrusion, at an elevation, to the list. */
  plane(extrusion: Vector | undefined, elevation: number): Matrix {
    return flattened(compose(this.view, planeTransform(extrusion)), elevation);
  }

  resolve(traits: Traits): Inherited {
    const layer = this.layerOf(traits);
    return {
      layer,
      color: this.colorOf(traits.color, layer),
      ink: this.colorOf(this.inkOf(traits.color, layer), layer),
      opacity: this.opacityOf(traits, layer),
      linetype: this.linetypeOf(traits, layer),
      lineweight: this.lineweightOf(traits, layer),
      plotStyle: this.plotStyleOf(traits, layer),
    };
  }

  layerOf({ layer: name }: Traits): SceneLayer {
    const layer = this.tables.layer(name);
    if (layer !== this.tables.layerZero) return this.output.restyling?.of(layer) ?? layer;
    this.uses |= Uses.Layer;
    return this.inherited.layer;
  }

  /** Sets the recorder up for fills, and gives the styles of the layer. */
  useFill(traits: Traits, color: CadColor = traits.color): LayerStyles {
    const styles = this.useColor(traits, color, this.layerOf(traits));
    this.recorder.width = 0;
    this.recorder.style = styles.plain;
    return styles;
  }

  /** For the lines of a hatch, which have their weight in a plot alone. */
  useLineweight(traits: Traits): void {
    this.recorder.width = millimetresOf(this.lineweightOf(traits, this.layerOf(traits)));
  }

  /** Sets the recorder up for strokes that no linetype breaks, such as those of letters. */
  useSolidPen(traits: Traits, color: CadColor = traits.color): void {
    const layer = this.layerOf(traits);
    this.recorder.style = this.useColor(traits, this.inkOf(color, layer), layer).solidPen(false);
    this.recorder.width = millimetresOf(this.lineweightOf(traits, layer));
  }

  /** Sets the recorder up for strokes, of a lineweight or of a width in the list's units. Gives the linetype, if any. */
  usePen(traits: Traits, width: number = 0): Linetype | undefined {
    const { recorder, lastPen } = this;
    if (lastPen?.traits === traits && lastPen.givenWidth === width) {
      recorder.color = lastPen.color;
      recorder.width = lastPen.width;
      recorder.style = lastPen.style;
      return lastPen.linetype;
    }
    const linetype = this.findPen(traits, width);
    this.lastPen = {
      traits,
      givenWidth: width,
      linetype,
      color: recorder.color,
      width: recorder.width,
      style: recorder.style,
    };
    return linetype;
  }

  private findPen(traits: Traits, width: number): Linetype | undefined {
    const { recorder } = this;
    const layer = this.layerOf(traits);
    const styles = this.useColor(traits, this.inkOf(traits.color, layer), layer);
    const linetype = this.linetypeOf(traits, layer);
    const wide = width > 0;
    recorder.width = wide ? width : millimetresOf(this.lineweightOf(traits, layer));
    if (!linetype) recorder.style = styles.solidPen(wide);
    else if (this.tables.header.paperLinetypeScaling && !hasSymbols(linetype)) {
      recorder.style = styles.dashedPen(wide, linetype, this.worldPatternScale(traits), 'sheet');
    } else recorder.style = styles.dashedPen(wide, linetype, this.patternScale(traits), 'local');
    return linetype;
  }

  /** From a linetype's units to the list's. The scale of an insert does not change the size of dashes. */
  patternScale(traits: Traits): number {
    this.output.usesScale = true;
    this.drawing.scaleUses.linetypes ||= this.output.scales !== OWN_SCALES;
    return (this.worldPatternScale(traits) * this.output.scales.linetype) / this.output.scale;
  }

  private worldPatternScale({ linetypeScale }: Traits): number {
    return Math.abs(linetypeScale * this.tables.header.linetypeScale) || 1;
  }

  private useColor(traits: Traits, color: CadColor, layer: SceneLayer): LayerStyles {
    const opacity = this.opacityOf(traits, layer);
    const opaque = this.colorOf(color, layer);
    this.recorder.color = withAlpha(opaque, opacity);
    const styles = this.insertLayers.stylesOf(layer.id);
    const index = unusualIndexOf(opaque);
    const plotStyle = this.plotStyleOf(traits, layer);
    return index === 0 && plotStyle === undefined ? styles : styles.plotted(index, plotStyle);
  }

  /** Undefined for "Normal", which no table may change. */
  private plotStyleOf({ plotStyle: own }: Traits, layer: SceneLayer): string | undefined {
    const name = own ?? layer.plotStyle;
    if (name !== 'BYBLOCK') return name === 'NORMAL' ? undefined : name;
    this.uses |= Uses.PlotStyle;
    return this.inherited.plotStyle;
  }

  /** The lines and text of a white layer were meant for a dark screen. Its fills are masks, and stay white. */
  private inkOf(color: CadColor, layer: SceneLayer): CadColor {
    if (color === BY_LAYER) return plainColor(layer.color) === WHITE ? shownAs(layer.color, BLACK) : color;
    if (color !== BY_BLOCK) return color;
    this.uses |= Uses.Color;
    return this.inherited.ink ?? color;
  }

  private colorOf(color: CadColor, layer: SceneLayer): Color {
    if (color !== BY_BLOCK) return color === BY_LAYER ? layer.color : color;
    this.uses |= Uses.Color;
    return this.inherited.color;
  }

  private opacityOf({ opacity }: Traits, layer: SceneLayer): number {
    if (opacity !== BY_BLOCK) return opacity === BY_LAYER ? layer.opacity : opacity;
    this.uses |= Uses.Opacity;
    return this.inherited.opacity;
  }

  private lineweightOf({ lineweight }: Traits, layer: SceneLayer): number {
    if (lineweight !== BY_BLOCK) return lineweight === BY_LAYER ? layer.lineweight : lineweight;
    this.uses |= Uses.Lineweight;
    return this.inherited.lineweight;
  }

  private linetypeOf({ linetype: name }: Traits, layer: SceneLayer): Linetype | undefined {
    const upper = name === 'BYLAYER' ? name : name.toUpperCase();
    if (upper !== 'BYBLOCK') return upper === 'BYLAYER' ? layer.linetype : this.tables.linetype(name);
    this.uses |= Uses.Linetype;
    return this.inherited.linetype;
  }
}

export function hasSymbols(linetype: Linetype): boolean {
  return linetype.elements.some(({ symbol }) => symbol);
}

function millimetresOf(lineweight: number): number {
  return lineweight >= 0 ? Math.min(lineweight, HEAVIEST_WEIGHT) / 100 : DEFAULT_WEIGHT;
}
