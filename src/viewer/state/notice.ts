import { signal } from '@preact/signals';

const SHOWN_FOR = 6000;

/** A passing message. */
export const notice = signal<string | undefined>(undefined);
let timer: ReturnType<typeof setTimeout> | undefined;

export function notify(message: string): void {
  notice.value = message;
  clearTimeout(timer);
  timer = setTimeout(() => (notice.value = undefined), SHOWN_FOR);
}
