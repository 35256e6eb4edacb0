/** Whole numbers below a limit, the same for the same seed (mulberry32). */
export function randomSource(seed) {
  return (limit) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit);
  };
}

const EDGE_INTEGERS = [0, 1, -1, 127, 128, 255, 256, 32767, 32768, 65535, 2 ** 24, 2 ** 31 - 1, -(2 ** 31)];
const EDGE_NUMERALS = '0 -1 1 2 255 65536 2147483647 -2147483648 99999999999 1e-9 1e9 1e308 1e-320 0.5 NaN'.split(' ');

const spliced = (bytes, at, length, insert = []) =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(insert), bytes.subarray(at + length)]);

function edgeInteger(bytes, at, random) {
  const size = 1 << random(3);
  return spliced(
    bytes,
    at,
    size,
    Buffer.from(Int32Array.of(EDGE_INTEGERS[random(EDGE_INTEGERS.length)]).buffer, 0, size),
  );
}

function edgeNumeral(bytes, at, random) {
  const match = /-?\d[\d.]*/.exec(bytes.toString('latin1', at, at + 200));
  return match ? spliced(bytes, at + match.index, match[0].length, EDGE_NUMERALS[random(EDGE_NUMERALS.length)]) : bytes;
}

/** Those that keep a file's structure come more often: they get further into a reader. */
const MUTATIONS = [
  (bytes, at, random) => spliced(bytes, at, 1, [bytes[at] ^ (1 << random(8))]),
  (bytes, at, random) => spliced(bytes, at, 1, [random(256)]),
  (bytes, at, random) => spliced(bytes, at, 1 + random(32)),
  (bytes, at, random) => spliced(bytes, random(bytes.length), 0, bytes.subarray(at, at + 1 + random(200))),
  (bytes, at, random) => spliced(bytes, at, 0, bytes.toString('latin1', at, at + 1 + random(40)).repeat(random(300))),
  (bytes, at) => bytes.subarray(0, at),
  edgeInteger,
  edgeInteger,
  edgeNumeral,
  edgeNumeral,
  edgeNumeral,
  edgeNumeral,
];

/**
 * Case `number` of a target is always the same bytes, and the first cases are the seeds as they are.
 * A target's `wrap` may put the mutated part into a container, past its checksum.
 */
export function caseOf(seeds, wrap, number) {
  const random = randomSource(number);
  const index = number % seeds.length;
  let bytes = Buffer.from(seeds[index]);
  for (let left = number < seeds.length ? 0 : 1 + random(3); left > 0; left--) {
    bytes = MUTATIONS[random(MUTATIONS.length)](bytes, random(bytes.length), random);
  }
  return wrap ? wrap(bytes, index) : bytes;
}
