import type { Table } from 'dexie';

export const settingsSchema = { settings: 'key' };

export interface SettingsTables {
  settings: Table<{ key: string; value: unknown }, string>;
}

export interface Setting<Value> {
  get(): Promise<Value>;
  set(value: Value): Promise<void>;
}

/** One of the user's choices. Each service declares its own, under a key like `vault.autoLock`. */
export function createSetting<Value>(db: SettingsTables, key: string, fallback: Value): Setting<Value> {
  return {
    async get() {
      const row = await db.settings.get(key);
      return row ? (row.value as Value) : fallback;
    },
    async set(value) {
      await db.settings.put({ key, value });
    },
  };
}
