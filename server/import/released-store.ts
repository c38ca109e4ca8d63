// What the import reads from the stores of `@web5/dwn-server`, which the first release ran.
import { decode } from '@ipld/dag-cbor';
import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { isMessage } from '../../lib/protocols/dwn/messages.ts';

export interface OldRow {
  /** Finds the row again. */
  key: string;
  /** Missing where the stored bytes are no message. */
  message?: GenericMessage;
  /** Data of up to 30,000 bytes, as base64url. */
  encodedData?: string;
  /** Whether queries showed it. Missing where the server stopped before it had indexed the message. */
  wasCurrent?: boolean;
}

/** Data that the store lacks, wholly or in part. Any other error is a fault of the store, and stops the import. */
export class MissingData extends Error {}

export interface ReleasedStore {
  tenants(): Promise<string[]>;
  rows(tenant: string): AsyncIterable<OldRow>;
  rowsByKey(tenant: string, keys: string[]): Promise<OldRow[]>;
  /** The CIDs in the tenant's log, oldest first. */
  log(tenant: string): Promise<string[]>;
  /** Data past 30,000 bytes. */
  data(tenant: string, recordId: string, dataCid: string): AsyncIterable<Uint8Array>;
  close(): Promise<void>;
}

export function decodeMessage(bytes: Uint8Array): Pick<OldRow, 'message' | 'encodedData'> {
  try {
    const { encodedData, ...message } = decode<{ encodedData?: string }>(bytes);
    return isMessage(message) ? { message, encodedData } : {};
  } catch {
    return {};
  }
}
