import type { Warning, WarningKind } from './sheet.js';

/** Messages quote the file, so without these ceilings a hostile one could swell the description without end. */
const MAX_MESSAGES_OF_A_KIND = 100;
const MAX_MESSAGE_LENGTH = 400;

/** Counts what could not be drawn as the file asks. */
export class Warnings {
  private readonly counts = new Map<WarningKind, Map<string, number>>();

  add(kind: WarningKind, message: string, count: number = 1): void {
    const messages = this.counts.get(kind) ?? new Map<string, number>();
    this.counts.set(kind, messages);
    let key = message.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, MAX_MESSAGE_LENGTH)}…` : message;
    if (!messages.has(key) && messages.size >= MAX_MESSAGES_OF_A_KIND) key = 'Further warnings of this kind';
    messages.set(key, (messages.get(key) ?? 0) + count);
  }

  addAll(warnings: readonly Warning[]): void {
    for (const { kind, message, count } of warnings) this.add(kind, message, count);
  }

  list(): Warning[] {
    return [...this.counts].flatMap(([kind, messages]) =>
      [...messages].map(([message, count]) => ({ kind, count, message })),
    );
  }
}
