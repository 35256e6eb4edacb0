export const PLACEABLE_KEY = 0x9ac6cdd7;
export const PLACEABLE_HEADER_BYTES = 22;
export const HEADER_BYTES = 18;

export function isWmf(bytes: Uint8Array): boolean {
  if (bytes.length < 6) return false;
  const view = new DataView(bytes.buffer, bytes.byteOffset, 6);
  if (view.getUint32(0, true) === PLACEABLE_KEY) return true;
  const [type, headerWords, version] = [0, 2, 4].map((at) => view.getUint16(at, true));
  return type <= 2 && headerWords === HEADER_BYTES / 2 && (version === 0x100 || version === 0x300);
}
