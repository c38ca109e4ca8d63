import { defineSetting, type SettingsOf } from '../../runtime/database/settings.ts';
import { defineTable, goingWithIdentity, type TablesOf } from '../../runtime/database/table.ts';
import type { Page } from './directory/on-relays.ts';

export type RemovalScope = 'thisDevice' | 'allDevices';
export type ProfileField = 'name' | 'picture' | 'servers' | 'document';

export interface FieldVersion {
  hash: string;
  changedAt: number;
  /** Of the value that this one replaced. */
  previousHash?: string;
}

export type FieldVersions = Partial<Record<ProfileField, FieldVersion>>;

/** What this device last made of an identity, to tell its own changes from those of other devices. */
export interface Listing {
  did: string;
  /** When the profile last changed. 0 for a stand-in name, which yields to any other. */
  changedAt: number;
  profileHash?: string;
  derivationIndex?: number;
  /** Missing in a row of version 0.1.0. */
  fields?: FieldVersions;
  isRemoved?: boolean;
  /** Missing in a removal by version 0.1.0, which took the identity out of the list, and off no other device. */
  from?: RemovalScope;
  /** It was removed from all devices, and stays on this one until the user decides. */
  isRemovalHeld?: boolean;
}

export type Removal = Pick<Listing, 'changedAt' | 'derivationIndex' | 'from'>;

export const recoveryTables = {
  listedIdentities: defineTable<Listing, string>({
    indexes: 'did',
    sealed: 'nothing',
    inBackup: true,
    durability: 'strict',
    belongsTo: goingWithIdentity(async (_, did) => [did]),
  }),
};

const ofThisDevice = <Value>(fallback: Value) =>
  defineSetting({ fallback, inBackup: false, belongsTo: 'noIdentity' });

export const recoverySettings = {
  /** The pages of the directory that a relay last took, and when. */
  'recovery.directory': ofThisDevice<{ pages: Page[]; at: number }>({ pages: [], at: 0 }),
  /** The entry of the directory that each server has taken. */
  'recovery.directoryOnServers': ofThisDevice<Record<string, number>>({}),
  /** When the user was last told to save a backup file, or first seen to need one. */
  'recovery.remindedAt': ofThisDevice(0),
  /** Identities that were erased at another device's word, until the user has seen that. */
  'recovery.erasedNames': ofThisDevice<string[]>([]),
  /** So that the identity list does not bring them back. They are under a hash, which does not name the DID. */
  'recovery.removedIdentities': defineSetting<Record<string, Removal>>({
    fallback: {},
    inBackup: true,
    belongsTo: 'noIdentity',
  }),
};

export type RecoveryTables = TablesOf<typeof recoveryTables>;
export type RecoverySettings = SettingsOf<typeof recoverySettings>;
