import {
  defineSetting,
  type Setting,
  type SettingRow,
  type SettingsOf,
  storedValue,
} from '../../runtime/database/settings.ts';
import { defineTable, type TablesOf } from '../../runtime/database/table.ts';

export const vaultTables = {
  /** The header, the ways to unlock it, and the count of wrong passwords. A file has the header in its preamble. */
  vault: defineTable<SettingRow, string>({
    indexes: 'key',
    sealed: 'nothing',
    inBackup: false,
    durability: 'strict',
    belongsTo: 'noIdentity',
  }),
  /** One key may have been imported under two DIDs, so the identities feature says which of them go. */
  wrappedKeys: defineTable<{ keyId: string; wrapped: Uint8Array }, string>({
    indexes: 'keyId',
    sealed: 'nothing',
    inBackup: true,
    durability: 'strict',
    belongsTo: 'namedOnRelease',
  }),
};

export const vaultSettings = {
  'vault.autoLockMinutes': defineSetting({ fallback: 15, inBackup: true, belongsTo: 'noIdentity' }),
  /** For how long after the last use of the wallet itself input in a connected app puts off the lock. */
  'vault.appInputMinutes': defineSetting({ fallback: 120, inBackup: true, belongsTo: 'noIdentity' }),
};

export type VaultTables = TablesOf<typeof vaultTables>;
export type VaultSettings = SettingsOf<typeof vaultSettings>;

export function vaultEntry<Value>(
  db: Pick<VaultTables, 'vault'>,
  key: string,
  fallback: Value,
): Setting<Value> {
  return storedValue(db.vault, key, fallback);
}
