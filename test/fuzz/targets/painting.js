import { deflateSync, inflateSync } from 'node:zlib';
import { PAINTING_SIGNATURE } from '#src/formats/painting/signature.js';
import { writePainting } from '#src/formats/painting/write-painting.js';
import { everyFeature } from '#support/every-feature.js';

export const name = 'painting';

const whole = writePainting(everyFeature());
const header = whole.subarray(0, PAINTING_SIGNATURE.length + 4);
const packedBlocks = [];
for (let at = header.length; at < whole.length; at += 4 + whole.readUInt32BE(at)) {
  packedBlocks.push(whole.subarray(at + 4, at + 4 + whole.readUInt32BE(at)));
}

/** Each block is mutated before it is packed, or its checksum would stop every case. Then comes the whole file. */
export const seeds = () => [...packedBlocks.map((packed) => inflateSync(packed)), whole];

export function wrap(mutated, index) {
  if (index === packedBlocks.length) return mutated;
  const blocks = packedBlocks.with(index, deflateSync(mutated)).flatMap((packed) => {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(packed.length);
    return [length, packed];
  });
  return Buffer.concat([header, ...blocks]);
}
