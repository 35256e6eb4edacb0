import { computed, effect, signal, untracked, type ReadonlySignal } from '@preact/signals';
import { reasonOf } from './api.js';

export interface Loaded<T> {
  readonly value?: T;
  readonly error?: string;
  readonly loading?: boolean;
}

/**
 * Something fetched that follows a key: a change of key drops the old answer and its request. Keys are compared as
 * JSON, and with none there is nothing to load.
 */
export function resource<Key, T>(
  keyOf: () => Key | undefined,
  load: (key: Key, signal: AbortSignal) => Promise<T>,
): ReadonlySignal<Loaded<T>> {
  const key = computed(() => JSON.stringify(keyOf()) as string | undefined);
  const answer = signal<{ readonly key?: string; readonly loaded: Loaded<T> }>({ loaded: {} });
  effect(() => {
    const asked = key.value;
    if (asked === undefined) return undefined;
    const controller = new AbortController();
    const settle = (loaded: Loaded<T>): void => {
      if (!controller.signal.aborted) answer.value = { key: asked, loaded };
    };
    untracked(() => load(JSON.parse(asked) as Key, controller.signal)).then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error: reasonOf(error) }),
    );
    return () => {
      controller.abort();
      answer.value = { loaded: {} };
    };
  });
  return computed(() => (answer.value.key === key.value ? answer.value.loaded : { loading: true }));
}
