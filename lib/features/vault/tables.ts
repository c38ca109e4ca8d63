import type { Table } from 'dexie';
import { createSetting, type Setting } from '../../runtime/database/settings.ts';

export const vaultSchema = { vault: 'key', wrappedKeys: 'keyId' };

export interface VaultTables {
  /** The header and the ways to unlock it. They belong to this device. */
  vault: Table<{ key: string; value: unknown }, string>;
  wrappedKeys: Table<{ keyId: string; wrapped: Uint8Array }, string>;
}

export function vaultEntry<Value>(db: VaultTables, key: string, fallback: Value): Setting<Value> {
  return createSetting({ settings: db.vault }, key, fallback);
}
