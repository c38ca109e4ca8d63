import type { Table } from 'dexie';
import type { StoredBlob } from '../../../base/crypto/sealed-blob.ts';
import { diskFaultOf } from '../../../base/disk-faults.ts';
import { WalletError } from '../../../base/errors.ts';
import type { Draft } from '../../../protocols/dwn/store/draft.ts';
import { messageKey } from '../../../protocols/dwn/store/terms.ts';
import { type Puts, putAtOnce } from '../../../runtime/database/put-at-once.ts';
import { sealBlobsIn } from '../../../runtime/database/sealing/encoding.ts';
import type { ReplicaDatabase, ReplicaRow } from '../tables.ts';
import type { Work } from '../types.ts';
import { deleteEvents, eventRowOf, inRuns } from './events.ts';

const onlyPuts = (work: Work): work is Puts => 'rows' in work;

function workOf(db: ReplicaDatabase, { messages, events, data, rowsRead }: Draft<StoredBlob>): Work[] {
  const deleting = <Key>(table: Table, keys: Key[], run: (keys: Key[]) => Promise<unknown>): Work[] =>
    keys.length > 0 ? [{ tables: [table], run: () => run(keys) }] : [];
  const stored: Map<string, ReplicaRow> = rowsRead;
  const runs = inRuns(events.stored);
  const starts = new Map<string, number>();
  for (const run of runs.filter(({ length }) => length > 1))
    for (const { tenant, cid } of run) starts.set(messageKey(tenant, cid), run[0].position);
  // A row that is written again keeps its place in both tables.
  const rows = messages.stored.map((row): ReplicaRow => {
    const { id, run = starts.get(row.key) } = stored.get(row.key) ?? {};
    return { ...row, ...(id && { id }), run };
  });
  const deletedIds = messages.deletedKeys.flatMap((key) => stored.get(key)?.id ?? []);
  return [
    ...deleting(db.dwnMessages, deletedIds, (ids) => db.dwnMessages.bulkDelete(ids)),
    { table: db.dwnMessages, rows },
    ...deleting(db.dwnEvents, events.deletedKeys, (keys) => deleteEvents(db, keys, stored)),
    { table: db.dwnEvents, rows: runs.map(eventRowOf) },
    ...deleting(db.dwnData, data.deletedKeys, (keys) => db.dwnData.bulkDelete(keys)),
    {
      table: db.dwnData,
      rows: [...data.changes].flatMap(([key, content]) => (content ? { key, content } : [])),
    },
  ];
}

/**
 * Stores a draft, and the work of the commit hooks, in one transaction. Where that only puts rows, `onBegun` is
 * called as soon as every later read will see its outcome.
 */
export async function commitDraft(
  db: ReplicaDatabase,
  draft: Draft<StoredBlob>,
  hookWork: Work[] = [],
  onBegun?: () => void,
): Promise<void> {
  const all = [...workOf(db, draft), ...hookWork].filter((work) => !onlyPuts(work) || work.rows.length > 0);
  if (all.length === 0) return;
  let transaction: IDBTransaction | undefined;
  try {
    if (all.every(onlyPuts) && db.isOpen()) return await putAtOnce(db, all, onBegun);
    // Beforehand, so that the transaction holds up no reader while a large record is encrypted.
    for (const work of all)
      if (onlyPuts(work) && work.table === db.dwnData) work.rows = await sealBlobsIn(work.rows);
    const tables = new Set(all.flatMap((work) => (onlyPuts(work) ? work.table : work.tables)));
    await db.transaction('rw', [...tables], async ({ idbtrans }) => {
      transaction = idbtrans;
      await Promise.all(all.map((work) => (onlyPuts(work) ? work.table.bulkPut(work.rows) : work.run())));
    });
  } catch (cause) {
    // Requests that were under way only say that they were aborted. The transaction knows why.
    const fault = diskFaultOf(cause, transaction?.error);
    throw fault ? new WalletError('unavailable', fault, { cause }) : cause;
  }
}
