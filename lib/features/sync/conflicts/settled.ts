import * as v from 'valibot';
import type { SyncContext } from '../context.ts';

/**
 * Which kept versions the user has brought back or discarded, on any device. Each is one of the wallet's own
 * encrypted entries, in a collection that older releases carry along and never read.
 */
export function createSettled({ db, vault, tasks, privateRecords }: SyncContext) {
  const entries = privateRecords.collection('settledConflicts', v.object({ settledAt: v.number() }));

  return {
    note: (did: string, cid: string): Promise<void> => entries.put(did, cid, { settledAt: Date.now() }),

    /** Drops this device's copies. A copy can come before or after its entry, so every reader calls this. */
    dropCopies: (): Promise<void> =>
      tasks.run('drop settled conflicts', async () => {
        if (!(await vault.isUnlocked())) return;
        const kept = await db.syncConflicts.toCollection().primaryKeys();
        for (const did of new Set(kept.map(([owner]) => owner))) {
          const settled = new Set((await entries.list(did)).map(({ key }) => key));
          const copies = kept.filter(([owner, cid]) => owner === did && settled.has(cid));
          if (copies.length > 0) await db.syncConflicts.bulkDelete(copies);
        }
      }),
  };
}
