import type { Table } from 'dexie';

export type SettingRow = { key: string; value: unknown };

export interface Setting<Value> {
  get(): Promise<Value>;
  set(value: Value): Promise<void>;
}

/** All that a setting must say of its life. Its key is its name in the feature's `settings`. */
export interface SettingDeclaration<Value = unknown> {
  fallback: Value;
  inBackup: boolean;
  /** For a value that names identities: what is left of it once one is removed. */
  belongsTo: { without(value: Value, did: string): Value } | 'noIdentity';
}

/** Returns its argument. It is there to name the type of the value. */
export const defineSetting = <Value>(declaration: SettingDeclaration<Value>): SettingDeclaration<Value> =>
  declaration;

export type SettingDeclarations = Record<string, SettingDeclaration>;

export interface DeclaredSetting<Value> extends Setting<Value> {
  /** A value of its own for one subject, such as a server. */
  for(subject: string): Setting<Value>;
}

/** The part of the database that some declarations stand for. */
export interface SettingsOf<Declarations> {
  setting: {
    [Key in keyof Declarations]: Declarations[Key] extends SettingDeclaration<infer Value>
      ? DeclaredSetting<Value>
      : never;
  };
}

export function storedValue<Value>(
  table: Table<SettingRow, string>,
  key: string,
  fallback: Value,
): Setting<Value> {
  return {
    async get() {
      const row = await table.get(key);
      return row ? (row.value as Value) : fallback;
    },
    async set(value) {
      await table.put({ key, value });
    },
  };
}

export function bindSettings(
  table: Table<SettingRow, string>,
  declarations: SettingDeclarations,
): Record<string, DeclaredSetting<unknown>> {
  const bound = Object.entries(declarations).map(([key, { fallback }]) => [
    key,
    {
      ...storedValue(table, key, fallback),
      for: (subject: string) => storedValue(table, `${key} ${subject}`, fallback),
    },
  ]);
  return Object.fromEntries(bound);
}

/** The declaration that a stored row falls under. */
export const declarationOf = (
  declarations: SettingDeclarations,
  { key }: SettingRow,
): SettingDeclaration | undefined => declarations[String(key).split(' ')[0] ?? ''];
