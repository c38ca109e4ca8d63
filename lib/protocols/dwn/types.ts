import type { GenericMessage, RecordsWriteMessage, UnionMessageReply } from '@tbd54566975/dwn-sdk-js';
import type { StoredBlob } from '../../base/crypto/sealed-blob.ts';

export type RecordData = Uint8Array | Blob;

export interface MessageWithData {
  message: GenericMessage;
  /** Missing for a message without data, and for a write that keeps the data of the one before. */
  data?: RecordData;
}

export interface StoredMessage extends MessageWithData {
  cid: string;
}

/** Its large data may still be sealed, so that many of them can be in hand at once. `openData` reads it. */
export interface UnopenedMessage extends Omit<StoredMessage, 'data'> {
  data?: Uint8Array | StoredBlob;
}

export interface Superseded extends UnopenedMessage {
  /** It was not pulled from a server. */
  madeHere: boolean;
  /** Where it lay in the wallet's table of messages, unless it came with the same commit. */
  rowId?: number;
}

/** One accepted message and what it did. */
export interface Commit {
  tenant: string;
  cid: string;
  /** Its place in the tenant's log. Later commits have larger ones. */
  position: number;
  message: GenericMessage;
  /** For a write or a delete: the record's first write, where this is not it. */
  initialWrite?: RecordsWriteMessage;
  /** The server that it was pulled from. Missing when it was made here. */
  source?: string;
  /** The versions that it replaced or deleted, with the data that they had. */
  superseded: Superseded[];
  /** Its data of up to 30,000 bytes, as base64url. Only the listeners of the commit itself get it. */
  encodedData?: string;
  /** A first write that came without data (204). Queries do not show its record until an edit follows. */
  isDataless?: boolean;
  /** A later step of a large prune, whose message was committed before. Only commit hooks see one. */
  isContinued?: boolean;
}

/** One kind of record. Every member that is given must fit. */
export interface Alternative {
  /** Null for records outside any protocol. */
  protocol?: string | null;
  schema?: string;
  author?: string;
  tags?: Record<string, string>;
}

/** The engine's reply, with the data of a read as bytes or a Blob in place of a Node stream. */
export type Reply = UnionMessageReply & { data?: RecordData };
