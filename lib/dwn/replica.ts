import { type GenericMessage, Records, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { createKeyedLock } from '../common/locks.ts';
import type { DidResolver } from '../did/types.ts';
import { applyChange, isChange, prepareChanges } from './change.ts';
import { runEngine } from './engine.ts';
import { narrowTo, recordIdOf } from './filters.ts';
import { Draft, type ReplicaDatabase, replicaTables } from './store/draft.ts';
import { loggedCids } from './store/event-log.ts';
import { messageKey, prefixOf } from './store/terms.ts';
import { isInitialWrite, withData, withoutData } from './stored.ts';
import type { MessageRow } from './tables.ts';
import type { Alternative, MessageWithData, Replica, Reply, StoredMessage } from './types.ts';
import { createWriter } from './writer.ts';

export interface ReplicaDependencies {
  db: ReplicaDatabase;
  resolver: DidResolver;
}

export function createReplica({ db, resolver }: ReplicaDependencies): Replica {
  const writer = createWriter(db);
  const inCallOrder = createKeyedLock();

  async function change(tenant: string, entry: MessageWithData): Promise<Reply> {
    // Two edits of one record reach the writer as they were called, whichever is quicker to check.
    const { written } = await inCallOrder(`${tenant} ${recordIdOf(entry.message)}`, async () => ({
      written: writer.write(await prepareChanges(tenant, [entry], { resolver })),
    }));
    return { status: (await written)[0] as Reply['status'] };
  }

  async function answer(tenant: string, message: GenericMessage, within?: Alternative[]): Promise<Reply> {
    // Two matches are enough for the engine to refuse a read as ambiguous.
    const limit = message?.descriptor?.method === 'Read' ? 2 : undefined;
    const run = () =>
      runEngine(new Draft(db), { tenant, message, resolver, limit, narrow: within && narrowTo(within) });
    // A reply takes several lookups. A commit between them can take away a record's data or its first write,
    // so a failure counts only when it comes again with the writer paused.
    const reply = await run().catch(() => undefined);
    return reply && (reply.status.code !== 404 || reply.entry) ? reply : writer.pause(run);
  }

  /** Rows and their data as of one moment. */
  function readWhole(findRows: (draft: Draft) => Promise<MessageRow[]>): Promise<StoredMessage[]> {
    const draft = new Draft(db);
    return db.transaction('r', db.dwnMessages, db.dwnData, async () => {
      const rows = await findRows(draft);
      return Promise.all(rows.map((row) => withData(row, (key) => draft.content(key))));
    });
  }

  const rowsOf = (tenant: string, recordId: string): Promise<MessageRow[]> =>
    new Draft(db).find(tenant, [{ recordId }]);

  return {
    process: (tenant, entry, options) =>
      isChange(entry.message) ? change(tenant, entry) : answer(tenant, entry.message, options?.within),

    applyPulled: async (tenant, entries, { source, alongside }) =>
      writer.write(await prepareChanges(tenant, entries, { resolver, source }), alongside),

    async authorizesDelete(tenant, message, source) {
      const [change] = await prepareChanges(tenant, [{ message }], { resolver, source });
      if (change?.message.descriptor?.method !== 'Delete') return false;
      // The draft is never committed.
      const draft = new Draft(db);
      for (const row of await draft.find(tenant, [{ recordId: String(recordIdOf(message)) }])) {
        if (!isInitialWrite(row)) draft.messages.set(row.key, null);
      }
      return (await applyChange(draft, change)).status.code === 202;
    },

    async read(tenant, cid) {
      const [stored] = await readWhole(() =>
        db.dwnMessages.where('key').equals(messageKey(tenant, cid)).toArray(),
      );
      return stored;
    },

    versions: async (tenant, recordId) => (await rowsOf(tenant, recordId)).map(withoutData),

    async latest(tenant, recordId) {
      const rows = await rowsOf(tenant, recordId);
      const [first, newest] = [rows.find(isInitialWrite), rows.at(-1)];
      if (!first || !newest) return undefined;
      return { ...withoutData(newest), initialWrite: withoutData(first).message as RecordsWriteMessage };
    },

    find: (tenant, filter) =>
      readWhole((draft) =>
        draft.find(tenant, [{ ...Records.convertFilter(filter), method: 'Write', isLatestBaseState: true }]),
      ),

    cids: (tenant) => loggedCids(db, tenant),

    async has(tenant, cids) {
      const idsOf = (cid: string) =>
        db.dwnMessages.where('key').equals(messageKey(tenant, cid)).primaryKeys();
      const found = await db.transaction('r', db.dwnMessages, () => Promise.all(cids.map(idsOf)));
      return found.map((ids) => ids.length > 0);
    },

    forget: (tenant) =>
      writer.pause(() =>
        db.transaction('rw', replicaTables(db), async () => {
          const prefix = prefixOf(tenant);
          await db.dwnMessages.bulkDelete(await db.dwnMessages.where('key').startsWith(prefix).primaryKeys());
          await db.dwnEvents.where('position').startsWith(prefix).delete();
          await db.dwnData.where('key').startsWith(prefix).delete();
        }),
      ),

    duringCommit: writer.duringCommit,
    onCommit: writer.onCommit,
  };
}
