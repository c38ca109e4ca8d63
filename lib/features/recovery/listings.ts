import { sha256 } from '@noble/hashes/sha2.js';
import { toBase64Url, utf8Bytes } from '../../base/bytes.ts';
import { createKeyedLock } from '../../base/locks.ts';
import type { Listing, RecoverySettings, RecoveryTables, Removal } from './tables.ts';

export const hashOf = (did: string): string => toBase64Url(sha256(utf8Bytes(did)));

/** What this device last made of each identity. Of a removed one it keeps only a note under a hash. */
export function createListings(db: RecoveryTables & RecoverySettings) {
  const removals = db.setting['recovery.removedIdentities'];
  const inTurn = createKeyedLock();

  const noteRemoval = (did: string, { changedAt, derivationIndex, from }: Removal): Promise<void> =>
    inTurn('removals', async () => {
      const all = await removals.get();
      if (all[hashOf(did)]?.changedAt === changedAt) return;
      await removals.set({ ...all, [hashOf(did)]: { changedAt, derivationIndex, from } });
    });

  return {
    noteRemoval,

    forgetLocalRemovals: (): Promise<void> =>
      inTurn('removals', async () => {
        const kept = Object.entries(await removals.get()).filter(([, { from }]) => from !== 'thisDevice');
        await removals.set(Object.fromEntries(kept));
      }),

    /** A row counts before a note, since an identity may have been imported again. */
    async get(did: string): Promise<Listing | undefined> {
      const row = await db.listedIdentities.get(did);
      const removal = row ? undefined : (await removals.get())[hashOf(did)];
      return removal ? { did, ...removal, isRemoved: true } : row;
    },

    async put(listing: Listing): Promise<void> {
      if (!listing.isRemoved) return void (await db.listedIdentities.put(listing));
      await noteRemoval(listing.did, listing);
      await db.listedIdentities.delete(listing.did);
    },
  };
}
