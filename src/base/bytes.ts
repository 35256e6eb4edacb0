/** The same memory, with Buffer's readers. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether the bytes at `offset` spell `text`, a character a byte. */
export function hasSignature(bytes: Uint8Array, text: string, offset: number = 0): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[offset + i] !== text.charCodeAt(i)) return false;
  return true;
}

/**
 * Where a word next is, or −1. Node's search stops at every byte that is the first one sought, so this looks for the
 * word from its rarest letter on.
 */
export function indexOfWord(bytes: Buffer, word: string, rarest: string, from: number): number {
  const lead = word.indexOf(rarest);
  const tail = Buffer.from(word.slice(lead));
  for (let at = bytes.indexOf(tail, from + lead); at >= 0; at = bytes.indexOf(tail, at + 1))
    if (hasSignature(bytes, word, at - lead)) return at - lead;
  return -1;
}
