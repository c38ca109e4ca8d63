// What the wallet itself asks of the replica. Nothing here is signed, or checks a permission.

import { Records, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { commitOf, isInitialWrite, withoutData } from '../../protocols/dwn/store/rows.ts';
import type { MessageRow } from '../../protocols/dwn/store/storage.ts';
import { messageKey, recordTerm } from '../../protocols/dwn/store/terms.ts';
import type { Commit, UnopenedMessage } from '../../protocols/dwn/types.ts';
import { areMany } from '../../runtime/database/many-keys.ts';
import { eventsSince, lastPosition, loggedCids, loggedCidsIfFew } from './store/events.ts';
import { sealedRowsOf } from './store/sealed-rows.ts';
import { openDraft, ROWS_AT_ONCE } from './store/storage.ts';
import { opened, readUnopened, readWhole } from './store/whole-rows.ts';
import type { ReplicaDatabase } from './tables.ts';
import type { Replica } from './types.ts';

type Lookups = Pick<
  Replica,
  | 'read'
  | 'readMany'
  | 'versions'
  | 'latest'
  | 'find'
  | 'cids'
  | 'has'
  | 'lastPosition'
  | 'since'
  | 'sealedRowsOf'
>;

export function createLookups(db: ReplicaDatabase): Lookups {
  const { dwnMessages } = db;
  const withCid = (tenant: string, cid: string) => dwnMessages.where('key').equals(messageKey(tenant, cid));
  const rowsOf = (tenant: string, recordId: string): Promise<MessageRow[]> =>
    openDraft(db).find(tenant, [{ recordId }]);

  async function since(tenant: string, after: number): Promise<Commit[]> {
    const events = await eventsSince(db, tenant, after);
    const rows = await db.transaction('r', dwnMessages, () =>
      Promise.all(events.map(({ cid }) => withCid(tenant, cid).first())),
    );
    const draft = openDraft(db);
    await draft.preload(
      rows.flatMap((row) => (row?.indexes.recordId ? recordTerm(tenant, `${row.indexes.recordId}`) : [])),
    );
    const commits = events.flatMap(({ position }, at) =>
      rows[at] ? commitOf(draft, rows[at], position) : [],
    );
    return Promise.all(commits);
  }

  /** Rows that were stored together lie together, and a range of them takes fewer requests than each alone. */
  async function rowsBetween(tenant: string, cids: string[]): Promise<MessageRow[]> {
    const ends = await Promise.all(
      [cids[0], cids.at(-1)].map((cid = '') => withCid(tenant, cid).primaryKeys()),
    );
    const [first = Number.NaN, last = Number.NaN] = ends.flat();
    if (!(last - first < 2 * cids.length)) return [];
    const starts = Array.from(
      { length: Math.ceil((last + 1 - first) / ROWS_AT_ONCE) },
      (_, at) => first + at * ROWS_AT_ONCE,
    );
    const pages = await Promise.all(
      starts.map((start) =>
        dwnMessages
          .where('id')
          .between(start, start + ROWS_AT_ONCE)
          .toArray(),
      ),
    );
    const wanted = new Set(cids);
    return pages.flat().filter((row) => row.tenant === tenant && wanted.has(row.cid));
  }

  async function rowsWith(tenant: string, cids: string[]): Promise<MessageRow[]> {
    // A locked wallet can open only the rows that it is sending, and none of their neighbours.
    const near = areMany(cids) && db.sealing.isOpen() ? await rowsBetween(tenant, cids) : [];
    const found = new Set(near.map(({ cid }) => cid));
    const others = cids.filter((cid) => !found.has(cid)).map((cid) => withCid(tenant, cid).toArray());
    return [...near, ...(await Promise.all(others)).flat()];
  }

  async function readMany(tenant: string, cids: string[]): Promise<(UnopenedMessage | undefined)[]> {
    const found = new Map(
      (await readUnopened(db, () => rowsWith(tenant, cids))).map(({ stored }) => [stored.cid, stored]),
    );
    return cids.map((cid) => found.get(cid));
  }

  return {
    since,
    readMany,
    async read(tenant, cid) {
      const [stored] = await readMany(tenant, [cid]);
      return stored && opened(stored);
    },
    versions: async (tenant, recordId) => (await rowsOf(tenant, recordId)).map(withoutData),
    cids: (tenant) => loggedCids(db, tenant),
    lastPosition: (tenant) => lastPosition(db, tenant),

    async latest(tenant, recordId) {
      const rows = await rowsOf(tenant, recordId);
      const [first, newest] = [rows.find(isInitialWrite), rows.at(-1)];
      if (!first || !newest) return undefined;
      return { ...withoutData(newest), initialWrite: withoutData(first).message as RecordsWriteMessage };
    },

    sealedRowsOf: (tenant, cids) => sealedRowsOf(db, tenant, cids),

    async find(tenant, filter, options) {
      const condition = { ...Records.convertFilter(filter), method: 'Write', isLatestBaseState: true };
      const found = await readWhole(db, () => openDraft(db).find(tenant, [condition]), options?.head);
      return found.map(({ stored }) => stored);
    },

    async has(tenant, cids) {
      const logged = areMany(cids) ? await loggedCidsIfFew(db, tenant, cids.length) : undefined;
      const held = logged && new Set(logged);
      if (held) return cids.map((cid) => held.has(cid));
      const found = await db.transaction('r', dwnMessages, () =>
        Promise.all(cids.map((cid) => withCid(tenant, cid).primaryKeys())),
      );
      return found.map((ids) => ids.length > 0);
    },
  };
}
