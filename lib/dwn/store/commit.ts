import type { Table } from 'dexie';
import { WalletError } from '../../common/errors.ts';
import type { EventRow } from '../tables.ts';
import type { Draft, ReplicaDatabase } from './draft.ts';
import { createEventNumbering } from './event-log.ts';

export interface Companion {
  tables: Table[];
  run(): Promise<unknown>;
}

/** Stores a draft, and its companions' work, in one transaction. */
export type CommitDraft = (draft: Draft, companions?: Companion[]) => Promise<void>;

function isFullDisk(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const { name, inner, failures = [] } = error as { name?: string; inner?: unknown; failures?: unknown[] };
  return name === 'QuotaExceededError' || [inner, ...failures].some(isFullDisk);
}

async function deleteEvents({ dwnEvents }: ReplicaDatabase, keys: string[]): Promise<void> {
  const positions = await Promise.all(keys.map((key) => dwnEvents.where('key').equals(key).primaryKeys()));
  await dwnEvents.bulkDelete(positions.flat());
}

/** One write for each table and kind of change, leaving out those with nothing to do. */
function writesOf({ db, messages, events, data, tasks, seen }: Draft, newEvents: EventRow[]): Companion[] {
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
    ...write(db.dwnEvents, newEvents, (items) => db.dwnEvents.bulkPut(items)),
    ...write(db.dwnData, data.deletedKeys, (keys) => db.dwnData.bulkDelete(keys)),
    ...write(db.dwnData, data.stored, (items) => db.dwnData.bulkPut(items)),
    ...write(db.dwnTasks, tasks.deletedKeys, (keys) => db.dwnTasks.bulkDelete(keys)),
    ...write(db.dwnTasks, tasks.stored, (items) => db.dwnTasks.bulkPut(items)),
  ];
}

export function createCommitter(db: ReplicaDatabase): CommitDraft {
  const numberEvents = createEventNumbering(db);
  return async (draft, companions = []) => {
    const writes = writesOf(draft, await numberEvents(draft));
    const tables = new Set([...writes, ...companions].flatMap((work) => work.tables));
    const runCompanions = async (): Promise<void> => {
      for (const companion of companions) await companion.run();
    };
    try {
      if (tables.size === 0) return await runCompanions();
      await db.transaction('rw', [...tables], async () => {
        await Promise.all([...writes.map((write) => write.run()), runCompanions()]);
      });
    } catch (cause) {
      if (!isFullDisk(cause)) throw cause;
      const message = 'The disk is full, so nothing was saved. Free some space and try again.';
      throw new WalletError('unavailable', message, { cause });
    }
  };
}
