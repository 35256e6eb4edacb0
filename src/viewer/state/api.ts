/** Every request goes through `fetch`, pictures too, so that a token never has to be put in a URL. */
import { signal } from '@preact/signals';
import { isSigned } from './place.js';

/** The script is served from `viewer/` under the server's base path. */
const ROOT = new URL('..', import.meta.url);
const TOKEN_KEY = `cadtile-token:${ROOT.pathname}`;
const MAX_RETRIES = 5;

const TOO_LONG = 'Too many layers are switched one by one. Reset them, or isolate those that you need.';
/** For refusals that come from a proxy, or before the request is read. */
const PLAIN_REASONS: Readonly<Partial<Record<number, string>>> = {
  413: 'The file is too large.',
  414: TOO_LONG,
  431: TOO_LONG,
};

/** A failure whose message is the server's own reason. */
export class RequestError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export interface TokenRequest {
  readonly forWriting: boolean;
  /** One was sent, and would not do. */
  readonly refused: boolean;
  readonly answer: (token: string | undefined) => void;
}

export const tokenRequest = signal<TokenRequest | undefined>(undefined);
export const token = signal(withStorage((storage) => storage.getItem(TOKEN_KEY)) ?? undefined);
let answered: Promise<boolean> | undefined;

/** A sandboxed frame has no storage, and throws if asked for it. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

/** All requests that need a token wait for one answer. False if the user gave none. */
function askForToken(forWriting: boolean): Promise<boolean> {
  return (answered ??= new Promise((resolve) => {
    const answer = (given: string | undefined): void => {
      if (given) withStorage((storage) => storage.setItem(TOKEN_KEY, given));
      if (given) token.value = given;
      tokenRequest.value = answered = undefined;
      resolve(Boolean(given));
    };
    tokenRequest.value = { forWriting, refused: token.peek() !== undefined, answer };
  }));
}

export interface RequestOptions {
  readonly method?: 'POST' | 'PUT' | 'DELETE';
  /** It needs the write token. */
  readonly writes?: boolean;
  readonly query?: URLSearchParams | Record<string, string>;
  readonly signal?: AbortSignal;
  /** Sends the request in place of `fetch`. */
  readonly send?: (url: URL, headers: Record<string, string>) => Promise<Response>;
}

/** Waits for a busy server, asks for a token where one is needed, and throws a `RequestError` for any other refusal. */
export async function request(
  path: string,
  { method, writes = false, query, signal, send }: RequestOptions = {},
): Promise<Response> {
  const url = new URL(path, ROOT);
  url.search = String(new URLSearchParams(query));
  for (let retries = 0; ;) {
    const sent = token.peek();
    const headers: Record<string, string> = sent && !isSigned ? { authorization: `Bearer ${sent}` } : {};
    const response = await (send?.(url, headers) ?? fetch(url, { method, headers, signal })).catch((error: unknown) => {
      throw signal?.aborted ? error : new RequestError(0, 'The server cannot be reached.');
    });
    if (response.ok) return response;
    const { status } = response;
    const needsToken =
      !isSigned &&
      (status === 401 || (writes && status === 403 && sent !== undefined && !(await isReadOnly(response))));
    if (needsToken && (sent !== token.peek() || (await askForToken(writes)))) continue;
    if ((status !== 503 && status !== 429) || ++retries > MAX_RETRIES) throw await refusalOf(response);
    await pause(1000 * Math.min(10, Number(response.headers.get('retry-after')) || 1) * (0.5 + Math.random()));
  }
}

export async function requestJson<T>(path: string, options?: RequestOptions): Promise<T> {
  return (await (await request(path, options)).json()) as T;
}

export async function sendJson<T>(method: 'POST' | 'PUT', path: string, value: unknown, ifMatch?: string): Promise<T> {
  const own = { 'content-type': 'application/json', ...(ifMatch && { 'if-match': ifMatch }) };
  const body = JSON.stringify(value);
  return requestJson<T>(path, {
    writes: true,
    send: (url, headers) => fetch(url, { method, body, headers: { ...headers, ...own } }),
  });
}

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

export const drawingPath = (id: string): string => `v1/drawings/${encodeURIComponent(id)}`;
export const sheetPath = (id: string, sheet: number): string => `${drawingPath(id)}/sheets/${sheet}`;

export function documentPath(path: string): string {
  const names = path.split('/');
  // A browser would resolve these, and so reach another route.
  if (names.some((name) => /^\.{0,2}$/.test(name))) throw new RequestError(400, `“${path}” is not a document’s path.`);
  return `v1/documents/${names.map(encodeURIComponent).join('/')}`;
}

/** No token would help. */
async function isReadOnly(response: Response): Promise<boolean> {
  return !(await refusalOf(response.clone())).message.includes('write token');
}

async function refusalOf(response: Response): Promise<RequestError> {
  const problem = (await response.json().catch(() => undefined)) as { detail?: string } | undefined;
  const fallback = PLAIN_REASONS[response.status] ?? `The server answered ${response.status}.`;
  // A visitor cannot change the server's settings.
  const detail = problem?.detail?.replace(': set CADTILE_', '. Whoever runs it can set CADTILE_');
  return new RequestError(response.status, detail ?? fallback);
}
