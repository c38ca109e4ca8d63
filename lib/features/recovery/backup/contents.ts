// What a backup holds: the tables and settings that their features declare to be in it.
import type { Table } from 'dexie';
import * as v from 'valibot';
import type { Database } from '../../../runtime/database/open.ts';
import { migrateRow, versionOf } from '../../../runtime/database/schema.ts';
import { declarationOf, type SettingRow } from '../../../runtime/database/settings.ts';
import { damagedFile, newerFile } from './envelope.ts';
import { decodeValues, encodeValue } from './values.ts';

const ROWS_PER_BATCH = 200;

const manifestSchema = v.object({ databaseVersion: v.number() });
const rowSchema = v.tuple([v.string(), v.custom<object>((row) => typeof row === 'object' && row !== null)]);

/** By the name of their table. */
export type Rows = Map<string, object[]>;

export const backedUpTables = (db: Database): Table[] =>
  db.tables.filter((table) => table === db.settings || db.schema.tables[table.name]?.inBackup);

const isInBackup = (db: Database, table: string, row: object): boolean =>
  table !== db.settings.name || declarationOf(db.schema.settings, row as SettingRow)?.inBackup === true;

/** The database at one moment. The browser keeps a large Blob on disk. */
export async function readContents(db: Database): Promise<Blob> {
  const tables = backedUpTables(db);
  const batches = [new Blob(encodeValue({ databaseVersion: versionOf(db.schema) }))];
  await db.transaction('r', tables, async () => {
    for (const table of tables) {
      const keys = await table.toCollection().primaryKeys();
      for (let start = 0; start < keys.length; start += ROWS_PER_BATCH) {
        const rows = await table.where(':id').aboveOrEqual(keys[start]).limit(ROWS_PER_BATCH).toArray();
        batches.push(
          new Blob(
            rows.flatMap((row) => (isInBackup(db, table.name, row) ? encodeValue([table.name, row]) : [])),
          ),
        );
      }
    }
  });
  return new Blob(batches);
}

/** Rows of an older file go through the migrations that the database went through. */
export async function parseContents(db: Database, contents: Blob): Promise<Rows> {
  const values = decodeValues(contents);
  const { value: manifest } = await values.next();
  if (!v.is(manifestSchema, manifest)) throw damagedFile();
  if (manifest.databaseVersion > versionOf(db.schema)) throw newerFile();
  const migrations = db.schema.migrations.filter(({ version }) => version > manifest.databaseVersion);
  const tables: Rows = new Map(backedUpTables(db).map(({ name }) => [name, []]));
  for await (const value of values) {
    if (!v.is(rowSchema, value)) throw damagedFile();
    const [table, stored] = value;
    const row = migrateRow(migrations, table, stored);
    if (!row) continue;
    const rows = tables.get(table);
    if (!rows) throw newerFile();
    if (isInBackup(db, table, row)) rows.push(row);
  }
  return tables;
}

/** Call it inside a transaction, which makes it all or nothing. */
export async function writeContents(
  db: Database,
  contents: Rows,
  onProgress: (done: number, total: number) => void,
): Promise<void> {
  const total = [...contents.values()].reduce((sum, rows) => sum + rows.length, 0);
  let done = 0;
  for (const [name, rows] of contents) {
    const table = db.table(name);
    await table.clear();
    for (let start = 0; start < rows.length; start += ROWS_PER_BATCH) {
      const batch = rows.slice(start, start + ROWS_PER_BATCH);
      await table.bulkPut(batch);
      done += batch.length;
      onProgress(done, total);
    }
  }
}
