// Runs the byte code of an SHX shape. Arcs stay arcs, so lettering is smooth at any zoom.
import { FULL_TURN } from '../geometry/matrix.js';
import { Path } from '../geometry/path.js';

export type ShxKind = 'shapes' | 'unifont' | 'bigfont';

export interface ShxProgram {
  readonly kind: ShxKind;
  /** The cell that an extended big font's primitives are drawn in. */
  readonly cellWidth: number;
  readonly cellHeight: number;
  code(shape: number): Buffer | undefined;
}

const Command = {
  End: 0,
  PenDown: 1,
  PenUp: 2,
  Divide: 3,
  Multiply: 4,
  Push: 5,
  Pop: 6,
  Subshape: 7,
  Vector: 8,
  Vectors: 9,
  OctantArc: 10,
  FractionalArc: 11,
  BulgeArc: 12,
  BulgeArcs: 13,
  VerticalOnly: 14,
} as const;

/** Subshapes can call one another in a circle, or multiply. A shape is at most 2,000 bytes. */
const MAX_STEPS = 20_000;
const MAX_DEPTH = 16;

const OCTANT = FULL_TURN / 8;
/** The x of each of the 16 directions, which end on a square; the y is that of four places before. */
const DIRECTION_X: readonly number[] = [1, 1, 1, 0.5, 0, -0.5, -1, -1, -1, -1, -1, -0.5, 0, 0.5, 1, 1];

/** In the font's own vector units. Throws if the shape is damaged. */
export function drawShxShape(program: ShxProgram, code: Buffer): { outline: Path; advance: number } {
  const plotter = new Plotter(program);
  plotter.run(code, 0);
  if (![plotter.x, ...plotter.path.data].every(Number.isFinite)) throw new RangeError('The shape has no finite size');
  return { outline: plotter.path, advance: plotter.x };
}

class Operands {
  private readonly code: Buffer;
  private at = 0;

  constructor(code: Buffer) {
    this.code = code;
  }

  get ended(): boolean {
    return this.at >= this.code.length;
  }

  byte(): number {
    return this.code.readUInt8(this.at++);
  }

  signed(): number {
    return this.code.readInt8(this.at++);
  }

  word(): number {
    return 256 * this.byte() + this.byte();
  }
}

class Plotter {
  readonly path = new Path();
  x = 0;
  private y = 0;
  private scaleX = 1;
  private scaleY = 1;
  private penDown = true;
  private steps = 0;
  private readonly stack: [x: number, y: number][] = [];
  private readonly program: ShxProgram;

  constructor(program: ShxProgram) {
    this.program = program;
  }

  run(code: Buffer, depth: number): void {
    if (depth > MAX_DEPTH) throw new RangeError('Subshapes nest too deeply');
    const operands = new Operands(code);
    while (!operands.ended) {
      const command = operands.byte();
      if (command === Command.End) return;
      if (command !== Command.VerticalOnly) this.execute(command, operands, depth);
      else this.skip(operands, depth);
      this.count();
    }
  }

  /** Text here is horizontal, so the next command goes to a plotter that nobody looks at. Some fonts say so twice. */
  private skip(operands: Operands, depth: number): void {
    let command = operands.byte();
    while (command === Command.VerticalOnly) {
      command = operands.byte();
      this.count();
    }
    const unseen = new Plotter({ ...this.program, code: () => undefined });
    unseen.execute(command, operands, depth);
    this.steps += unseen.steps;
  }

