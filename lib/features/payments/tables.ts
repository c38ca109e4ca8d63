import { defineSetting, type SettingsOf } from '../../runtime/database/settings.ts';
import { defineTable, identityIn, identityInKey, type TablesOf } from '../../runtime/database/table.ts';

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

export const paymentTables = {
  /** Two devices must never hold the right to order one quote. The payment history is in the DWN. */
  exchanges: defineTable<ExchangeRow, string>({
    indexes: 'id, did, paymentId, followed, pending, unshared',
    sealed: 'nothing',
    inBackup: false,
    durability: 'strict',
    belongsTo: identityIn(({ did }) => did),
  }),
  /** A cache of what the providers said. */
  balances: defineTable<{ did: string; pfiDid: string; sealed: Uint8Array }, [string, string]>({
    indexes: '[did+pfiDid]',
    sealed: 'nothing',
    inBackup: false,
    durability: 'strict',
    belongsTo: identityInKey(),
  }),
};

export const paymentSettings = {
  /** Whether providers get an address at the backup server, which then sees their messages pass. */
  'payments.callbacks': defineSetting<boolean>({ fallback: false, inBackup: true, belongsTo: 'noIdentity' }),
};

export type PaymentSettings = SettingsOf<typeof paymentSettings>;
export type PaymentTables = TablesOf<typeof paymentTables>;
