import { openData, type StoredBlob } from '../../../base/crypto/sealed-blob.ts';
import type { Draft } from '../../../protocols/dwn/store/draft.ts';
import { largeDataKeyOf, withData } from '../../../protocols/dwn/store/rows.ts';
import type { MessageRow } from '../../../protocols/dwn/store/storage.ts';
import type { StoredMessage, Superseded, UnopenedMessage } from '../../../protocols/dwn/types.ts';
import type { ReplicaDatabase, ReplicaRow } from '../tables.ts';

/** Rows and their data as of one moment. */
export async function readUnopened<Row extends MessageRow>(
  db: ReplicaDatabase,
  findRows: () => Promise<Row[]>,
): Promise<{ row: Row; stored: UnopenedMessage }[]> {
  const found = await db.transaction('r', db.dwnMessages, db.dwnData, async () =>
    Promise.all(
      (await findRows()).map(async (row) => {
        const key = largeDataKeyOf(row);
        return { row, data: key ? await db.dwnData.get(key) : undefined };
      }),
    ),
  );
  return Promise.all(
    found.map(async ({ row, data }) => ({ row, stored: await withData(row, async () => data?.content) })),
  );
}

/** Large data is cut after `head` bytes, which saves decrypting the rest. */
export const opened = async ({ data, ...rest }: UnopenedMessage, head?: number): Promise<StoredMessage> =>
  data ? { ...rest, data: await openData(data, head) } : rest;

export async function readWhole<Row extends MessageRow>(
  db: ReplicaDatabase,
  findRows: () => Promise<Row[]>,
  head?: number,
): Promise<{ row: Row; stored: StoredMessage }[]> {
  const found = await readUnopened(db, findRows);
  return Promise.all(found.map(async ({ row, stored }) => ({ row, stored: await opened(stored, head) })));
}

/** The current versions among the rows that a draft has removed since its savepoint, with their data. */
export function supersededAmong(draft: Draft<StoredBlob>, removed: ReplicaRow[]): Promise<Superseded[]> {
  const wereCurrent = removed.filter(({ indexes }) => indexes.isLatestBaseState !== false);
  return Promise.all(
    wereCurrent.map(async (old) => ({
      ...(await withData(old, (key) => draft.largeData(key, 'savepoint'))),
      madeHere: Boolean(old.madeHere),
      rowId: old.id,
    })),
  );
}
