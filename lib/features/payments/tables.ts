import type { Table } from 'dexie';

export const exchangeSchema = {
  exchanges: 'id, did, paymentId, followed, pending, unshared',
  balances: '[did+pfiDid]',
};

/** IndexedDB cannot index a boolean. */
type Flag = 0 | 1;

export interface ExchangeRow {
  id: string;
  did: string;
  paymentId?: string;
  /** The provider is still being asked about it. */
  followed: Flag;
  /** It counts on the toolbar badge, also while the wallet is locked. */
  pending: Flag;
  /** The synced history may lack some of it. */
  unshared: Flag;
  sealed: Uint8Array;
}

export interface ExchangeTables {
  exchanges: Table<ExchangeRow, string>;
  balances: Table<{ did: string; pfiDid: string; sealed: Uint8Array }, [string, string]>;
}
