import type { Table } from 'dexie';
import { diskFaultOf } from '../../common/disk-faults.ts';
import { WalletError } from '../../common/errors.ts';
import type { Draft, ReplicaDatabase } from './draft.ts';

export interface Companion {
  tables: Table[];
  run(): Promise<unknown>;
}

async function deleteEvents({ dwnEvents }: ReplicaDatabase, keys: string[]): Promise<void> {
  const ids = await Promise.all(keys.map((key) => dwnEvents.where('key').equals(key).primaryKeys()));
  await dwnEvents.bulkDelete(ids.flat());
}

/** One write for each table and kind of change, leaving out those with nothing to do. */
function writesOf({ db, messages, events, data, tasks, seen }: Draft): Companion[] {
  const write = <Item>(
    table: Table,
    items: Item[],
    apply: (items: Item[]) => Promise<unknown>,
  ): Companion[] => (items.length > 0 ? [{ tables: [table], run: () => apply(items) }] : []);
  const rows = messages.stored.map((row) =>
    seen.has(row.key) ? { ...row, id: seen.get(row.key)?.id } : row,
  );
  const deletedIds = messages.deletedKeys.flatMap((key) => seen.get(key)?.id ?? []);
  return [
    ...write(db.dwnMessages, deletedIds, (ids) => db.dwnMessages.bulkDelete(ids)),
    ...write(db.dwnMessages, rows, (items) => db.dwnMessages.bulkPut(items)),
    ...write(db.dwnEvents, events.deletedKeys, (keys) => deleteEvents(db, keys)),
    ...write(db.dwnEvents, events.stored, (items) => db.dwnEvents.bulkPut(items)),
    ...write(db.dwnData, data.deletedKeys, (keys) => db.dwnData.bulkDelete(keys)),
    ...write(db.dwnData, data.stored, (items) => db.dwnData.bulkPut(items)),
    ...write(db.dwnTasks, tasks.deletedKeys, (keys) => db.dwnTasks.bulkDelete(keys)),
    ...write(db.dwnTasks, tasks.stored, (items) => db.dwnTasks.bulkPut(items)),
  ];
}

/** Stores a draft, and its companions' work, in one transaction. */
export async function commitDraft(draft: Draft, companions: Companion[] = []): Promise<void> {
  const writes = writesOf(draft);
  const tables = new Set([...writes, ...companions].flatMap((work) => work.tables));
  const runCompanions = async (): Promise<void> => {
    for (const companion of companions) await companion.run();
  };
  if (tables.size === 0) return runCompanions();
  let transaction: IDBTransaction | undefined;
  try {
    await draft.db.transaction('rw', [...tables], async ({ idbtrans }) => {
      transaction = idbtrans;
      await Promise.all([...writes.map((write) => write.run()), runCompanions()]);
    });
  } catch (cause) {
    // Requests that were under way only say that they were aborted. The transaction knows why.
    const fault = diskFaultOf(cause, transaction?.error);
    throw fault ? new WalletError('unavailable', fault, { cause }) : cause;
  }
}
