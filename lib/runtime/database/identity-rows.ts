// Finds and erases an identity's rows in every table, by what each table declares.
import type { IndexableType, Table } from 'dexie';
import type { Database } from './open.ts';
import { leaveRowsSealed } from './sealing/layer.ts';
import { declarationOf } from './settings.ts';
import type { Ownership } from './table.ts';

/** Some rows of one table. */
export interface RowKeys {
  table: string;
  keys: IndexableType[];
}

function ownedTables(db: Database): [Table, Ownership<unknown, IndexableType>][] {
  return Object.entries(db.schema.tables).flatMap(([name, { belongsTo }]) =>
    typeof belongsTo === 'string' ? [] : [[db.table(name), belongsTo]],
  );
}

/** Every identity of which some table holds rows. */
export function storedIdentities(db: Database): Promise<string[]> {
  return db.transaction('r', db.tables, async () => {
    leaveRowsSealed();
    const dids: string[] = [];
    for (const [table, ownership] of ownedTables(db)) dids.push(...(await ownership.owners(table)));
    return [...new Set(dids)];
  });
}

/** All or nothing. `more` are rows that their own table cannot tell to be the identity's. */
export function eraseIdentity(db: Database, did: string, more: RowKeys[]): Promise<void> {
  return db.transaction('rw', db.tables, async () => {
    leaveRowsSealed();
    // All are found before any is deleted, since some are found through the rows of another table.
    const found = [...more];
    for (const [table, ownership] of ownedTables(db)) {
      found.push({ table: table.name, keys: await ownership.keysOf(table, did) });
    }
    for (const { table, keys } of found) await db.table(table).bulkDelete(keys);
    await db.settings.toCollection().modify((row) => {
      const belongsTo = declarationOf(db.schema.settings, row)?.belongsTo ?? 'noIdentity';
      if (belongsTo !== 'noIdentity') row.value = belongsTo.without(row.value, did);
    });
  });
}
