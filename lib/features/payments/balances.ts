// The last verified balances of each provider, kept so that they show at once and while it is down.
import { explain } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { getBalances } from '../../protocols/tbdex/client.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { asCustomer, reachPfi } from './parties.ts';
import type { Provider, Providers } from './providers.ts';
import { sealJson, unsealJson } from './sealed.ts';

interface Holdings {
  version: 1;
  amounts: { currency: string; available: string }[];
  /** False for a provider that holds no money for its customers. */
  keepsBalances: boolean;
  /** When the amounts were fetched. */
  checkedAt?: number;
  /** Why the last try failed. */
  problem?: string;
}

export type ProviderBalances = Holdings & { provider: Provider };

export interface Balances {
  list(did: string): Promise<ProviderBalances[]>;
  /** Asks one provider, or all at once. A failure is kept as that provider's `problem`. */
  refresh(did: string, pfiDid?: string): Promise<void>;
}

export function createBalances(dependencies: PaymentDependencies, providers: Providers): Balances {
  const { db, vault, resolver, identities, changes, tasks } = dependencies;
  const lock = createKeyedLock();

  async function stored(did: string, pfiDid: string): Promise<Holdings> {
    const row = await db.balances.get([did, pfiDid]);
    return row ? unsealJson(vault, row.sealed) : { version: 1, amounts: [], keepsBalances: true };
  }

  async function fetchHoldings(did: string, pfiDid: string): Promise<Holdings> {
    const reply = await getBalances(
      await reachPfi(resolver, pfiDid),
      resolver,
      await asCustomer(identities, did),
    );
    const amounts = reply?.verified.map(({ data }) => [data.currencyCode, data.available] as const);
    return {
      version: 1,
      amounts: [...new Map(amounts)].map(([currency, available]) => ({ currency, available })),
      keepsBalances: reply !== undefined,
      checkedAt: Date.now(),
      problem:
        reply?.rejected[0] && `A balance failed the wallet’s checks and is not shown. ${reply.rejected[0]}`,
    };
  }

  async function refreshOne(did: string, pfiDid: string): Promise<void> {
    const holdings = await fetchHoldings(did, pfiDid).catch(async (error: unknown) => {
      tasks.report('fetch balances', error);
      return { ...(await stored(did, pfiDid)), problem: explain(error) };
    });
    await db.balances.put({ did, pfiDid, sealed: await sealJson(vault, holdings) });
    changes.emit('balance');
  }

  return {
    async list(did) {
      const listed = await providers.list(did);
      return Promise.all(
        listed.map(async (provider) => ({ ...(await stored(did, provider.did)), provider })),
      );
    },
    async refresh(did, pfiDid) {
      const asked = (await providers.list(did)).filter((provider) => !pfiDid || provider.did === pfiDid);
      await Promise.all(asked.map((provider) => lock(provider.did, () => refreshOne(did, provider.did))));
    },
  };
}
