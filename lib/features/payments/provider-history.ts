// Merges in the exchanges that a provider lists, such as those made with another wallet.
import { explain } from '../../base/errors.ts';
import { withoutSecurityCodes } from '../../protocols/forms/secrets.ts';
import { type Customer, getExchange, listExchanges } from '../../protocols/tbdex/client.ts';
import { PfiError } from '../../protocols/tbdex/http.ts';
import { dialectOf, findEnd, findMessage, type Offering, signedPart } from '../../protocols/tbdex/model.ts';
import type { Pfi } from '../../protocols/tbdex/pfi.ts';
import { findRoute } from '../../protocols/tbdex/pricing.ts';
import { claimedMetadata, verifyEach, verifyMessage } from '../../protocols/tbdex/verify.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, ownerOf, pfiDidOf } from './exchange.ts';
import { takeMessages } from './inbox.ts';
import type { Offers } from './offers.ts';
import { asCustomer, reachPfi } from './parties.ts';
import type { Provider, Providers } from './providers.ts';
import { isOrdered, needsFollowing } from './stage.ts';
import type { ExchangeStore } from './store.ts';

interface Source {
  provider: Provider;
  pfi: Pfi;
  customer: Customer;
  offerings: Offering[];
  /** When the provider was asked for its list. */
  askedAt: number;
}

type Listing = { id: string; messages?: unknown[] };

function mayHaveNews(exchange: Exchange): boolean {
  return isOrdered(exchange) ? !findEnd(exchange.thread) : !exchange.unpaidAt;
}

/** Reads all of the identity's providers, or only one. Resolves those that could not be read, with the cause. */
export type MergeProviderHistory = (
  did: string,
  onlyPfiDid?: string,
) => Promise<{ provider: Provider; problem: string }[]>;

export function createProviderHistory(
  dependencies: PaymentDependencies,
  { store, providers, offers }: { store: ExchangeStore; providers: Providers; offers: Offers },
): MergeProviderHistory {
  const { resolver, identities, tasks } = dependencies;

  /** Only an RFQ that this identity signed, to this provider, starts an exchange. */
  async function open(source: Source, { id }: Listing, listed: unknown[]): Promise<Exchange | undefined> {
    const candidates = listed.filter((raw) => claimedMetadata(raw)?.id === id).slice(0, 1);
    const verifier = { resolver, signers: [source.customer.did] };
    // An RFQ is the same in both dialects.
    const { verified } = await verifyEach(candidates, (raw) => verifyMessage(raw, 'final', verifier));
    const rfq = findMessage(verified, 'rfq');
    if (rfq?.metadata.to !== source.pfi.did || rfq.metadata.exchangeId !== id) return undefined;
    const offering = source.offerings.find(({ metadata }) => metadata.id === rfq.data.offeringId);
    const method = offering && findRoute(offering, rfq.data.payin.kind, rfq.data.payout.kind)?.payout;
    const details = rfq.privateData?.payout?.paymentDetails;
    return {
      version: 1,
      // The messages correct this as they are taken in.
      dialect: offering ? dialectOf(offering) : 'final',
      providerName: source.provider.name,
      thread: [signedPart(rfq)],
      offering,
      payoutDetails: details && withoutSecurityCodes(details, method?.requiredPaymentDetails),
    };
  }

  async function mergeExchange(source: Source, listing: Listing): Promise<void> {
    const { pfi, customer } = source;
    const known = await store.find(listing.id);
    const isOurs = !known || (pfiDidOf(known) === pfi.did && ownerOf(known) === customer.did);
    // An open exchange of this device is being followed, and this list may be older than what it holds.
    if (!isOurs || (known && (!mayHaveNews(known) || (known.paymentId && needsFollowing(known))))) return;
    const listed = listing.messages ?? (await getExchange(pfi, customer, listing.id));
    const exchange = known ?? (await open(source, listing, listed));
    if (!exchange) return;
    await takeMessages(dependencies, pfi, exchange, listed, source.askedAt);
    await store.save(exchange);
  }

  async function mergeProvider(did: string, provider: Provider): Promise<void> {
    const [pfi, customer] = [await reachPfi(resolver, provider.did), await asCustomer(identities, did)];
    const askedAt = Date.now();
    const listings = await listExchanges(pfi, customer);
    if (listings.length === 0) return;
    const { verified: offerings } = await offers.catalog({ pfiDid: pfi.did });
    const refusals: PfiError[] = [];
    for (const listing of listings) {
      await store
        .lock(listing.id, () => mergeExchange({ provider, pfi, customer, offerings, askedAt }, listing))
        .catch((error: unknown) => {
          // One exchange that the provider will not give must not hide those after it.
          if (!(error instanceof PfiError)) throw error;
          refusals.push(error);
        });
    }
    if (refusals[0]) throw refusals[0];
  }

  return async (did, onlyPfiDid) => {
    const asked = (await providers.list(did)).filter(
      (provider) => !onlyPfiDid || provider.did === onlyPfiDid,
    );
    const outcomes = asked.map((provider) =>
      mergeProvider(did, provider).then(
        () => [],
        (error: unknown) => {
          tasks.report('read the history at a provider', error);
          return [{ provider, problem: explain(error) }];
        },
      ),
    );
    return (await Promise.all(outcomes)).flat();
  };
}
