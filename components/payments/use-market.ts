// Every provider is asked by itself, so that a slow one does not hold up the others.

import { useQueries } from '@tanstack/react-query';
import type { Exchange } from '../../lib/features/payments/exchange.ts';
import type { Corridor, Offer, Wish } from '../../lib/features/payments/offers.ts';
import { formFields } from '../../lib/protocols/forms/fields.ts';
import { takesGiven } from '../../lib/protocols/forms/given.ts';
import { rankOffers } from '../../lib/protocols/money/rank-offers.ts';
import { useWallet } from '../ui/hooks/wallet.tsx';
import type { Prefill } from './prefill.ts';

export interface AskedProvider {
  did: string;
  name: string;
  host: string;
}

export interface Market {
  corridors: Corridor[];
  /** Best first. */
  offers: (Offer & { provider: AskedProvider })[];
  providers: (AskedProvider & { isWaiting: boolean; error: unknown; rejected: string[]; retry(): void })[];
}

const allows = (wanted: string | undefined, kinds: string[]): boolean => !wanted || kinds.includes(wanted);

export const offerKey = ({ pfiDid, offeringId, payin, payout }: Offer): string =>
  JSON.stringify([pfiDid, offeringId, payin.kind, payout.kind]);

export function useMarket(
  providers: AskedProvider[],
  wish: Wish | undefined,
  { payinKind, payoutKind, payout: recipient }: Prefill,
  site: Exchange['site'],
): Market {
  const wallet = useWallet();
  const catalogs = useQueries({
    queries: providers.map(({ did: pfiDid }) => ({
      queryKey: ['offer.corridors', { pfiDid, site }],
      queryFn: () => wallet.call('offer.corridors', { pfiDid, site }),
    })),
  });
  const searches = useQueries({
    queries: providers.map(({ did: pfiDid }, index) => ({
      queryKey: ['offer.find', { pfiDid, site, wish }],
      queryFn: () => wallet.call('offer.find', { pfiDid, site, wish: wish as Wish }),
      enabled: Boolean(wish && catalogs[index]?.data),
      // An old price must not come back when the same amount is typed again.
      gcTime: 0,
    })),
  });
  const offers = providers.flatMap((provider, index) =>
    (searches[index]?.data ?? []).map((offer) => ({ ...offer, provider })),
  );
  // A method that takes no details, such as a deposit, cannot reach a recipient whose details are given.
  const hasRecipient = Object.keys(recipient?.details ?? {}).length > 0;
  const fits = ({ payin, payout }: Offer): boolean =>
    allows(payinKind, [payin.kind]) &&
    allows(payoutKind, [payout.kind]) &&
    (!site || takesGiven(payout.requiredPaymentDetails, recipient?.details ?? {})) &&
    !(hasRecipient && formFields(payout.requiredPaymentDetails).length === 0);
  return {
    corridors: catalogs
      .flatMap(({ data }) => data?.corridors ?? [])
      .filter(
        ({ payinKinds, payoutKinds }) => allows(payinKind, payinKinds) && allows(payoutKind, payoutKinds),
      ),
    offers: rankOffers(offers.filter(fits)),
    providers: providers.map((provider, index) => {
      const [catalog, search] = [catalogs[index], searches[index]];
      return {
        ...provider,
        isWaiting: Boolean(catalog?.isLoading || search?.isLoading),
        error: catalog?.error ?? search?.error,
        rejected: catalog?.data?.rejected ?? [],
        retry: () => void (catalog?.error ? catalog : search)?.refetch(),
      };
    }),
  };
}
