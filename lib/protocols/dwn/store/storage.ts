// What a draft reads from a database. Storing a finished draft is left to the database's owner.
import type { Filter, KeyValues } from '@tbd54566975/dwn-sdk-js';
import type { EngineStream } from '../streams.ts';
import type { Blind } from './terms.ts';

export interface MessageRow {
  /** The tenant and the CID: see `messageKey`. */
  key: string;
  tenant: string;
  cid: string;
  /** Text, since the engine changes the messages that it is handed and each reader needs its own copy. */
  json: string;
  /** Data of up to 30,000 bytes, as base64url. */
  encodedData?: string;
  /** What the engine's filters are matched against. Whoever stores the row indexes it by `termsOf` these. */
  indexes: KeyValues;
}

export interface LogEntry {
  cid: string;
  /** Its place in the tenant's log. Later entries have larger ones. */
  position: number;
}

export interface NewEvent extends LogEntry {
  tenant: string;
  indexes: KeyValues;
}

/** Stands for data past 30,000 bytes: a Blob in the wallet, and elsewhere perhaps the name of a file. */
export interface LargeData {
  size: number;
}

/** Terms compare as JavaScript strings do, whatever the database's collation. `to` is never included. */
export interface TermRange {
  from: string;
  to: string;
  includesFrom: boolean;
}

/** Values of one tag, as `sortable` spells them. `to` is not included. */
export interface TagRange {
  tenant: string;
  field: string;
  from: string;
  to: string;
}

/** How the terms spell the values of tags. With `mixed`, no term finds a value. */
export type TagSpelling = 'plain' | 'mixed' | Blind;

export interface TermIndex {
  /** By default `plain`. */
  tags?: TagSpelling;
  /** Where `tags` is not `plain`: at least the rows in the range, unless that takes reading more than `budget`. */
  rowsByTag?(range: TagRange, budget: number): Promise<MessageRow[] | undefined>;
  /** How many rows are best read in one call. */
  batchSize: number;
  /** The row of each term in the range, in the order of the terms. */
  rows(range: TermRange, options?: { descending: boolean; limit: number }): Promise<MessageRow[]>;
  /** Whether the range has this many terms. It reads no rows. */
  hasAtLeast(range: TermRange, count: number): Promise<boolean>;
}

export interface DwnStorage<Data extends LargeData = LargeData> {
  message(key: string): Promise<MessageRow | undefined>;
  /** For each term, all rows that have it. */
  messagesWith(terms: string[]): Promise<MessageRow[][]>;
  /** Runs `work` on the index as of one moment. */
  readIndex<Result>(work: (index: TermIndex) => Promise<Result>): Promise<Result>;
  /** The log after a position, in order: the events that match any filter, or all where there is none. */
  events(tenant: string, after: number | string, filters: Filter[]): Promise<LogEntry[]>;
  /** Larger than every position that the tenant's log has had. */
  nextPosition(tenant: string): Promise<number>;
  /** The stored data under a `dataKey`. */
  data(key: string): Promise<Data | undefined>;
  /** Holds incoming data until the commit. The message may still be refused, and the data then goes unused. */
  receiveData(stream: EngineStream): Promise<Data>;
  streamData(data: Data): Promise<EngineStream>;
}
