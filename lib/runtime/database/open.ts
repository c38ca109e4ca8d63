import { Dexie, type Table, type Transaction } from 'dexie';
import { flushWrites, reopenAfterDiskFault } from './durability.ts';
import { FIRST_VERSION, type Migration, migrateRow, type Schema, versionOf } from './schema.ts';
import { createSealing, type Sealing } from './sealing/keys.ts';
import { sealRows } from './sealing/layer.ts';
import { noteOldRows, type OldRows, watchOldRows } from './sealing/old-rows.ts';
import { createRowCiphers, type RowCipher } from './sealing/rows.ts';
import { bindSettings, type SettingRow } from './settings.ts';
import { openRefusingNewer } from './version-guard.ts';

/** The wallet has no live queries, for which Dexie would track and broadcast every write. */
const UNUSED_LAYERS = ['Observability', 'Cache'];

/** The database as the runtime sees it. A feature sees the tables and settings that were declared. */
export type Database = Dexie & {
  schema: Schema;
  settings: Table<SettingRow, string>;
  sealing: Sealing;
  rowCiphers: Map<string, RowCipher>;
  oldRows: OldRows;
};

async function upgrade(transaction: Transaction, migrations: Migration[]): Promise<void> {
  for (const table of new Set(migrations.flatMap(({ rows }) => Object.keys(rows)))) {
    await transaction
      .table(table)
      .toCollection()
      .modify((row: object, slot: { value?: object }) => {
        const migrated = migrateRow(migrations, table, row);
        if (migrated) slot.value = migrated;
        else delete slot.value;
      });
  }
  await noteOldRows(transaction, migrations);
}

/** One database for all features, so that a message and the note that it must be sent share a transaction. */
export function openDatabase(name: string, schema: Schema): Database {
  const db = openRefusingNewer(name, versionOf(schema));
  const tables = Object.entries(schema.tables);
  const stores = { settings: 'key', ...Object.fromEntries(tables.map(([table, it]) => [table, it.indexes])) };
  if (schema.migrations.length === 0) db.version(FIRST_VERSION).stores(stores);
  for (const version of new Set(schema.migrations.map((migration) => migration.version))) {
    const due = schema.migrations.filter((migration) => migration.version === version);
    db.version(version)
      .stores(stores)
      .upgrade((transaction) => upgrade(transaction, due));
  }
  flushWrites(db, { except: tables.flatMap(([table, it]) => (it.durability === 'relaxed' ? table : [])) });
  reopenAfterDiskFault(db);
  const sealing = createSealing();
  const rowCiphers = createRowCiphers(schema.tables, sealing);
  sealRows(db, rowCiphers);
  for (const layer of UNUSED_LAYERS) db.unuse({ stack: 'dbcore', name: layer });
  const settings = db.table<SettingRow, string>('settings');
  const setting = bindSettings(settings, schema.settings);
  const oldRows = watchOldRows(db, rowCiphers);
  return Object.assign(db, { schema, settings, setting, sealing, rowCiphers, oldRows });
}

/** Transactions under way end as usual. No later one starts, whoever still holds this connection. */
export function closeForGood(db: Dexie): void {
  db.open = () => Dexie.Promise.reject(new Dexie.DatabaseClosedError());
  db.close();
}
