import { Migrator, type RawBuilder, sql } from 'kysely';
import { inPartsOf } from '../../lib/base/lists.ts';
import type { Dialect, Migrations, Sql } from './schema.ts';

/** What SQLite and PostgreSQL do differently. Everything else is the same SQL on both. */
export interface Database {
  dialect: Dialect;
  /**
   * A commit is on disk when it returns. SQLite has one writing connection, so inside a transaction use
   * only that transaction, and wait for nothing slow.
   */
  writer: Sql;
  reader: Sql;
  /** Runs `work` on the database as of one moment. */
  snapshot<Result>(work: (db: Sql) => Promise<Result>): Promise<Result>;
  /** Until the transaction ends, no other transaction of any process gets this name. */
  lock(transaction: Sql, name: string): Promise<void>;
  close(): Promise<void>;
}

/** A table with one column, `value`, that holds the lists as JSON. One statement then serves any number. */
export function jsonRows({ dialect }: Database, rows: (string | number)[][]): RawBuilder<unknown> {
  const json = JSON.stringify(rows);
  return dialect === 'sqlite' ? sql`json_each(${json})` : sql`json_array_elements(${json}::json)`;
}

/** Parts small enough for the parameters of one statement. */
export const inParts = <Item>(items: Item[]): Item[][] => inPartsOf(500, items);

/** Applies the missing migrations in one transaction. Processes that start together take turns. */
export async function migrate({ writer, dialect }: Database, migrations: Migrations): Promise<void> {
  const steps = Object.entries(migrations).map(([name, up]) => [name, { up: (db: Sql) => up(db, dialect) }]);
  const { error } = await new Migrator({
    db: writer,
    provider: { getMigrations: async () => Object.fromEntries(steps) },
    migrationTableName: 'dwn_migrations',
    migrationLockTableName: 'dwn_migration_lock',
    allowUnorderedMigrations: true,
  }).migrateToLatest();
  if (!error) return;
  const applied = await sql<{ name: string }>`select name from dwn_migrations`.execute(writer).catch(() => {
    throw error;
  });
  if (applied.rows.every(({ name }) => name in migrations)) throw error;
  throw new Error(
    'A newer version of the server wrote this database. Run that version, or restore a backup.',
  );
}
