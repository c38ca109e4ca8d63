// A provider's verified offerings, priced for what the user wants to send.

import { explain, WalletError } from '../../base/errors.ts';
import { SECOND } from '../../base/time.ts';
import { amountProblem, isSameCurrency } from '../../protocols/money/parse.ts';
import { rankOffers } from '../../protocols/money/rank-offers.ts';
import { getOfferings } from '../../protocols/tbdex/client.ts';
import type { Offering, PayinMethod, PayoutMethod } from '../../protocols/tbdex/model.ts';
import type { Pfi } from '../../protocols/tbdex/pfi.ts';
import {
  type BrokenLimit,
  brokenLimit,
  type Estimate,
  estimate,
  routesOf,
} from '../../protocols/tbdex/pricing.ts';
import { type SafeLink, safeLink } from '../../protocols/tbdex/progress.ts';
import type { CredentialSummary } from '../credentials/types.ts';
import type { PaymentDependencies } from './dependencies.ts';
import type { Exchange } from './exchange.ts';
import { reachPfi } from './parties.ts';

const FRESH_FOR = 30 * SECOND;
const MOST_OFFERS = 100;

export interface ProviderChoice {
  pfiDid: string;
  site?: Exchange['site'];
}

/** Two currencies, with the methods between them. */
export interface Corridor {
  payinCurrency: string;
  payoutCurrency: string;
  payinKinds: string[];
  payoutKinds: string[];
}

export interface Wish {
  amount: string;
  payinCurrency: string;
  payoutCurrency: string;
}

export interface Cancellation {
  enabled: boolean;
  terms?: string;
  link?: SafeLink;
}

export interface Offer extends Wish, Estimate {
  /** The identity whose credentials were matched. */
  did: string;
  pfiDid: string;
  offeringId: string;
  description: string;
  rate: string;
  payin: PayinMethod;
  payout: PayoutMethod;
  brokenLimit?: BrokenLimit;
  cancellation: Cancellation;
  claims?: { definition: unknown; satisfied: boolean; selected: CredentialSummary[]; missing: string[] };
}

interface Catalog {
  pfi: Pfi;
  verified: Offering[];
  rejected: string[];
}

export interface Offers {
  catalog(provider: ProviderChoice): Promise<Catalog>;
  corridors(provider: ProviderChoice): Promise<{ corridors: Corridor[]; rejected: string[] }>;
  find(did: string, provider: ProviderChoice, wish: Wish): Promise<Offer[]>;
  offering(provider: ProviderChoice, offeringId: string): Promise<Offering>;
}

export function cancellationOf(offering: Offering | undefined): Cancellation {
  const { enabled = false, terms, termsUrl } = offering?.data.cancellation ?? {};
  return { enabled, terms, link: safeLink(termsUrl) };
}

export function createOffers({ resolver, credentials, tasks }: PaymentDependencies): Offers {
  const recent = new Map<string, { until: number; listing: ReturnType<typeof getOfferings> }>();

  async function catalog({ pfiDid, site }: ProviderChoice): Promise<Catalog> {
    const pfi = await reachPfi(resolver, pfiDid, site);
    let entry = recent.get(pfiDid);
    if (!entry || entry.until < Date.now()) {
      entry = { until: Date.now() + FRESH_FOR, listing: getOfferings(pfi, resolver) };
      recent.set(pfiDid, entry);
      entry.listing.catch(() => recent.delete(pfiDid));
    }
    return { pfi, ...(await entry.listing) };
  }

  async function claimsFor(did: string, { data }: Offering): Promise<Offer['claims']> {
    const definition = data.requiredClaims;
    if (!definition) return undefined;
    const { satisfied, selected, missing } = await credentials
      .match(did, definition)
      .catch((error: unknown) => {
        tasks.report('match credentials', error);
        return { satisfied: false, selected: [], missing: [explain(error)] };
      });
    return { definition, satisfied, missing, selected: selected.map(({ jwt: _jwt, ...summary }) => summary) };
  }

  async function price(did: string, offering: Offering, wish: Wish): Promise<Offer[]> {
    const claims = await claimsFor(did, offering);
    return routesOf(offering).map((route) => ({
      amount: wish.amount,
      payinCurrency: offering.data.payin.currencyCode,
      payoutCurrency: offering.data.payout.currencyCode,
      ...estimate(route, wish.amount),
      did,
      pfiDid: offering.metadata.from,
      offeringId: offering.metadata.id,
      description: offering.data.description,
      rate: offering.data.payoutUnitsPerPayinUnit,
      payin: route.payin,
      payout: route.payout,
      brokenLimit: brokenLimit(route, wish.amount),
      cancellation: cancellationOf(offering),
      claims,
    }));
  }

  return {
    catalog,
    async corridors(provider) {
      const { verified, rejected } = await catalog(provider);
      const corridors = verified.map(({ data: { payin, payout } }) => ({
        payinCurrency: payin.currencyCode,
        payoutCurrency: payout.currencyCode,
        payinKinds: payin.methods.map(({ kind }) => kind),
        payoutKinds: payout.methods.map(({ kind }) => kind),
      }));
      return { corridors, rejected };
    },
    async find(did, provider, wish) {
      const problem = amountProblem(wish.amount, wish.payinCurrency);
      if (problem) throw new WalletError('invalidRequest', problem);
      const fitting = (await catalog(provider)).verified.filter(
        ({ data: { payin, payout } }) =>
          isSameCurrency(payin.currencyCode, wish.payinCurrency) &&
          isSameCurrency(payout.currencyCode, wish.payoutCurrency),
      );
      const offers = await Promise.all(fitting.slice(0, MOST_OFFERS).map((item) => price(did, item, wish)));
      return rankOffers(offers.flat()).slice(0, MOST_OFFERS);
    },
    async offering(provider, offeringId) {
      const offering = (await catalog(provider)).verified.find(({ metadata }) => metadata.id === offeringId);
      if (offering) return offering;
      throw new WalletError('invalidRequest', 'The provider has withdrawn this offer. Choose another.');
    },
  };
}
