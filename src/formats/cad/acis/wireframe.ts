// A region, a solid or a surface as AutoCAD's 2D wireframe shows it: every edge, and isolines on curved faces.
import type { Vector } from '../model/entities.js';
import { UNMOVED, scaled, type Transform } from '../model/space.js';
import { Effort } from './b-splines.js';
import { readEdge, type Edge } from './edges.js';
import { isolinesOf } from './isolines.js';
import { ValueReader, isSet, readAcis, type AcisFile, type AcisRecord } from './records.js';
import { readSurface } from './surfaces.js';
import { samplesOfWire, type Wire } from './wires.js';

/** AutoCAD allows 2,047, which shows nothing but ink. */
export const MAX_ISOLINES = 64;
const TOPOLOGY = new Set(['lump', 'shell', 'subshell', 'wire', 'face', 'loop', 'coedge', 'edge']);

export interface Body {
  readonly transform: Transform;
  readonly wires: readonly Wire[];
}

export interface Wireframe {
  readonly bodies: readonly Body[];
  /** Some of it, or all, could not be read or is past a limit. */
  readonly damaged: boolean;
  /** It has curves of a kind that cannot be followed, drawn as their chords. */
  readonly straightened: boolean;
}

export function wireframeOf(data: Uint8Array, isolines: number, effort: Effort = new Effort()): Wireframe {
  effort.renewFor(data.length);
  try {
    return new Tracer(readAcis(data), Math.min(MAX_ISOLINES, isolines), effort).trace();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { bodies: [], damaged: true, straightened: false };
  }
}

class Tracer {
  private readonly file: AcisFile;
  private readonly isolines: number;
  private readonly effort: Effort;
  /** By the record's number. */
  private readonly visited: Uint8Array;
  private readonly edges = new Map<AcisRecord, Edge>();
  private damaged: boolean;
  private straightened = false;

  constructor(file: AcisFile, isolines: number, effort: Effort) {
    this.file = file;
    this.effort = effort;
    this.isolines = isolines;
    this.damaged = file.broken;
    this.visited = new Uint8Array(file.records.length);
  }

  trace(): Wireframe {
    const roots = this.file.records.filter((record): record is AcisRecord => record?.type === 'body');
    const bodies = roots.flatMap((root) => this.unlessDamaged(() => this.bodyOf(root)) ?? []);
    return { bodies, damaged: this.damaged || roots.length === 0, straightened: this.straightened };
  }

  private bodyOf(body: AcisRecord): Body {
    const parts = this.partsOf(body);
    const wires: Wire[] = [];
    for (const part of parts) {
      const edge = part.base === 'edge' ? this.unlessDamaged(() => readEdge(part, this.file, this.effort)) : undefined;
      if (!edge) continue;
      this.edges.set(part, edge);
      this.straightened ||= edge.straightened === true;
      wires.push(edge.wire);
    }
    if (this.isolines > 0) this.addIsolines(wires, parts);
    const placement = this.file.records[body.links[2]];
    return { transform: placement ? readTransform(placement) : UNMOVED, wires };
  }

  /** Following every link finds the same parts in all versions, whatever their order. */
  private partsOf(body: AcisRecord): AcisRecord[] {
    const { visited } = this;
    const { records } = this.file;
    const parts = [body];
    for (let next = 0; next < parts.length; next++) {
      const { links } = parts[next];
      for (let i = 0; i < links.length; i++) {
        const link = links[i];
        if (!(link < records.length)) this.damaged = true;
        if (link < 0 || visited[link] !== 0) continue;
        visited[link] = 1;
        const part = records[link];
        if (part && TOPOLOGY.has(part.base)) parts.push(part);
      }
    }
    return parts;
  }

  private addIsolines(wires: Wire[], parts: readonly AcisRecord[]): void {
    const { file, effort } = this;
    const curved = new Map<AcisRecord | undefined, { face: AcisRecord; record: AcisRecord; coedges: AcisRecord[] }>();
    for (const face of parts) {
      const record = face.base === 'face' ? file.records[face.links[4]] : undefined;
      if (record && record.type !== 'plane-surface') curved.set(face, { face, record, coedges: [] });
    }
    if (curved.size === 0) return;
    for (const part of parts) if (part.base === 'coedge') curved.get(this.faceOf(part))?.coedges.push(part);
    for (const { face, record, coedges } of curved.values()) {
      const lines = this.unlessDamaged(() => {
        const surface = readSurface(record, file, effort);
        const borders = surface
          ? coedges.map((coedge) => this.borderOf(coedge)).filter(({ length }) => length > 0)
          : [];
        return surface && isolinesOf(surface, borders, isSet(face.values[0]), this.isolines);
      });
      for (const line of lines ?? []) wires.push(line);
    }
  }

  private faceOf(coedge: AcisRecord | undefined): AcisRecord | undefined {
    const { records } = this.file;
    return records[records[coedge?.links[4] ?? -1]?.links[2] ?? -1];
  }

  /** None for a seam, which has the same face on both sides. */
  private borderOf(coedge: AcisRecord): Vector[] {
    const WORK_OF_A_SAMPLE = 200;
    const partner = this.file.records[coedge.links[2]];
    const record = this.file.records[coedge.links[3]];
    const edge = record && this.edges.get(record);
    if (!edge || (partner !== coedge && this.faceOf(partner) === this.faceOf(coedge))) return [];
    const samples = samplesOfWire(edge.wire);
    this.effort.spend(samples.length * WORK_OF_A_SAMPLE);
    return edge.backwards === isSet(coedge.values[0]) ? samples : samples.reverse();
  }

  private unlessDamaged<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.damaged = true;
      return undefined;
    }
  }
}

/** Three axes, an origin, a scale and three flags. Some binary files hold them all as one string. */
function readTransform({ values }: AcisRecord): Transform {
  const LENGTH = 16;
  const words = values.flatMap((value) =>
    typeof value === 'string' ? value.trim().split(/\s+/).map(Number) : [value],
  );
  const reader = new ValueReader(words.slice(-LENGTH));
  const [x, y, z, origin] = [reader.vector(), reader.vector(), reader.vector(), reader.vector()];
  const scale = reader.number();
  return [scaled(x, scale), scaled(y, scale), scaled(z, scale), origin];
}
