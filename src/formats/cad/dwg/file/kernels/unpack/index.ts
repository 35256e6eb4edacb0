// The two kinds of LZ77 in DWG. Each says whether its source was sound, and leaves what it could unpack either way.
// Both read and write up to 64 bytes past the ends that they are given.

/** Where the last unpacking got to. */
let reached: usize = 0;

export function unpackedEnd(): usize {
  return reached;
}

function stop(out: usize, isSound: bool): bool {
  reached = out;
  return isSound;
}

/** Repeats earlier bytes, which may overlap the new ones. Gives where they end. */
// @inline
function repeat(out: usize, targetEnd: usize, distance: usize, length: usize): usize {
  const end = out + min(length, targetEnd - out);
  if (distance >= 16) for (; out < end; out += 16) v128.store(out, v128.load(out - distance));
  else for (; out < end; out++) store<u8>(out, load<u8>(out - distance));
  return end;
}

// @inline
function byteAt(at: usize): usize {
  return <usize>load<u8>(at);
}

/** A length whose own bits are 0 goes on in the next bytes: 255 for each 0, and then the first other. */
export function unpack2004(at: usize, sourceEnd: usize, target: usize, targetEnd: usize): bool {
  const END: usize = 0x11;
  let out = target;
  let literals: usize = 0;
  while (out < targetEnd) {
    let code = byteAt(at);
    if (literals == 0 && code < 0x10) {
      at++;
      literals = code + 3;
      if (code == 0) {
        for (; at < sourceEnd && literals < targetEnd && byteAt(at) == 0; at++) literals += 255;
        literals += 15 + byteAt(at++);
      }
    }
    if (at >= sourceEnd || literals >= sourceEnd - at) return stop(out, false);
    const count = min(literals, targetEnd - out);
    for (let i: usize = 0; i < count; i += 16) v128.store(out + i, v128.load(at + i));
    out += count;
    at += count;
    code = byteAt(at++);
    if (code == END || out >= targetEnd) break;
    let length: usize;
    let distance: usize;
    if (code >= 0x40) {
      length = (code >> 4) - 1;
      distance = (((code >> 2) & 3) | (byteAt(at++) << 2)) + 1;
    } else {
      if (code < 0x10) return stop(out, false);
      const mask: usize = code < 0x20 ? 7 : 31;
      length = (code & mask) + 2;
      if (length == 2) {
        for (; at < sourceEnd && length < targetEnd && byteAt(at) == 0; at++) length += 255;
        length += mask + byteAt(at++);
      }
      distance = code < 0x20 ? 0x4000 + ((code & 8) << 11) : 1;
      code = byteAt(at++);
      distance += (code >> 2) | (byteAt(at++) << 6);
    }
    if (at >= sourceEnd || distance > out - target) return stop(out, false);
    out = repeat(out, targetEnd, distance, length);
    literals = code & 3;
  }
  return stop(out, true);
}

/** Literal bytes come in runs of up to 32, each cut into pieces that are stored last first. By the run's size, theirs: a digit each. */
// prettier-ignore
const PIECES = memory.data<u32>([
  0, 0x1, 0x11, 0x111, 0x4, 0x14, 0x141, 0x1141,
  0x8, 0x18, 0x181, 0x1181, 0x48, 0x148, 0x1481, 0x11481,
  0x88, 0x818, 0x1881, 0x11188, 0x488, 0x1488, 0x11488, 0x111488,
  0x888, 0x8188, 0x18188, 0x118188, 0x4888, 0x14888, 0x114888, 0x1488811,
  0x8888,
]);

// @inline
function copyRun(at: usize, out: usize, run: usize): void {
  let pieces = load<u32>(PIECES + 4 * run);
  pieces <<= clz(pieces) & ~3;
  for (at += run; pieces != 0; pieces <<= 4) {
    const size = <usize>(pieces >> 28);
    at -= size;
    store<u64>(out, load<u64>(at));
    out += size;
  }
}

/** Literal bytes and series of repeats take turns. */
export function unpack2007(at: usize, sourceEnd: usize, target: usize, targetEnd: usize): bool {
  const startsShort = byteAt(at) >> 4 == 2;
  let literals: usize = startsShort ? byteAt(at + 3) & 7 : 0;
  let out = target;
  if (startsShort) at += 4;
  while (at < sourceEnd && out < targetEnd) {
    let code = byteAt(at);
    const followsRepeat = literals == 0 && out > target;
    if (literals == 0 && (code < 16 || out == target)) {
      at++;
      literals = code + 8;
      if (code == 15) {
        let more = byteAt(at++);
        literals += more;
        for (let full: usize = 255; more == full && at < sourceEnd && literals < sourceEnd; full = 0xffff, at += 2) {
          more = <usize>load<u16>(at);
          literals += more;
        }
      }
    }
    if (at > sourceEnd || literals > sourceEnd - at) return stop(out, false);
    const hasLiterals = literals > 0;
    while (literals > 0 && out < targetEnd) {
      const run = min<usize>(literals, 32);
      copyRun(at, out, run);
      at += run;
      out += run;
      literals -= run;
    }
    if (at >= sourceEnd || out >= targetEnd) break;
    code = byteAt(at++);
    // Straight after a repeat, the codes under 16 start literals, so those from 240 stand in for them.
    const form: usize = followsRepeat && !hasLiterals && code >= 240 ? 0 : code >> 4;
    let length = code & 15;
    let distance: usize;
    if (form > 2) {
      code = byteAt(at++);
      distance = length + 1 + ((code & 0xf8) << 1);
      length = form;
    } else if (form < 2) {
      distance = byteAt(at++) + 1;
      code = byteAt(at++);
      distance += (code & (form == 1 ? 0xf8 : 0x78)) << 5;
      length += form == 1 ? 3 : 19 + ((code >> 3) & 16);
    } else {
      const isLong = (code & 8) != 0;
      distance = <usize>load<u16>(at) + (isLong ? 1 : 0);
      at += 2;
      length = (code & 7) + (isLong ? 256 + (byteAt(at++) << 3) : 0);
      code = byteAt(at++);
      length += (code & 0xf8) << (isLong ? 8 : 0);
    }
    if (at > sourceEnd || distance == 0 || distance > out - target) return stop(out, false);
    out = repeat(out, targetEnd, distance, length);
    literals = code & 7;
  }
  return stop(min(out, targetEnd), true);
}

/** The source has a byte of each block in turn. */
export function gatherBlocks(source: usize, sourceEnd: usize, target: usize, targetEnd: usize, blocks: usize): bool {
  let out = target;
  for (let block = source; block < source + blocks; block++) {
    for (let at = block; at < sourceEnd && out < targetEnd; at += blocks) store<u8>(out++, load<u8>(at));
  }
  return stop(out, true);
}
