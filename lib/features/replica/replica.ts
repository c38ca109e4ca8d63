import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { createKeyedLock } from '../../base/locks.ts';
import type { DidResolver } from '../../protocols/did/types.ts';
import { isChange, prepareChanges } from '../../protocols/dwn/change.ts';
import { runEngine } from '../../protocols/dwn/engine.ts';
import { narrowTo, recordIdOf } from '../../protocols/dwn/filters.ts';
import { isInitialWrite } from '../../protocols/dwn/store/rows.ts';
import { fromStream } from '../../protocols/dwn/streams.ts';
import type { Alternative, MessageWithData, Reply } from '../../protocols/dwn/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { Keyring } from '../vault/types.ts';
import { applyToReplica } from './apply.ts';
import { createLookups } from './lookups.ts';
import { queryAsOwner } from './owner-query.ts';
import { openDraft } from './store/storage.ts';
import type { ReplicaDatabase } from './tables.ts';
import type { Replica } from './types.ts';
import { createWriter } from './writer.ts';

export interface ReplicaDependencies {
  db: ReplicaDatabase;
  resolver: DidResolver;
  tasks: Tasks;
  vault: Pick<Keyring, 'isUnlocked' | 'onLockChange'>;
}

export function createReplica({ db, resolver, tasks, vault }: ReplicaDependencies): Replica {
  const writer = createWriter(db, tasks);
  const inCallOrder = createKeyedLock();
  let changesUnderWay = 0;
  vault.onLockChange(({ unlocked }) => unlocked && writer.resumePrunes());
  void tasks.run('resume pruning', async () => (await vault.isUnlocked()) && writer.resumePrunes());

  /** Calls under one key reach the writer as they were made, whichever is quicker to check. */
  async function writeInOrder(
    key: string,
    tenant: string,
    entries: MessageWithData[],
    source?: string,
  ): Promise<Reply['status'][]> {
    const { written } = await inCallOrder(`${tenant} ${key}`, async () => ({
      written: writer.write(await prepareChanges(tenant, entries, { resolver, source })),
    }));
    return written;
  }

  async function change(tenant: string, entry: MessageWithData): Promise<Reply> {
    changesUnderWay++;
    try {
      const [status] = await writeInOrder(String(recordIdOf(entry.message)), tenant, [entry]);
      return { status: status as Reply['status'] };
    } finally {
      changesUnderWay--;
    }
  }

  async function answer(tenant: string, message: GenericMessage, within?: Alternative[]): Promise<Reply> {
    // Two matches are enough for the engine to refuse a read as ambiguous.
    const limit = message?.descriptor?.method === 'Read' ? 2 : undefined;
    async function run(): Promise<Reply> {
      const narrow = within && narrowTo(within);
      const reply: Reply = await runEngine(openDraft(db), { tenant, message, resolver, limit, narrow });
      if (reply.entry?.data) {
        reply.data = await fromStream(reply.entry.data);
        delete reply.entry.data;
      }
      return reply;
    }
    // A reply takes several lookups. A commit between them can take away a record's data or its first write,
    // so a failure counts only when it comes again with the writer paused.
    const reply = await run().catch(() => undefined);
    return reply && (reply.status.code !== 404 || reply.entry) ? reply : writer.pause(run);
  }

  return {
    ...createLookups(db),

    process: (tenant, entry, options) =>
      isChange(entry.message) ? change(tenant, entry) : answer(tenant, entry.message, options?.within),

    changesUnderWay: () => changesUnderWay,

    query(tenant, query, within) {
      const run = () => queryAsOwner(openDraft(db), tenant, query, within);
      // As in `answer`, a commit between two lookups can take away a first write.
      return run().catch(() => writer.pause(run));
    },

    // A parent must reach the writer before the children in the next call.
    applyPulled: (tenant, entries, { source }) => writeInOrder(`from ${source}`, tenant, entries, source),

    async authorizesDelete(tenant, message, source) {
      const [change] = await prepareChanges(tenant, [{ message }], { resolver, source });
      if (change?.message.descriptor?.method !== 'Delete') return false;
      // The draft is never committed.
      const draft = openDraft(db);
      for (const row of await draft.find(tenant, [{ recordId: String(recordIdOf(message)) }])) {
        if (!isInitialWrite(row)) draft.messages.set(row.key, null);
      }
      return (await applyToReplica(draft, change)).status.code === 202;
    },

    duringCommit: writer.duringCommit,
    onCommit: writer.onCommit,
    onPruned: writer.onPruned,
  };
}
