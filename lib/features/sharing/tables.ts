import type {
  GenericMessage,
  RecordsFilter,
  RecordsQueryReplyEntry,
  RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import type { StoredBlob } from '../../base/crypto/sealed-blob.ts';
import type { Database } from '../../runtime/database/open.ts';
import { defineTable, identityInKey, type TablesOf } from '../../runtime/database/table.ts';
import type { Place } from '../apps/dwn/gate.ts';

export type DeliveryState = 'waiting' | 'delivered' | 'refused';

/** One message on its way to one DID, or what became of it. */
export interface DeliveryRow {
  /** The identity that sends it. */
  did: string;
  /** The record's id, and then a hash of the target and the message's CID. */
  id: string;
  state: DeliveryState;
  target: string;
  /** The site that sent it, and what the gate needs to judge it again. */
  origin: string;
  place: Place;
  published: boolean;
  recordId: string;
  /** The ids of the records that it is nested in, the outermost first. */
  ancestors: string[];
  /** The message's timestamp, by which a DWN orders a record's versions. */
  version: string;
  isDelete: boolean;
  /** Its protocol path, schema or format. */
  type: string;
  size: number;
  /** Whether its message is in `outgoingMessages`, so that it can be tried again. */
  isKept: boolean;
  /** When the site made the call, in microseconds. It orders the sends to one DID. */
  sentAt: number;
  changedAt: number;
  /** Why it waits, or was refused. */
  reason?: string;

  /** Since when their server has lacked something that it relies on. */
  lackingSince?: number;
}

/** What to send. The replica may never have held it, or may have replaced it since. */
export interface OutgoingMessage {
  did: string;
  id: string;
  message: GenericMessage;
  /** A DWN takes a change only to a record whose first write it has. */
  firstWrite?: RecordsWriteMessage;
  data?: Uint8Array | StoredBlob;
}

/** What one site follows on another person's server. */
export interface FollowRow {
  did: string;
  /** Stands for the four members after it. */
  id: string;
  origin: string;
  owner: string;
  filter: RecordsFilter;
  protocolRole?: string;
  /** Of its newest change. */
  position: number;
  askedAt: number;
  count: number;
  bytes: number;
}

/** One record of a followed copy. */
export interface FollowedRow {
  did: string;
  /** The follow's id, and then the record's. */
  id: string;
  /** Of its last change, counted within the follow. */
  position: number;
  cid: string;
  /** With small data inline. Of a record that is gone, only the first write is left. */
  entry: RecordsQueryReplyEntry;
  goneAt?: string;
  largeData?: StoredBlob;
}

export const sharingTables = {
  deliveries: defineTable<DeliveryRow, [did: string, id: string]>({
    indexes: '[did+id], state',
    sealed: { allBut: ['did', 'id', 'state'] },
    inBackup: true,
    durability: 'strict',
    belongsTo: identityInKey(),
  }),
  outgoingMessages: defineTable<OutgoingMessage, [did: string, id: string]>({
    indexes: '[did+id]',
    sealed: { allBut: ['did', 'id'] },
    inBackup: true,
    durability: 'strict',
    belongsTo: identityInKey(),
  }),
  // These two are a cache of what other people's servers hold.
  follows: defineTable<FollowRow, [did: string, id: string]>({
    indexes: '[did+id]',
    sealed: { allBut: ['did', 'id'] },
    inBackup: false,
    durability: 'relaxed',
    belongsTo: identityInKey(),
  }),
  followedRecords: defineTable<FollowedRow, [did: string, id: string]>({
    indexes: '[did+id]',
    sealed: { allBut: ['did', 'id'] },
    inBackup: false,
    durability: 'relaxed',
    belongsTo: identityInKey(),
  }),
};

export type SharingDatabase = Database & TablesOf<typeof sharingTables>;
