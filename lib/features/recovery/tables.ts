import type { Table } from 'dexie';

export const recoverySchema = { listedIdentities: 'did' };

/** What this device last made of an identity, to tell its own changes from those of other devices. */
export interface Listing {
  did: string;
  /** When the profile last changed. 0 for a stand-in name, which yields to any other. */
  changedAt: number;
  profileHash?: string;
  derivationIndex?: number;
  isRemoved?: boolean;
}

export interface RecoveryTables {
  listedIdentities: Table<Listing, string>;
}
