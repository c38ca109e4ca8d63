// A database is upgraded before the wallet is unlocked, so a migration cannot seal a table's rows. It leaves a
// note, and they are sealed afterwards, a few at a time. Rows in either form can be read meanwhile.
import type { Dexie, IndexableType, Table, Transaction } from 'dexie';
import type { Migration } from '../schema.ts';
import type { SettingRow } from '../settings.ts';
import { hasPlainBlob, type StoredRow, sealBlobsIn } from './encoding.ts';
import { leaveRowsSealed } from './layer.ts';
import type { RowCipher } from './rows.ts';

const NOTE = 'sealing.pending';
const ROWS_AT_ONCE = 100;

/** It is a stored format. */
interface Note {
  /** The first is under way. */
  tables: string[];
  /** The key of the last row that is sealed there. */
  after?: IndexableType;
  done: number;
  total: number;
}

export interface OldRows {
  /** Whether some rows may still be in clear. It is true until the database has opened. */
  mayExist(): boolean;
  progress(): Promise<{ done: number; total: number } | undefined>;
  /** Seals the next few. Resolves to whether any are left. It needs the key. */
  sealSome(): Promise<boolean>;
}

const readNote = async (settings: Table<SettingRow, string>): Promise<Note | undefined> =>
  (await settings.get(NOTE))?.value as Note | undefined;

/** Part of the upgrade of a database. */
export async function noteOldRows(transaction: Transaction, migrations: Migration[]): Promise<void> {
  const settings = transaction.table<SettingRow, string>('settings');
  const earlier = (await readNote(settings))?.tables ?? [];
  const tables = [...new Set([...earlier, ...migrations.flatMap(({ seals = [] }) => seals)])];
  let total = 0;
  for (const table of tables) total += await transaction.table(table).count();
  if (total > 0) await settings.put({ key: NOTE, value: { tables, done: 0, total } satisfies Note });
}

export function watchOldRows(db: Dexie, ciphers: Map<string, RowCipher>): OldRows {
  const settings = db.table<SettingRow, string>('settings');
  let mayExist = true;
  db.on(
    'ready',
    async (opening) => {
      mayExist = (await readNote(opening.table('settings'))) !== undefined;
    },
    true,
  );

  /** Up to the first row with a Blob, which may be large. */
  function readNext(table: Table<StoredRow, IndexableType>, after?: IndexableType) {
    return db.transaction('r', table, async () => {
      leaveRowsSealed();
      const next = () => (after === undefined ? table.toCollection() : table.where(':id').above(after));
      const keys = await next().limit(ROWS_AT_ONCE).primaryKeys();
      const rows = await next().limit(ROWS_AT_ONCE).toArray();
      const count = rows.findIndex(hasPlainBlob) + 1 || rows.length;
      return {
        keys: keys.slice(0, count),
        rows: rows.slice(0, count),
        isLast: count === rows.length && count < ROWS_AT_ONCE,
      };
    });
  }

  async function sealSome(): Promise<boolean> {
    const note = await readNote(settings);
    const [name, ...later] = note?.tables ?? [];
    const cipher = ciphers.get(name ?? '');
    if (!note || !name || !cipher) {
      if (note) await settings.delete(NOTE);
      mayExist = false;
      return false;
    }
    const table = db.table<StoredRow, IndexableType>(name);
    const { keys, rows, isLast } = await readNext(table, note.after);
    const withBlobs = new Map<number, StoredRow>();
    for (const [at, row] of rows.entries()) if (hasPlainBlob(row)) withBlobs.set(at, await sealBlobsIn(row));
    const moved = isLast ? { tables: later, after: undefined } : { after: keys.at(-1) };

    await db.transaction('rw', table, settings, async () => {
      leaveRowsSealed();
      // A row that has been written since is sealed already, and one that was deleted must stay so.
      const sealed = (await table.bulkGet(keys)).flatMap((row, at): StoredRow[] =>
        row && cipher.isExposed(row) ? [cipher.seal(withBlobs.get(at) ?? row)] : [],
      );
      await table.bulkPut(sealed);
      const done = Math.min(note.done + keys.length, note.total);
      await settings.put({ key: NOTE, value: { ...note, ...moved, done } satisfies Note });
    });
    return true;
  }

  return {
    sealSome,
    mayExist: () => mayExist,
    async progress() {
      const note = await readNote(settings);
      return note && { done: note.done, total: note.total };
    },
  };
}
