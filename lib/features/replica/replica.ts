import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { createKeyedLock } from '../../base/locks.ts';
import type { DidResolver } from '../../protocols/did/types.ts';
import { applyChange, isChange, prepareChanges } from '../../protocols/dwn/change.ts';
import { runEngine } from '../../protocols/dwn/engine.ts';
import { narrowTo, recordIdOf } from '../../protocols/dwn/filters.ts';
import { Draft, type ReplicaDatabase } from '../../protocols/dwn/store/draft.ts';
import { isInitialWrite } from '../../protocols/dwn/store/rows.ts';
import type { Alternative, MessageWithData, Reply } from '../../protocols/dwn/types.ts';
import { createLookups } from './lookups.ts';
import { queryAsOwner } from './owner-query.ts';
import type { Replica } from './types.ts';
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

  return {
    ...createLookups(db),

    process: (tenant, entry, options) =>
      isChange(entry.message) ? change(tenant, entry) : answer(tenant, entry.message, options?.within),

    query(tenant, query, within) {
      const run = () => queryAsOwner(new Draft(db), tenant, query, within);
      // As in `answer`, a commit between two lookups can take away a first write.
      return run().catch(() => writer.pause(run));
    },

    applyPulled: async (tenant, entries, { source }) =>
      writer.write(await prepareChanges(tenant, entries, { resolver, source })),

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

    duringCommit: writer.duringCommit,
    onCommit: writer.onCommit,
  };
}
