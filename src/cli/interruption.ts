import { constants } from 'node:os';
import { removePartialFiles } from '../service/render-file.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/**
 * Until the result is called, a signal first removes the unfinished files of the outputs that are then in `outputs`.
 * Only for work that lets the event loop turn: the signal waits for that.
 */
export function tidyIfInterrupted(outputs: Iterable<string>): () => void {
  const release = (): void => SIGNALS.forEach((signal) => process.off(signal, end));
  function end(signal: (typeof SIGNALS)[number]): void {
    release();
    try {
      for (const output of outputs) removePartialFiles(output);
    } finally {
      // A shell stops its loop only for a command that died of the signal, which a container's first process cannot.
      process.kill(process.pid, signal);
      process.exit(128 + constants.signals[signal]);
    }
  }
  for (const signal of SIGNALS) process.on(signal, end);
  return release;
}
