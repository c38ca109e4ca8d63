import { defineSetting, type SettingsOf } from '../../runtime/database/settings.ts';
import { defineTable, goingWithIdentity, type TablesOf } from '../../runtime/database/table.ts';

/** What this device last made of an identity, to tell its own changes from those of other devices. */
export interface Listing {
  did: string;
  /** When the profile last changed. 0 for a stand-in name, which yields to any other. */
  changedAt: number;
  profileHash?: string;
  derivationIndex?: number;
  isRemoved?: boolean;
}

export type Removal = Pick<Listing, 'changedAt' | 'derivationIndex'>;

export const recoveryTables = {
  listedIdentities: defineTable<Listing, string>({
    indexes: 'did',
    inBackup: true,
    durability: 'strict',
    belongsTo: goingWithIdentity(async (_, did) => [did]),
  }),
};

export const recoverySettings = {
  /** So that the identity list does not bring them back. They are under a hash, which does not name the DID. */
  'recovery.removedIdentities': defineSetting<Record<string, Removal>>({
    fallback: {},
    inBackup: true,
    belongsTo: 'noIdentity',
  }),
};

export type RecoveryTables = TablesOf<typeof recoveryTables>;
export type RecoverySettings = SettingsOf<typeof recoverySettings>;
