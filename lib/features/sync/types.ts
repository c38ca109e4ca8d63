/** `unchecked`: nothing waits to be sent, but a server has yet to say that it holds the message. */
export type RecordSyncState = 'backedUp' | 'unchecked' | 'waiting' | 'refused' | 'unreadable' | 'noServer';

export interface SyncSummary {
  state: 'noServer' | 'backedUp' | 'unchecked' | 'syncing' | 'offline' | 'attention';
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
