// Keeps this device's exchanges and the identity's encrypted, synced history in step.

import { createKeyedLock } from '../../base/locks.ts';
import { dialectOfMessages } from '../../protocols/tbdex/dialect.ts';
import { extendThread } from '../../protocols/tbdex/thread.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, ownerOf, type SharedExchange, SharedExchangeSchema, sharedPart } from './exchange.ts';
import type { ExchangeStore } from './store.ts';

export interface SharedHistory {
  /** Writes out every exchange that has changed. */
  share(): Promise<void>;
  /** Takes in what other devices wrote. */
  adopt(did: string): Promise<void>;
}

const NOTES = ['offering', 'payoutDetails', 'recipient', 'site', 'ended', 'unpaidAt'] as const;

/** It only grows, so two devices that each write when they know more come to rest. */
const knowledge = (exchange: SharedExchange): number =>
  exchange.thread.length + NOTES.filter((name) => exchange[name] !== undefined).length;

function merge(local: Exchange, synced: SharedExchange): Exchange {
  const { thread } = extendThread(local.thread, synced.thread);
  const merged: Exchange = { ...local, thread, dialect: dialectOfMessages(thread) ?? local.dialect };
  for (const name of NOTES) if (merged[name] === undefined) Object.assign(merged, { [name]: synced[name] });
  return merged;
}

export function createSharedHistory(
  { db, privateRecords, tasks }: PaymentDependencies,
  store: ExchangeStore,
  onSynced: (did: string) => void,
): SharedHistory {
  const records = privateRecords.collection('exchanges', SharedExchangeSchema);
  records.onChange(({ did }) => onSynced(did));
  const lock = createKeyedLock();
  const adopted = new Map<string, number>();

  /** Of two devices' writes the later wins, so each merges first, and writes again if it was overruled. */
  function reconcile(did: string, id: string): Promise<void> {
    return store.lock(id, async () => {
      const [local, synced] = [await store.find(id), await records.get(did, id)];
      const merged = local && synced ? merge(local, synced) : (local ?? synced);
      if (!merged || ownerOf(merged) !== did) return;
      // Version 1 of the wallet kept no `unpaidAt`, and a provider cannot speak for an RFQ that it never had.
      if (merged.ended && merged.thread.length === 1 && !local?.outgoing) merged.unpaidAt ??= Date.now();
      await store.save(merged);
      if (!synced || knowledge(merged) > knowledge(synced)) await records.put(did, id, sharedPart(merged));
      await db.exchanges.update(id, { unshared: 0 });
    });
  }

  return {
    share: () =>
      lock('share', async () => {
        const rows = await db.exchanges.where('unshared').equals(1).toArray();
        await Promise.all(rows.map(({ did, id }) => tasks.run('share a payment', () => reconcile(did, id))));
      }),
    adopt: (did) =>
      lock(did, async () => {
        for (const { key, value } of await records.list(did)) {
          if (adopted.get(key) === knowledge(value)) continue;
          await reconcile(did, key);
          adopted.set(key, knowledge(value));
        }
      }),
  };
}
