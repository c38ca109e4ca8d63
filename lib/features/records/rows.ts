import { isCurrentWrite } from '../../protocols/dwn/store/rows.ts';
import { readWhole } from '../replica/store/whole-rows.ts';
import type { ReplicaDatabase, ReplicaRow } from '../replica/tables.ts';
import type { StoredWrite } from './reader.ts';

const ROWS_AT_ONCE = 250;

/** Those that are still there, a few at a time so that writes get their turn. */
export async function* rowsOf(
  db: ReplicaDatabase,
  ids: number[],
): AsyncGenerator<ReplicaRow & { id: number }> {
  for (let start = 0; start < ids.length; start += ROWS_AT_ONCE) {
    for (const row of await db.dwnMessages.bulkGet(ids.slice(start, start + ROWS_AT_ONCE)))
      if (row) yield row as ReplicaRow & { id: number };
  }
}

export interface OwnedRecord {
  did: string;
  record: StoredWrite;
}

/** Those of the rows that are a record's current version, by id. Large data is cut after `head` bytes. */
export async function loadRecords(
  db: ReplicaDatabase,
  ids: number[],
  head: number,
): Promise<Map<number, OwnedRecord>> {
  const current = async () =>
    (await db.dwnMessages.bulkGet(ids)).flatMap((row) => (row && isCurrentWrite(row) ? row : []));
  const found = await readWhole(db, current, head);
  return new Map(
    found.map(({ row, stored }) => [row.id as number, { did: row.tenant, record: stored as StoredWrite }]),
  );
}
