import { hash, randomBytes } from 'node:crypto';

const TIME_DIGITS = 9;
const UNIQUE_BYTES = 6;

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
/** How long the marks of a delete are kept. No request to the store may be delayed by half as much. */
export const MARKS_KEPT_MS = 24 * HOUR_MS;

/** A name that is never made twice, and sorts by its time. */
export function newStamp(time: number = Date.now()): string {
  return earliestStamp(time) + randomBytes(UNIQUE_BYTES).toString('hex');
}

/** Another stamp of the same time, which follows from the two arguments alone. */
export const stampFrom = (stamp: string, salt: string): string =>
  stamp.slice(0, TIME_DIGITS) + hash('sha256', stamp + salt).slice(0, 2 * UNIQUE_BYTES);

/** Sorts before every stamp of that time. */
export const earliestStamp = (time: number): string => Math.floor(time).toString(36).padStart(TIME_DIGITS, '0');

export const timeOf = (stamp: string): number => parseInt(stamp.slice(0, TIME_DIGITS), 36);

/** Sorts after the other, even if that came from a replica whose clock is ahead. */
export const stampAfter = (other: string | undefined): string =>
  newStamp(Math.max(Date.now(), other ? timeOf(other) + 1 : 0));
