import { WalletError } from '../../base/errors.ts';
import { storedIdentities } from '../../runtime/database/identity-rows.ts';
import type { Database } from '../../runtime/database/open.ts';
import type { Lifecycle } from '../../runtime/feature.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import type { Replica } from '../replica/types.ts';

export interface LeftoverDependencies {
  db: Database;
  lifecycle: Lifecycle;
  identities: Pick<IdentityDirectory, 'list'>;
  replica: Pick<Replica, 'cids'>;
}

export interface Leftover {
  did: string;
  /** Records, their edits and deletions, and the wallet's own entries. */
  itemCount: number;
}

/**
 * Version 0.1.0 removed an identity and left its data behind. That may be the only copy, which importing
 * the identity again would open, so it is erased only when the user says so.
 */
export function createLeftovers({ db, lifecycle, identities, replica }: LeftoverDependencies) {
  async function find(): Promise<string[]> {
    // In this order, an identity that is added meanwhile is not taken for a removed one.
    const stored = await storedIdentities(db);
    const held = (await identities.list()).map(({ did }) => did);
    return stored.filter((did) => !held.includes(did));
  }

  return {
    list: async (): Promise<Leftover[]> =>
      Promise.all((await find()).map(async (did) => ({ did, itemCount: (await replica.cids(did)).length }))),

    async erase(did: string): Promise<void> {
      if (!(await find()).includes(did))
        throw new WalletError('invalidRequest', 'This data is gone, or its identity is in the wallet again.');
      await lifecycle.removeIdentity(did);
    },
  };
}
