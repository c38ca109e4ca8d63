// What a backup holds: the rows of the database, apart from those that belong to one browser.
import type { Dexie, Table } from 'dexie';
import * as v from 'valibot';
import { damagedFile, newerFile } from './envelope.ts';
import { decodeValues, encodeValue } from './values.ts';

const ROWS_PER_BATCH = 200;

const TABLES_LEFT_OUT = [
  // The PIN, the passkey and the count of wrong passwords. The header is in the file's preamble.
  'vault',
  // What a site may do is granted in each browser.
  'connections',
  'appActivity',
  // Two devices must never hold the right to order one quote. The payment history is in the DWN.
  'exchanges',
  // Caches.
  'balances',
  'didCache',
];
const SETTINGS_LEFT_OUT = ['apps.redirectGateway', 'apps.developerMode'];

const manifestSchema = v.object({ databaseVersion: v.number() });
const rowSchema = v.tuple([v.string(), v.custom<object>((row) => typeof row === 'object' && row !== null)]);

export type Rows = Map<Table, object[]>;

export const backedUpTables = (db: Dexie): Table[] =>
  db.tables.filter(({ name }) => !TABLES_LEFT_OUT.includes(name));

const isLeftOut = (table: Table, row: { key?: string }): boolean =>
  table.name === 'settings' && SETTINGS_LEFT_OUT.includes(row.key ?? '');

/** The database at one moment. The browser keeps a large Blob on disk. */
export async function readContents(db: Dexie): Promise<Blob> {
  const tables = backedUpTables(db);
  const batches = [new Blob(encodeValue({ databaseVersion: db.verno }))];
  await db.transaction('r', tables, async () => {
    for (const table of tables) {
      const keys = await table.toCollection().primaryKeys();
      for (let start = 0; start < keys.length; start += ROWS_PER_BATCH) {
        const rows = await table.where(':id').aboveOrEqual(keys[start]).limit(ROWS_PER_BATCH).toArray();
        batches.push(
          new Blob(rows.flatMap((row) => (isLeftOut(table, row) ? [] : encodeValue([table.name, row])))),
        );
      }
    }
  });
  return new Blob(batches);
}

export async function parseContents(db: Dexie, contents: Blob): Promise<Rows> {
  const values = decodeValues(contents);
  const { value: manifest } = await values.next();
  if (!v.is(manifestSchema, manifest)) throw damagedFile();
  if (manifest.databaseVersion > db.verno) throw newerFile();
  const tables = new Map(backedUpTables(db).map((table) => [table.name, { table, rows: [] as object[] }]));
  for await (const value of values) {
    if (!v.is(rowSchema, value)) throw damagedFile();
    const target = tables.get(value[0]);
    if (!target) throw newerFile();
    target.rows.push(value[1]);
  }
  return new Map([...tables.values()].map(({ table, rows }) => [table, rows]));
}

/** Call it inside a transaction, which makes it all or nothing. */
export async function writeContents(
  contents: Rows,
  onProgress: (done: number, total: number) => void,
): Promise<void> {
  const total = [...contents.values()].reduce((sum, rows) => sum + rows.length, 0);
  let done = 0;
  for (const [table, rows] of contents) {
    await table.clear();
    for (let start = 0; start < rows.length; start += ROWS_PER_BATCH) {
      const batch = rows.slice(start, start + ROWS_PER_BATCH);
      await table.bulkPut(batch);
      done += batch.length;
      onProgress(done, total);
    }
  }
}
