import type { Address } from '../spaces.js';

/*
 * Every key of the store, but for the inside of a document's. None holds a user's text as it is.
 *
 * A copy is one upload's bytes with its record. It is named `u<stamp>` for a plain upload, `r<stamp>` for a document's
 * revision, or `v1` for the one that lies under the keys of that layout, where its replicas find it.
 *
 * Below, S is `v2/spaces/{space}`, and in its keys an id follows a folder of its first two digits.
 *
 *   v1/originals/{id}, v1/drawings/{id}.json        a plain upload in the default space: its bytes and its record
 *   v1/uploads/{id}.json                            its ticket, while it is unread
 *   S/uploads/{id}.{copy}, S/revisions/{id}.{copy}  the bytes of any other copy
 *   S/ledger/{id}.held.…, .queued.…, .failed.…      its record, its ticket, or why it was refused
 *   S/ledger/{id}.sealed.…, .gone.…                 empty marks, kept a day: it may be about to go, or has gone
 *   S/ledger/{id}.scene.{build}                     a scene file
 *   S/documents/{path in hex}.{copy}.{id}.{bytes}   empty: a revision. With `.gone` after it, its delete
 *   S/attached/{id}/…                               each version of a drawing's records, such as markups
 *   v2/pending/…, v2/deleted/…                      work that some replica has begun, and the last day's deletes
 */

export const V1_COPY = 'v1';
export const V1_RECORDS = 'v1/drawings/';
export const V1_ORIGINALS = 'v1/originals/';
export const V1_TICKETS = 'v1/uploads/';

export const PENDING = 'v2/pending/';
export const DELETED = 'v2/deleted/';

export const isRevision = (copy: string): boolean => copy.startsWith('r');

/** No folder of a folder store then has more than a 256th of the drawings. */
export const sharded = (id: string): string => `${id.slice(0, 2)}/${id}`;

export const ledgerRoot = (space: string): string => `v2/spaces/${space}/ledger/`;
export const uploadsRoot = (space: string): string => `v2/spaces/${space}/uploads/`;
export const documentsRoot = (space: string): string => `v2/spaces/${space}/documents/`;
export const attachedRoot = ({ space, id }: Address): string => `v2/spaces/${space}/attached/${sharded(id)}/`;

export const ledgerPrefix = ({ space, id }: Address): string => `${ledgerRoot(space)}${sharded(id)}.`;
export const v1RecordKey = (id: string): string => `${V1_RECORDS}${id}.json`;
export const v1TicketKey = (id: string): string => `${V1_TICKETS}${id}.json`;

export function originalKey({ space, id }: Address, copy: string): string {
  if (copy === V1_COPY) return V1_ORIGINALS + id;
  return `${isRevision(copy) ? `v2/spaces/${space}/revisions/` : uploadsRoot(space)}${sharded(id)}.${copy}`;
}

/** The dotted parts of a key's last segment. */
export const partsOf = (key: string): string[] => key.slice(key.lastIndexOf('/') + 1).split('.');
