import fc from 'fast-check';
import t from 'tap';
import { dataOfBlocks, unpack2004, unpack2007 } from '#src/formats/cad/dwg/file/unpack.js';

const UNPACKERS = [(source, target) => unpack2004(source, 0, target), unpack2007];

t.test('a repeat may overlap itself, and stops at the end of its page', async (t) => {
  const target = Buffer.alloc(12);
  // Four literals, then 14 bytes from three back.
  unpack2004(Buffer.from('\x01abcd\xf8\x00\x11', 'latin1'), 0, target);
  t.equal(target.toString(), 'abcdbcdbcdbc');
});

t.test('a damaged page keeps what came before the damage', async (t) => {
  const target = Buffer.alloc(8, '.');
  t.throws(() => unpack2004(Buffer.from('\x01abcd\xf8\x09\x11', 'latin1'), 0, target), RangeError);
  t.equal(target.toString(), 'abcd....');
});

t.test('blocks are gathered from a byte of each in turn', async (t) => {
  t.equal(Buffer.from(dataOfBlocks(Buffer.from('adbecf??'), 5, 3)).toString(), 'abcdef');
});

t.test('any bytes unpack or are refused, and nothing of an earlier page shows', async (t) => {
  const byte = fc.oneof(fc.constantFrom(0, 15, 0x20, 0x28, 0xff), fc.nat(255));
  const outcome = (unpack, source, length) => {
    const target = new Uint8Array(length);
    try {
      unpack(source, target);
      return `sound ${target}`;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return `damaged ${target}`;
    }
  };
  const property = fc.property(fc.array(byte, { size: 'large' }), fc.nat(600), fc.nat(1), (bytes, length, kind) => {
    const [first, second] = [0x55, 0xaa].map((filler) => {
      dataOfBlocks(new Uint8Array(4000).fill(filler), 4000, 4000);
      return outcome(UNPACKERS[kind], Uint8Array.from(bytes), length);
    });
    return first === second;
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 1500 }));
});
