import { signal } from '@preact/signals';
import type { Description } from '../../service/description.js';
import { pause, reasonOf, requestJson } from './api.js';
import { addToCatalogue } from './catalogue.js';

export interface Upload {
  readonly id: number;
  readonly name: string;
  /** The share that has been sent. At 1 the server is reading it. */
  readonly sent: number;
  readonly error?: string;
  /** Stops it, and takes it off the list. */
  readonly dismiss: () => void;
}

interface UploadStatus {
  readonly id: string;
  readonly drawing?: Description;
  readonly problem?: { readonly detail: string };
}

/** Those under way, and those that were refused. */
export const uploads = signal<readonly Upload[]>([]);
let lastId = 0;
let queue: Promise<unknown> = Promise.resolve();

/** Files go one at a time. Gives nothing for one that was refused or stopped. */
export function upload(file: File): Promise<Description | undefined> {
  const id = ++lastId;
  const controller = new AbortController();
  const { signal } = controller;
  const remove = (): void => void (uploads.value = uploads.peek().filter((entry) => entry.id !== id));
  const update = (change: Partial<Upload>): void => {
    uploads.value = uploads.peek().map((entry) => (entry.id === id ? { ...entry, ...change } : entry));
  };
  signal.addEventListener('abort', remove);
  uploads.value = [...uploads.peek(), { id, name: file.name, sent: 0, dismiss: () => controller.abort() }];

  const done = queue.then(async () => {
    try {
      signal.throwIfAborted();
      const reply = await requestJson<Description | UploadStatus>('v1/drawings', {
        writes: true,
        query: { name: file.name },
        signal,
        send: (url, headers) => post(url, headers, file, signal, (sent) => update({ sent })),
      });
      update({ sent: 1 });
      const drawing = 'sheets' in reply ? reply : await whenRead(reply, signal);
      addToCatalogue(drawing);
      remove();
      return drawing;
    } catch (error) {
      update({ error: reasonOf(error) });
      return undefined;
    }
  });
  queue = done;
  return done;
}

/** Polling outlasts the patience of any proxy, which one long request would not. */
async function whenRead({ id }: UploadStatus, signal: AbortSignal): Promise<Description> {
  for (let wait = 100; ; wait = Math.min(1000, 1.4 * wait)) {
    await pause(wait);
    const { drawing, problem } = await requestJson<UploadStatus>(`v1/uploads/${id}`, { signal });
    if (problem) throw new Error(problem.detail);
    if (drawing) return drawing;
  }
}

/** `fetch` cannot tell how much of a body it has sent. */
function post(
  url: URL,
  headers: Record<string, string>,
  file: File,
  signal: AbortSignal,
  onProgress: (sent: number) => void,
): Promise<Response> {
  return new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest();
    xhr.open('POST', url);
    for (const [name, value] of Object.entries({
      ...headers,
      'content-type': 'application/octet-stream',
      prefer: 'respond-async',
    })) {
      xhr.setRequestHeader(name, value);
    }
    xhr.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 1);
    xhr.onload = () => {
      const retryAfter = xhr.getResponseHeader('retry-after') ?? '';
      resolve(new Response(xhr.responseText, { status: xhr.status, headers: { 'retry-after': retryAfter } }));
    };
    xhr.onerror = xhr.onabort = reject;
    signal.addEventListener('abort', () => xhr.abort());
    xhr.send(file);
  });
}
