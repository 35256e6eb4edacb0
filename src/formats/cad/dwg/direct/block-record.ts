import type { Vector } from '../../model/entities.js';
import type { ObjectStreams } from '../file/object-streams.js';
import { readObjectHead, type EntityHead } from './head.js';
import { readEntryHead } from './layer.js';
import type { Members } from './members.js';

/** A block, the model or a layout's paper, without its entities. */
export interface BlockRecord extends Pick<EntityHead, 'handle' | 'hasExtendedData' | 'xDictHandle'> {
  /** Of the BLOCK that has its name. */
  readonly beginHandle: number;
  readonly base: Vector;
  readonly isExternal: boolean;
  readonly isOverlay: boolean;
  readonly isUnloaded: boolean;
  readonly path: string;
  readonly members: Members;
}

export const PLAIN_RECORD: Omit<BlockRecord, 'handle' | 'members'> = {
  hasExtendedData: false,
  xDictHandle: 0,
  beginHandle: 0,
  base: [0, 0, 0],
  isExternal: false,
  isOverlay: false,
  isUnloaded: false,
  path: '',
};

export function readBlockRecord(streams: ObjectStreams): BlockRecord {
  const { data, handles, release, handle, hasExtendedData } = streams;
  // The name here is cut short if it is anonymous.
  const { xDictHandle } = readEntryHead(streams);
  data.few(2); // Whether it is anonymous, and has attributes.
  const [isAttached, isOverlay, isUnloaded] = [data.bit(), data.bit(), release >= 2000 && data.bit()];
  const isExternal = isAttached || isOverlay;
  const count = release >= 2004 && !isExternal ? data.long() : 0;
  const [base, path] = [data.vector(), streams.text()];
  const beginHandle = handles.handle();
  const listed: number[] = [];
  for (let left = handles.fitting(count, 8); left > 0; left--) listed.push(handles.handle());
  const members =
    release < 2004 && !isExternal ? { first: handles.handle(), last: handles.handle() } : { listed: unique(listed) };
  return { handle, hasExtendedData, xDictHandle, beginHandle, base, isExternal, isOverlay, isUnloaded, path, members };
}

/** A list that only rises, as most do, can have nothing twice. */
function unique(handles: readonly number[]): Iterable<number> {
  return handles.every((handle, i) => i === 0 || handle > handles[i - 1]) ? handles : new Set(handles);
}

/** For each entity that has been moved in the draw order, the handle by which it sorts in place of its own. */
export function readDrawOrder(streams: ObjectStreams): Map<number, number> {
  const { data, handles } = streams;
  readObjectHead(streams);
  handles.handle(); // Its block.
  const order = new Map<number, number>();
  for (let left = data.fitting(data.long(), 8); left > 0; left--) order.set(handles.handle(), data.handle());
  return order;
}
