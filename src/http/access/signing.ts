import { createHmac, timingSafeEqual } from 'node:crypto';
import { CadtileError } from '../../base/errors.js';
import { isId } from '../../service/description.js';
import { DEFAULT_SPACE, SPACE_KEY, spaceKeyOf } from '../../service/spaces.js';

/*
 * A signature is `<expiry in Unix seconds>.<HMAC>`, or with other terms than reading in the default space,
 * `<expiry>.<read or view>.<space>.<HMAC>`. A signed id is `<id>.<signature>`, and stands wherever a drawing's id does.
 * Being in the path, it survives clients that build URLs by appending, as IIIF's do.
 */

export interface SigningOptions {
  /** The server's `signingKey` setting, or else its read token. */
  readonly key: string;
  readonly expires: Date;
  /** `view` allows pictures, search, links and pick, but no exports, object lists or original. */
  readonly allow?: 'read' | 'view';
  /** The name of the drawing's space, if it is not the default one. */
  readonly space?: string;
}

export interface Terms {
  readonly expiry: number;
  readonly allow: 'read' | 'view';
  /** Its key. */
  readonly space: string;
}

/**
 * A host's Fastify routes no parameter of over 100 characters by default. So with terms in it, a signature has 132 bits of
 * its HMAC, and the space's key in base64url.
 */
const SHORT_MAC_LENGTH = 22;

const recoded = (space: string, from: BufferEncoding, to: BufferEncoding): string =>
  space === DEFAULT_SPACE ? space : Buffer.from(space, from).toString(to);

export const documentSubject = (path: string): string => `document ${encodeURIComponent(path.normalize())}`;

/** `subject` is an id, or from `documentSubject`. */
export function signatureOf(subject: string, { expiry, allow, space }: Terms, key: string): string {
  const isPlain = allow === 'read' && space === DEFAULT_SPACE;
  const message = `cadtile ${allow} ${subject}${isPlain ? '' : ` in ${space}`} until ${expiry}`;
  const mac = createHmac('sha256', key).update(message).digest('base64url');
  if (isPlain) return `${expiry}.${mac}`;
  return [expiry, allow, recoded(space, 'hex', 'base64url'), mac.slice(0, SHORT_MAC_LENGTH)].join('.');
}

/** What a signature claims, which is yet to be checked. */
export function termsOf(signature: string): Terms | undefined {
  const parts = signature.split('.');
  const [allow, space] =
    parts.length === 4 ? [parts[1], recoded(parts[2], 'base64url', 'hex')] : ['read', DEFAULT_SPACE];
  const isSound = (allow === 'read' || allow === 'view') && SPACE_KEY.test(space);
  return isSound ? { expiry: Number(parts[0]), allow, space } : undefined;
}

export function isSignedWith(key: string, subject: string, signature: string, terms: Terms): boolean {
  const [given, right] = [Buffer.from(signature), Buffer.from(signatureOf(subject, terms, key))];
  return given.length === right.length && timingSafeEqual(given, right);
}

function sign(subject: string, { key, expires, allow = 'read', space = DEFAULT_SPACE }: SigningOptions): string {
  const expiry = Math.floor(expires.getTime() / 1000);
  if (!key) throw new CadtileError('bad-option', 'key: expected the signing key, but found none');
  if (!(expiry >= 0)) throw new CadtileError('bad-option', 'expires: expected a valid date');
  if (allow !== 'read' && allow !== 'view') throw new CadtileError('bad-option', 'allow: expected read or view');
  return signatureOf(subject, { expiry, allow, space: spaceKeyOf(space) }, key);
}

/** An id that lets anyone read this one drawing until it expires. */
export function signId(id: string, options: SigningOptions): string {
  if (!isId(id)) throw new CadtileError('bad-option', 'Only the id of a drawing can be signed');
  return `${id}.${sign(id, options)}`;
}

/**
 * Signs the drawing in a URL, path or tile template such as `/v1/drawings/<id>/sheets/0/tiles/{z}/{x}/{y}.png`, or the
 * document in one such as `/v1/documents/site/ground.dwg`. Any expiry will do: refusing a far one would void links
 * already given out, and guard against nobody who has the key.
 */
export function signUrl(url: string, options: SigningOptions): string {
  const [, path] = /^[^?#]*?\/v1\/documents\/([^?#]+)$/.exec(url) ?? [];
  if (path) return `${url}?signature=${sign(documentSubject(decodeURIComponent(path)), options)}`;
  const drawing = /(?<=\/v1\/drawings\/)([\da-f]+)(\.[\w.-]*)?(?=[/?#]|$)/;
  if (!drawing.test(url)) throw new CadtileError('bad-option', 'The URL has no /v1/drawings/{id} to sign');
  return url.replace(drawing, (_, id: string) => signId(id, options));
}

/** The plain id in an id that may be signed. */
export function unsigned(id: string): string {
  const dot = id.indexOf('.');
  return dot > 0 && isId(id.slice(0, dot)) ? id.slice(0, dot) : id;
}