  private execute(command: number, operands: Operands, depth: number): void {
    switch (command) {
      case Command.PenDown:
      case Command.PenUp:
        this.penDown = command === Command.PenDown;
        return;
      case Command.Divide:
      case Command.Multiply: {
        const factor = (operands.byte() || 1) ** (command === Command.Divide ? -1 : 1);
        this.scaleX *= factor;
        this.scaleY *= factor;
        return;
      }
      case Command.Push:
        this.stack.push([this.x, this.y]);
        return;
      case Command.Pop:
        [this.x, this.y] = this.stack.pop() ?? [this.x, this.y];
        return;
      case Command.Subshape:
        return this.subshape(operands, depth);
      case Command.Vector:
        return this.line(operands.signed(), operands.signed());
      case Command.OctantArc:
        return this.octantArc(0, 0, operands.byte(), operands.byte());
      case Command.FractionalArc:
        return this.octantArc(operands.byte(), operands.byte(), operands.word(), operands.byte());
      case Command.BulgeArc:
        return this.bulgeArc(operands.signed(), operands.signed(), operands.signed());
      case Command.Vectors:
      case Command.BulgeArcs:
        for (;;) {
          const [x, y] = [operands.signed(), operands.signed()];
          if (x === 0 && y === 0) return;
          this.bulgeArc(x, y, command === Command.BulgeArcs ? operands.signed() : 0);
          this.count();
        }
      default: {
        const length = command >> 4;
        if (length) this.line(length * DIRECTION_X[command & 15], length * DIRECTION_X[(command + 12) & 15]);
      }
    }
  }

  private count(): void {
    if (++this.steps > MAX_STEPS) throw new RangeError('The shape is too complex');
  }

  private subshape(operands: Operands, depth: number): void {
    const { program, x, y, scaleX, scaleY } = this;
    let shape = program.kind === 'unifont' ? operands.word() : operands.byte();
    const isPrimitive = program.kind === 'bigfont' && shape === 0;
    if (isPrimitive) {
      shape = operands.word();
      this.x += operands.signed() * scaleX;
      this.y += operands.signed() * scaleY;
      this.scaleX *= operands.byte() / program.cellWidth;
      this.scaleY *= operands.byte() / program.cellHeight;
      this.penDown = true;
    }
    const code = program.code(shape);
    if (code) this.run(code, depth + 1);
    if (isPrimitive) [this.x, this.y, this.scaleX, this.scaleY] = [x, y, scaleX, scaleY];
  }

  private line(x: number, y: number): void {
    const drawing = this.beginStroke();
    this.x += x * this.scaleX;
    this.y += y * this.scaleY;
    if (drawing) this.path.lineTo(this.x, this.y);
  }

  /** The offsets are 256ths of an octant into the first octant and into the last. */
  private octantArc(startOffset: number, endOffset: number, radius: number, octants: number): void {
    const direction = octants & 0x80 ? -1 : 1;
    const spanned = (octants & 7 || 8) - (endOffset ? 1 - endOffset / 256 : 0) - startOffset / 256;
    const start = (((octants >> 4) & 7) + (direction * startOffset) / 256) * OCTANT;
    this.arc(radius, start, direction * spanned * OCTANT);
  }

  /** A bulge of 127 is a half circle, counter-clockwise. */
  private bulgeArc(x: number, y: number, bulge: number): void {
    if (bulge === 0) return this.line(x, y);
    const sweep = 4 * Math.atan(bulge / 127);
    const radius = Math.hypot(x, y) / (2 * Math.abs(Math.sin(sweep / 2)));
    this.arc(radius, Math.atan2(y, x) - sweep / 2 - (Math.sign(sweep) * Math.PI) / 2, sweep);
  }

  private arc(radius: number, start: number, sweep: number): void {
    const [radiusX, radiusY] = [radius * this.scaleX, radius * this.scaleY];
    const centreX = this.x - radiusX * Math.cos(start);
    const centreY = this.y - radiusY * Math.sin(start);
    if (this.beginStroke()) this.path.arcTo(centreX, centreY, radiusX, 0, 0, radiusY, start, sweep);
    this.x = centreX + radiusX * Math.cos(start + sweep);
    this.y = centreY + radiusY * Math.sin(start + sweep);
  }

  private beginStroke(): boolean {
    const { path, x, y } = this;
    if (this.penDown && (path.isEmpty || Math.hypot(path.x - x, path.y - y) > 1e-9)) path.moveTo(x, y);
    return this.penDown;
  }
}
