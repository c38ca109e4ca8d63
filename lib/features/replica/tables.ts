import type { KeyValues, ManagedResumableTask } from '@tbd54566975/dwn-sdk-js';
import type { Table } from 'dexie';

export interface MessageRow {
  /** Counts up, so that rows written together lie together on disk. Missing until the row is stored. */
  id?: number;
  /** The tenant and the CID: see `messageKey`. */
  key: string;
  tenant: string;
  cid: string;
  /** Text, since the engine changes the messages that it is handed and each reader needs its own copy. */
  json: string;
  /** Data of up to 30,000 bytes, as base64url. */
  encodedData?: string;
  /** What the engine's filters are matched against. */
  indexes: KeyValues;
  /** The row's entries in the one index that serves every query: see store/terms.ts. */
  terms: string[];
  /** Not pulled from a server. Sync keeps such a version when a change from elsewhere replaces it. */
  madeHere?: true;
}

export interface EventRow {
  /** The tenant, the event's position and the CID, so that listing the log reads keys only. */
  id: string;
  key: string;
  indexes: KeyValues;
}

export interface DataRow {
  key: string;
  content: Blob;
}

export const replicaSchema = {
  dwnMessages: '++id, &key, *terms',
  dwnEvents: 'id, key',
  dwnData: 'key',
  dwnTasks: 'id',
};

export interface ReplicaTables {
  dwnMessages: Table<MessageRow, number>;
  dwnEvents: Table<EventRow, string>;
  dwnData: Table<DataRow, string>;
  dwnTasks: Table<ManagedResumableTask, string>;
}
