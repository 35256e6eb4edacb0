import { readAsciiOpcode } from './ascii-opcodes.js';
import { readBinaryOpcode } from './binary-opcodes.js';
import { CLOSE, OPEN, OPEN_BRACE, StreamFault } from './cursor.js';
import type { Handler } from './handler.js';
import { linePattern } from './line-patterns.js';
import { binaryContours, emitEllipse, readShaded } from './shapes.js';
import type { Stream } from './stream.js';
import { readBinaryFont, readBinaryText } from './text-opcodes.js';

/** Tells the handler all that is in a stream. Throws a `StreamFault` where the stream is cut off or corrupt. */
export async function decode(stream: Stream, handler: Handler): Promise<void> {
  stream.handler = handler;
  for (let waiting = decodeSome(stream); waiting; waiting = decodeSome(stream)) await waiting;
}

/** Runs to the end, or until the handler has something to wait for. */
function decodeSome(stream: Stream): Promise<void> | undefined {
  while (!stream.ended) {
    const { input } = stream;
    if (input.at < input.bytes.length) {
      const waiting = readOpcode(stream, input.bytes[input.at++]);
      if (waiting) return waiting;
    } else if (stream.outer?.input) {
      stream.input = stream.outer.input;
      stream.outer = undefined;
    } else {
      throw new StreamFault(stream.outer ? 'is cut off or corrupt in a compressed block' : 'is cut off');
    }
  }
  return undefined;
}

/** Where an opcode has a 16-bit and a 32-bit form, the first is a control character and the second a letter. */
function readOpcode(stream: Stream, opcode: number): Promise<void> | void {
  const { input, handler, rendition } = stream;
  const wide = opcode > 0x60 && opcode < 0x80;
  switch (opcode) {
    case 0x10:
    case 0x70: {
      const count = input.count();
      return handler.polyline(stream.relativePoints(count, wide), count, rendition.fill, rendition);
    }
    case 0x0c:
    case 0x6c:
      return handler.polyline(stream.relativePoints(2, wide), 2, false, rendition);
    case 0x03:
      return stream.setColor(stream.binaryColor());
    case 0x63:
      return stream.setColor(rendition.colorMap[input.u8()] ?? 0);
    case 0x17:
      return stream.setWeight(input.i32());
    case 0xac:
      return stream.selectLayer(input.count());
    case 0x12:
    case 0x72:
      stream.step(wide);
      return emitEllipse(stream, stream.x, stream.y, wide ? input.u32() : input.u16());
    case 0x92: {
      stream.step(true);
      const radius = input.u32();
      return emitEllipse(stream, stream.x, stream.y, radius, radius, input.u16(), input.u16());
    }
    case 0x14:
    case 0x74: {
      const count = input.count();
      return handler.strip(stream.relativePoints(count, wide), count, rendition);
    }
    case 0x46:
    case 0x66:
      return stream.setFill(opcode === 0x46);
    case 0x20:
    case 0x09:
    case 0x0a:
    case 0x0d:
      return;
    default:
      return readRarerOpcode(stream, opcode, wide);
  }
}

function readRarerOpcode(stream: Stream, opcode: number, wide: boolean): Promise<void> | void {
  const { input, handler, rendition } = stream;
  switch (opcode) {
    case OPEN:
      return readAsciiOpcode(stream);
    case OPEN_BRACE:
      return readBinaryOpcode(stream);
    case CLOSE: {
      const close = stream.groups.pop();
      if (!close) throw new StreamFault('has a “)” that closes nothing');
      return close();
    }
    case 0x56:
    case 0x76:
      rendition.visible = opcode === 0x56;
      return stream.touch('visibility');
    case 0x4e:
    case 0x6e:
    case 0x0e:
      input.advance(opcode === 0x4e ? 4 : opcode === 0x6e ? 2 : 0);
      return stream.touch('node');
    case 0x43:
      return stream.setColor(rendition.colorMap[input.int()] ?? 0);
    case 0xcc:
      return stream.changeLook('line-pattern', { linePattern: linePattern(input.count()) });
    case 0x4f:
      stream.x = input.i32();
      stream.y = input.i32();
      return;
    case 0x06:
      return readBinaryFont(stream);
    case 0x18:
    case 0x78:
      return readBinaryText(stream, opcode);
    case 0x4c:
      return handler.polyline(stream.textPoints(2), 2, false, rendition);
    case 0x50:
    case 0x54:
    case 0x4d: {
      const count = input.int();
      const points = stream.textPoints(count);
      if (opcode === 0x50) return handler.polyline(points, count, rendition.fill, rendition);
      return opcode === 0x54 ? handler.strip(points, count, rendition) : handler.markers(points, count, rendition);
    }
    case 0x0b:
    case 0x6b:
      return handler.contours(binaryContours(stream, wide), rendition);
    case 0x07:
    case 0x67:
      return readShaded(stream, 'strip', wide ? 'wide' : 'narrow');
    case 0x11:
    case 0x71:
      return readShaded(stream, 'line', wide ? 'wide' : 'narrow');
    case 0x52:
      return emitEllipse(stream, input.int(), input.nextInt(), input.nextInt());
    case 0x45:
      return emitEllipse(stream, input.int(), input.nextInt(), input.nextInt(), input.nextInt());
    case 0x65:
      stream.step(true);
      return emitEllipse(stream, stream.x, stream.y, input.u32(), input.u32(), input.u16(), input.u16(), input.u16());
    case 0x8d:
    case 0x6d: {
      const count = input.count();
      return handler.markers(stream.relativePoints(count, wide), count, rendition);
    }
    case 0x47:
    case 0x87:
      rendition.symbol = opcode === 0x47 ? input.int() : input.u16();
      return;
    case 0x53:
    case 0x73:
      rendition.symbolSize = wide ? input.i32() : input.int();
      return;
    case 0x02:
    case 0x62: {
      const count = 1 + 3 * input.count();
      return handler.curves(stream.relativePoints(count, wide), count, rendition);
    }
    case 0x8c:
      for (let left = input.u8(); left > 0; left--) readOpcode(stream, 0x0c);
      return;
    default:
      throw new StreamFault(`has the unknown opcode 0x${opcode.toString(16).padStart(2, '0')}`);
  }
}
