import type { GenericMessage, PaginationCursor, RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import type { StoredBlob } from '../../base/crypto/sealed-blob.ts';

import type { ServerInfo } from '../../protocols/dwn/wire/server-info.ts';
import { defineSetting, type SettingsOf } from '../../runtime/database/settings.ts';
import {
  defineTable,
  goingWithIdentity,
  identityIn,
  identityInKey,
  type Ownership,
  type TablesOf,
} from '../../runtime/database/table.ts';

/** One identity with one of its servers. */
export interface LinkRow {
  id: number;
  did: string;
  server: string;
  info?: ServerInfo;
  /** Every message before it in the server's log is in the replica or in the inbox, of which a first sync stores only part. */
  cursor?: PaginationCursor;
  /** When the last whole pull began. An adapter sets it back to have older records fetched in bulk. */
  pullSince?: number;
  comparedAt?: number;
  succeededAt?: number;
  /** When the first pull ended. */
  filledAt?: number;
  /** The server that replaces this one, once it holds everything. */
  leavingFor?: string;
  leavingSince?: number;
  /** The last edits that went to the server although a later edit here had replaced them. */
  overtakenEdits?: string[];
  /** In order of time. The stock adapter leaves them out of its bulk pulls. */
  sentPeriods?: SentPeriod[];
}

/** When a run of records that this device sent is dated. `to` is just past the last. */
export interface SentPeriod {
  from: number;
  to: number;
  bytes: number;
}

/** The server has the message or something newer, and the next pull will tell which. The value is stored. */
export const SUPERSEDED = 'outrun';

export type TransferState =
  /** Next in line. */
  | 'due'
  /** Lacks something that may yet come, such as its parent. */
  | 'blocked'
  /** Still blocked after a whole comparison: shown to the user, and still tried. */
  | 'stuck'
  | typeof SUPERSEDED
  /** Tried again only when the user asks, or when the server takes larger records. */
  | 'refused'
  /** The server holds it and cannot hand it back. */
  | 'unreadable';

/** A message that one side of a link lacks. */
export interface Transfer {
  link: number;
  cid: string;
  state: TransferState;
  order: number;
  attempts?: number;
  retryAt?: number;
  label?: string;
  reason?: string;
}

export interface Outgoing extends Transfer {
  /** Made on this device. */
  local?: boolean;
  /** A record's first write, which a server needs even when it has been superseded. */
  initial?: boolean;
  /** Stays when the server lists it, because listing it does not mean that it can be read. */
  mayBeUnreadable?: boolean;
  /** A delete that has been sent. It stays too, because a server that lists it may have crashed halfway. */
  awaitsReply?: boolean;
  /** For a local edit or delete: the time of the version it began from, and the versions since. */
  base?: { time: string; cids: string[] };
  /** It is stuck because the server's quota is full. */
  lacksRoom?: boolean;
  /** It was refused for its size. */
  isOversized?: boolean;
  /** With `base`: the record that it changes. */
  recordId?: string;
}

export interface Incoming extends Transfer {
  /** Kept while it waits, so that another try needs no download. */
  entry?: { message: GenericMessage; data?: Uint8Array | StoredBlob; complete?: boolean };
}

/** When an edit made here was last sent to a server. Kept until the edit is superseded. */
export interface Delivery {
  link: number;
  cid: string;
  at: number;
}

/** A piece of a download that has not ended. */
export interface Piece {
  link: number;
  cid: string;
  offset: number;
  data: StoredBlob;
}

export type ConflictKind =
  /** What replaced it was made without seeing it. */
  | 'lost'
  /** What replaced it may or may not have been made from it: a message does not name its predecessor. */
  | 'replaced';

/** A version that is no longer in the replica. */
export interface ConflictRow {
  did: string;
  cid: string;
  message: RecordsWriteMessage;
  data: Uint8Array | StoredBlob;
  kind: ConflictKind;
  keptAt: number;
}

/** The bounds of the keys that start with the id of a link. */
export const keysOfLink = (link: number): [[number, string], [number, string]] => [
  [link, ''],
  [link, '\uffff'],
];

/** For a table whose keys start with the id of a link. */
function throughLink<Row, Key>(): Ownership<Row, Key> {
  return goingWithIdentity(async (table, did) => {
    const links = await table.db
      .table<LinkRow, number>('syncLinks')
      .filter((link) => link.did === did)
      .primaryKeys();
    const ranges = links.map((link) =>
      table
        .where(':id')
        .between(...keysOfLink(link))
        .primaryKeys(),
    );
    return (await Promise.all(ranges)).flat();
  });
}

const PLACE_IN_QUEUE: (keyof Transfer)[] = ['link', 'cid', 'state', 'order', 'attempts', 'retryAt'];

// Sync finds out again what its queues had ticked off, so they need no flush. A row that joins them with a
// message is flushed with that message.
export const syncTables = {
  syncLinks: defineTable<LinkRow, number, Omit<LinkRow, 'id'>>({
    indexes: '++id, &[did+server]',
    sealed: 'nothing',
    inBackup: true,
    durability: 'relaxed',
    belongsTo: identityIn(({ did }) => did),
  }),
  syncOutbox: defineTable<Outgoing, [number, string]>({
    indexes: '[link+cid], [link+state+order]',
    // The length of a sealed row would tell these two as well. Most rows then need no sealing.
    sealed: { allBut: [...PLACE_IN_QUEUE, 'local', 'initial'] },
    inBackup: true,
    durability: 'relaxed',
    belongsTo: throughLink(),
  }),
  syncInbox: defineTable<Incoming, [number, string]>({
    indexes: '[link+cid], [link+state+order]',
    sealed: { allBut: PLACE_IN_QUEUE },
    inBackup: true,
    durability: 'relaxed',
    belongsTo: throughLink(),
  }),
  syncPieces: defineTable<Piece, [number, string, number]>({
    indexes: '[link+cid+offset]',
    sealed: { allBut: ['link', 'cid', 'offset'] },
    inBackup: false,
    durability: 'relaxed',
    belongsTo: throughLink(),
  }),
  syncDeliveries: defineTable<Delivery, [number, string]>({
    indexes: '[link+cid]',
    sealed: 'nothing',
    inBackup: true,
    durability: 'strict',
    belongsTo: throughLink(),
  }),
  syncConflicts: defineTable<ConflictRow, [string, string]>({
    indexes: '[did+cid], [kind+keptAt]',
    sealed: { allBut: ['did', 'cid', 'kind', 'keptAt'] },
    inBackup: true,
    durability: 'strict',
    belongsTo: identityInKey(),
  }),
};

export const syncSettings = {
  /** For each server, the digest of the terms that the user accepted. */
  'sync.terms': defineSetting<string | null>({ fallback: null, inBackup: true, belongsTo: 'noIdentity' }),
  /** For each private server, the code of the invitation that the user pasted. It is a secret. */
  'sync.invitation': defineSetting<string | null>({
    fallback: null,
    inBackup: true,
    belongsTo: 'noIdentity',
  }),
};

export type SyncTables = TablesOf<typeof syncTables>;
export type SyncSettings = SettingsOf<typeof syncSettings>;
