import type { SettingDeclarations } from './settings.ts';
import type { TableDeclarations } from './table.ts';

/**
 * One change of a stored format. The same migration upgrades the database when it is opened, and the rows
 * of an older backup file when that is loaded.
 */
export interface Migration {
  /** The database version that it leads to. The highest of all features is the database's. */
  version: number;
  /** By table: the row in its new form, or undefined to drop it. Empty where only tables or indexes are added. */
  rows: Record<string, (row: object) => object | undefined>;
  /** The tables that are sealed from this version on. Their rows follow after the next unlock. */
  seals?: string[];
}

/** What a feature stores, or all features together. */
export interface Schema {
  tables: TableDeclarations;
  settings: SettingDeclarations;
  migrations: Migration[];
}

export const FIRST_VERSION = 1;

function joined<Value>(parts: Record<string, Value>[]): Record<string, Value> {
  const entries = parts.flatMap((part) => Object.entries(part));
  const twice = entries.find(([name], index) => entries.findIndex(([other]) => other === name) < index);
  if (twice) throw new Error(`Two features declare ${twice[0]}.`);
  return Object.fromEntries(entries);
}

export function joinSchemas(parts: Schema[]): Schema {
  return {
    tables: joined(parts.map(({ tables }) => tables)),
    settings: joined(parts.map(({ settings }) => settings)),
    migrations: parts.flatMap(({ migrations }) => migrations).sort((a, b) => a.version - b.version),
  };
}

export const versionOf = ({ migrations }: Schema): number => migrations.at(-1)?.version ?? FIRST_VERSION;

/** Takes a row through the migrations in order. Undefined if one drops it. */
export function migrateRow(migrations: Migration[], table: string, row: object): object | undefined {
  let current: object | undefined = row;
  for (const { rows } of migrations) {
    if (current && Object.hasOwn(rows, table)) current = rows[table]?.(current);
  }
  return current;
}
