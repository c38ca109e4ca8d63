import type { KeyValues } from '@tbd54566975/dwn-sdk-js';
import type { Table } from 'dexie';
import type { StoredBlob } from '../../base/crypto/sealed-blob.ts';
import type { MessageRow } from '../../protocols/dwn/store/storage.ts';
import { type Blind, HIGHEST, prefixOf, termsOf } from '../../protocols/dwn/store/terms.ts';
import type { Commit } from '../../protocols/dwn/types.ts';
import type { Database } from '../../runtime/database/open.ts';
import { defineTable, goingWithIdentity, type TablesOf } from '../../runtime/database/table.ts';

export interface ReplicaRow extends MessageRow {
  /** Counts up, so that rows written together lie together on disk. Missing until the row is stored. */
  id?: number;
  /** Its entries in the one index that serves every query: see terms.ts. Missing until the row is stored. */
  terms?: string[];
  /** Not pulled from a server. Sync keeps such a version when a change from elsewhere replaces it. */
  madeHere?: true;
  /** Where its event shares a row of the log: the position at which that row starts. */
  run?: number;
}

/** One event, or a run of them. */
export interface EventRow {
  /** The tenant, the first position and the CIDs, so that listing the log reads keys only. */
  id: string;
  /** The `messageKey` of a single event. */
  key?: string;
  indexes: KeyValues | KeyValues[];
}

export interface DataRow {
  key: string;
  content: StoredBlob;
}

/** A large prune whose delete is stored, while rows inside its record are still to be removed. */
export interface PruneRow {
  /** The `treeKey` of the record. */
  id: string;
  commit: Commit;
}

/** Keys start with a hash of the tenant, so one row of each is enough to read. */
async function tenantsOf(messages: Table<ReplicaRow, number>, after = ''): Promise<string[]> {
  const row = await messages.where('key').above(after).first();
  return row ? [row.tenant, ...(await tenantsOf(messages, prefixOf(row.tenant) + HIGHEST))] : [];
}

const keysUnder = <Row, Key>(table: Table<Row, Key>, index: string, did: string): Promise<Key[]> =>
  table.where(index).startsWith(prefixOf(did)).primaryKeys();

const withTerms = (row: ReplicaRow, blind: Blind): ReplicaRow => ({
  ...row,
  terms: termsOf(row.tenant, row.cid, row.indexes, blind),
});

export const replicaTables = {
  dwnMessages: defineTable<ReplicaRow, number>({
    indexes: '++id, &key, *terms',
    sealed: { allBut: ['id', 'key', 'tenant', 'terms'], withTerms },
    inBackup: true,
    durability: 'strict',
    belongsTo: { keysOf: (table, did) => keysUnder(table, 'key', did), owners: (table) => tenantsOf(table) },
  }),
  dwnEvents: defineTable<EventRow, string>({
    indexes: 'id, key',
    sealed: { allBut: ['id', 'key'] },
    inBackup: true,
    durability: 'strict',
    belongsTo: goingWithIdentity((table, did) => keysUnder(table, 'id', did)),
  }),
  dwnData: defineTable<DataRow, string>({
    indexes: 'key',
    sealed: { allBut: ['key'] },
    inBackup: true,
    durability: 'strict',
    belongsTo: goingWithIdentity((table, did) => keysUnder(table, 'key', did)),
  }),
  dwnTasks: defineTable<PruneRow, string>({
    indexes: 'id',
    sealed: { allBut: ['id'] },
    inBackup: true,
    durability: 'strict',
    belongsTo: goingWithIdentity((table, did) => keysUnder(table, 'id', did)),
  }),
};

export type ReplicaDatabase = Database & TablesOf<typeof replicaTables>;
