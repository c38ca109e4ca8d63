import type {
  EncryptionInput,
  GenericMessage,
  PublicJwk,
  RecordsFilter,
  RecordsQueryMessage,
  RecordsQueryReply,
  RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import type { Table } from 'dexie';
import type { GenericSchema, InferOutput } from 'valibot';
import type { Subscribe } from '../../base/emitter.ts';
import type {
  Alternative,
  Commit,
  MessageWithData,
  RecordData,
  Reply,
  StoredMessage,
  UnopenedMessage,
} from '../../protocols/dwn/types.ts';
import type { Puts } from '../../runtime/database/put-at-once.ts';
import type { SealedRow } from '../../runtime/database/sealing/keys.ts';

/** Work that shares the replica's transaction: rows to put, or a function that awaits nothing but its tables. */
export type Work = Puts | { tables: Table[]; run(): Promise<unknown> };

export type CommitHook = (commits: Commit[]) => Work;

export type RecordsPage = Pick<RecordsQueryReply, 'entries' | 'cursor'>;

export interface Replica {
  /**
   * Any message but a subscription. A change is on disk, whole, before this resolves. With `within`, a query
   * or a read of records or protocols sees only what fits one of the alternatives.
   */
  process(tenant: string, entry: MessageWithData, options?: { within?: Alternative[] }): Promise<Reply>;
  /** How many changes `process` has been given and not yet answered. */
  changesUnderWay(): number;
  /** What `process` would answer to this query, signed by the tenant and invoking no role. */
  query(
    tenant: string,
    query: RecordsQueryMessage['descriptor'],
    within: Alternative[],
  ): Promise<RecordsPage>;
  /** Applies pulled messages in order, each fully verified, in one transaction. */
  applyPulled(
    tenant: string,
    entries: MessageWithData[],
    options: { source: string },
  ): Promise<Reply['status'][]>;
  /** Whether the engine would take this delete, had the record no later edit. Nothing is stored. */
  authorizesDelete(tenant: string, message: GenericMessage, source: string): Promise<boolean>;
  /** A stored message, with its data where the replica still has that. */
  read(tenant: string, cid: string): Promise<StoredMessage | undefined>;
  readMany(tenant: string, cids: string[]): Promise<(UnopenedMessage | undefined)[]>;
  /** Every stored message of one record, oldest first, without data. */
  versions(tenant: string, recordId: string): Promise<StoredMessage[]>;
  /** A record's newest message, which may be its delete, without data. */
  latest(
    tenant: string,
    recordId: string,
  ): Promise<(StoredMessage & { initialWrite: RecordsWriteMessage }) | undefined>;
  /**
   * The current writes that fit the filter, with their data, oldest edit first. It checks no permission. With
   * `head`, large data is cut after so many bytes.
   */
  find(tenant: string, filter: RecordsFilter, options?: { head?: number }): Promise<StoredMessage[]>;
  /** The encrypted rows that it takes to send these messages. It needs no key. */
  sealedRowsOf(tenant: string, cids: string[]): Promise<SealedRow[]>;
  /** The CIDs of all stored messages, in the order that they were stored. */
  cids(tenant: string): Promise<string[]>;
  /** The position of the newest stored message, or 0. */
  lastPosition(tenant: string): Promise<number>;
  /** The commits after a position whose messages are still stored, in order. What they superseded is gone. */
  since(tenant: string, position: number): Promise<Commit[]>;
  /** Which of these messages are stored. */
  has(tenant: string, cids: string[]): Promise<boolean[]>;
  /** Its work joins the transaction of every commit. If that fails, nothing is stored. */
  duringCommit(hook: CommitHook): void;
  onCommit: Subscribe<Commit>;
  /** The last rows of a large prune have left the tables, some time after its commit. */
  onPruned: Subscribe<void>;
}

/** Someone besides the author who is to read a record. */
export interface ReaderKey {
  publicKeyId: string;
  publicKey: PublicJwk;
}

export interface RecordEncryption {
  /**
   * `encryptionInput` goes to `RecordsWrite.create`, with the ciphertext as the data. The key is derived from
   * the protocol path, or else the schema, or else the data format.
   */
  encrypt(
    did: string,
    place: { protocol?: string; protocolPath?: string; schema?: string; dataFormat?: string },
    plaintext: RecordData,
    readers?: ReaderKey[],
  ): Promise<{ ciphertext: RecordData; encryptionInput: EncryptionInput }>;
  /**
   * AES-CTR is its own inverse, so given the plaintext this gives the ciphertext back. `onlyShared` passes over
   * the keys that are derived from the record's place.
   */
  decrypt(
    did: string,
    message: RecordsWriteMessage,
    ciphertext: RecordData,
    options?: { onlyShared?: boolean },
  ): Promise<RecordData>;
}

/** The wallet's own data in an identity's DWN: encrypted, synced, and out of every site's reach. */
export interface PrivateCollection<Value> {
  list(did: string): Promise<{ key: string; value: Value }[]>;
  get(did: string, key: string): Promise<Value | undefined>;
  /** The key never leaves the device in clear. When two devices put one key, the later put wins. */
  put(did: string, key: string, value: Value): Promise<void>;
  delete(did: string, key: string): Promise<void>;
  /** Fires for this device's changes and for synced ones. */
  onChange: Subscribe<{ did: string }>;
}

export interface PrivateRecords {
  collection<Schema extends GenericSchema>(
    name: string,
    schema: Schema,
  ): PrivateCollection<InferOutput<Schema>>;
}
