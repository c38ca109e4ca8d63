import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Database, migrate } from './database.ts';
import { openPostgres } from './postgres.ts';
import { type Migrations, STORE_MIGRATIONS } from './schema.ts';
import { openSqlite } from './sqlite.ts';

export const sqliteFileIn = (dataDir: string): string => join(dataDir, 'dwn.sqlite');

/** Opens the database, and brings its tables up to date. */
export async function openDatabase(
  { dataDir, databaseUrl }: { dataDir: string; databaseUrl?: string },
  modules: { migrations?: Migrations }[] = [],
  onError?: (error: Error) => void,
): Promise<Database> {
  if (!databaseUrl) mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const database = databaseUrl ? openPostgres(databaseUrl, onError) : openSqlite(sqliteFileIn(dataDir));
  try {
    await migrate(database, Object.assign({}, STORE_MIGRATIONS, ...modules.map((part) => part.migrations)));
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}
