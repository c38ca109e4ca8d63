import type { GenericMessage, MessageEvent } from '@tbd54566975/dwn-sdk-js';
import type { AddressGuard } from '../../base/addresses.ts';
import type { MessageWithData, Reply } from '../../protocols/dwn/types.ts';

export interface RemoteSubscription {
  status: Reply['status'];
  close(): void;
}

/** Speaks to any DWN server. What the DWN answers is a reply; a failure to get one throws `unavailable`. */
export interface DwnClient {
  send(
    server: string,
    target: string,
    entry: MessageWithData,
    options?: { guard?: AddressGuard; signal?: AbortSignal },
  ): Promise<Reply>;
  /** `onEnd` fires when the socket is lost, and not after `close`. */
  subscribe(
    server: string,
    target: string,
    message: GenericMessage,
    options: { guard?: AddressGuard; onEvent(event: MessageEvent): void; onEnd(): void },
  ): Promise<RemoteSubscription>;
}

export type RecordSyncState = 'backedUp' | 'waiting' | 'refused' | 'unreadable' | 'noServer';

export interface SyncSummary {
  state: 'noServer' | 'backedUp' | 'syncing' | 'offline' | 'attention';
  /** Messages that some server still lacks. */
  waiting: number;
}

/** What other services use of sync. */
export interface SyncControl {
  /**
   * Resolves when a full round with every server of the identity (by default, of all) has ended and
   * nothing waits. Rejects, naming the server and the cause, when one cannot be reached.
   */
  syncNow(did?: string): Promise<void>;
  summary(): Promise<SyncSummary>;
  /** For each message, whether the identity's servers hold it. */
  statesOf(did: string, cids: string[]): Promise<RecordSyncState[]>;
}
