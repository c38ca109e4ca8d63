import type {
  EncryptionInput,
  GenericMessage,
  RecordsWriteMessage,
  UnionMessageReply,
} from '@tbd54566975/dwn-sdk-js';
import type { Table } from 'dexie';
import type { GenericSchema, InferOutput } from 'valibot';
import type { Subscribe } from '../common/emitter.ts';

export type RecordData = Uint8Array | Blob;

export interface MessageWithData {
  message: GenericMessage;
  /** Missing for a message without data, and for a write that keeps the data of the one before. */
  data?: RecordData;
}

export interface StoredMessage extends MessageWithData {
  cid: string;
}

/** One accepted message and what it did. */
export interface Commit {
  tenant: string;
  cid: string;
  message: GenericMessage;
  /** For a write: the record's first one, where this is not it. */
  initialWrite?: RecordsWriteMessage;
  /** The server that it was pulled from. Missing when it was made here. */
  source?: string;
  /** The versions that it replaced or deleted, with the data that they had. */
  superseded: StoredMessage[];
}

/** Work that shares the replica's transaction. It may await nothing but those tables. */
export interface InTransaction<Argument> {
  tables: Table[];
  run(argument: Argument): Promise<unknown>;
}

/** The engine's reply, with the data of a read as bytes or a Blob in place of a Node stream. */
export type Reply = UnionMessageReply & { data?: RecordData };

export interface Replica {
  /** Any message but a subscription. A change is on disk, whole, before this resolves. */
  process(tenant: string, entry: MessageWithData): Promise<Reply>;
  /**
   * Applies pulled messages in order, each fully verified. `alongside` commits with the last of them,
   * and gets every message's status.
   */
  applyPulled(
    tenant: string,
    entries: MessageWithData[],
    options: { source: string; alongside?: InTransaction<Reply['status'][]> },
  ): Promise<Reply['status'][]>;
  /** A stored message, with its data where the replica still has that. */
  read(tenant: string, cid: string): Promise<StoredMessage | undefined>;
  /** Every stored message of one record, oldest first, without data. */
  versions(tenant: string, recordId: string): Promise<StoredMessage[]>;
  /** The CIDs of all stored messages, in the order that they were stored. */
  cids(tenant: string): Promise<string[]>;
  /** Which of these messages are stored. */
  has(tenant: string, cids: string[]): Promise<boolean[]>;
  /** Runs inside the transaction of every commit. If it throws, nothing is stored. */
  duringCommit(hook: InTransaction<Commit[]>): void;
  onCommit: Subscribe<Commit>;
}

export interface RecordEncryption {
  /** `encryptionInput` goes to `RecordsWrite.create`, with the ciphertext as the data. */
  encrypt(
    did: string,
    place: { protocol?: string; protocolPath?: string; schema?: string },
    plaintext: RecordData,
  ): Promise<{ ciphertext: RecordData; encryptionInput: EncryptionInput }>;
  decrypt(did: string, message: RecordsWriteMessage, ciphertext: RecordData): Promise<RecordData>;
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
