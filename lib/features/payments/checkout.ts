// What the user does to an exchange: ask for a quote, order it, back out.

import { explain, WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { createOrder } from '../../protocols/tbdex/messages.ts';
import { findMessage } from '../../protocols/tbdex/model.ts';
import { TOO_LATE } from './claims.ts';
import type { Contacts } from './contacts.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, idOf, ownerOf } from './exchange.ts';
import type { Follower } from './follower.ts';
import { readFromProvider } from './inbox.ts';
import type { Offers } from './offers.ts';
import { queueCancellation, queued, sendOutgoing, sessionKeyOf } from './outbox.ts';
import type { Providers } from './providers.ts';
import { asksTheSame, draftExchange, type QuoteRequest } from './quote-request.ts';
import type { Repeats } from './repeats.ts';
import { requireSiteTerms, type SiteRequests } from './site-terms.ts';
import { isCancellable, isPending, mayBeOrdered, stageOf } from './stage.ts';
import type { ExchangeStore } from './store.ts';

export interface Checkout {
  /** Resolves the exchange's id once its RFQ is stored. Asking again gives the same exchange while it lives. */
  requestQuote(request: QuoteRequest): Promise<string>;
  /** Orders the quote that the user saw. For an exchange that has an order, it does nothing. */
  order(request: { id: string; quoteId: string; secret: string }): Promise<void>;
  cancel(id: string): Promise<void>;
  /**
   * Makes sure that none of a payment's quotes will be ordered, or else resolves the id of one that
   * was or may have been. With `stop`, an order that the provider may lack is not sent again.
   */
  withdraw(paymentId: string, options: { stop: boolean }): Promise<string | undefined>;
}

const refusal = (message: string): WalletError => new WalletError('invalidRequest', message);

function requireOrderable(exchange: Exchange, quoteId: string): void {
  const stage = stageOf(exchange);
  const quote = findMessage(exchange.thread, 'quote');
  if (quote && Date.parse(quote.data.expiresAt) <= Date.now())
    throw refusal('This quote has expired. Ask for a new one.');
  if (stage !== 'quoted' || quote?.metadata.id !== quoteId) {
    throw refusal('This quote cannot be ordered. Ask for a new one.');
  }
  if (!exchange.paymentId) throw refusal('Confirm this quote on the device that asked for it.');
}

export function createCheckout(
  dependencies: PaymentDependencies,
  parts: {
    store: ExchangeStore;
    follower: Follower;
    offers: Offers;
    providers: Providers;
    contacts: Contacts;
    repeats: Repeats;
    siteRequests: SiteRequests;
  },
): Checkout {
  const { vault, identities, platform, tasks } = dependencies;
  const { store, follower, offers, providers, contacts, repeats, siteRequests } = parts;
  const paymentLock = createKeyedLock();
  const signerFor = (exchange: Exchange) => identities.signer(ownerOf(exchange), 'assertionMethod');

  store.onSave(({ before, after }) => {
    if (before?.outgoing?.privateDataInSession && !after.outgoing?.privateDataInSession) {
      void tasks.run('forget a security code', () => platform.session.remove(sessionKeyOf(idOf(after))));
    }
  });

  async function backOut(exchange: Exchange): Promise<void> {
    const { outgoing } = exchange;
    const kind = outgoing?.message.metadata.kind;
    if (!mayBeOrdered(exchange)) exchange.ended = { stage: 'cancelled' };
    exchange.cancelRefusal = undefined;
    if (outgoing && kind === 'order') outgoing.stopped = true;
    // An RFQ that was never answered has no quote to order.
    else if (kind === 'rfq') Object.assign(exchange, { outgoing: undefined, unpaidAt: Date.now() });
    else await queueCancellation(dependencies, exchange);
    await store.save(exchange);
    if (exchange.outgoing) follower.follow(idOf(exchange));
  }

  async function withdrawQuotes(paymentId: string, stop = false): Promise<string | undefined> {
    for (const id of (await store.where('paymentId', paymentId)).map(idOf)) {
      const isOrdered = await store.lock(id, async () => {
        const exchange = await store.get(id);
        if (stop && stageOf(exchange) === 'ordering') await backOut(exchange);
        if (mayBeOrdered(exchange) || (exchange.signedOrder && !exchange.unpaidAt)) return true;
        if (isCancellable(exchange)) await backOut(exchange);
        // A true quote could still follow a forged one, and a clock can be set back.
        else await store.save({ ...exchange, paymentId: undefined });
        return false;
      });
      if (isOrdered) return id;
    }
    return undefined;
  }

  async function requestQuote(request: QuoteRequest): Promise<string> {
    const offering = await offers.offering(request, request.offeringId);
    const { pfi } = await offers.catalog(request);
    const listed = (await providers.list(request.did)).find(({ did }) => did === request.pfiDid);
    const siteRequest = siteRequests.get(request.paymentId);
    if (siteRequest) requireSiteTerms(siteRequest, request, offering);
    const draft = await draftExchange(dependencies, request, offering, listed?.name ?? pfi.host);
    if (draft.exchange.contact) await contacts.requireSavable(request.did, draft.exchange.contact);
    const [latest] = await store.where('paymentId', request.paymentId);
    if (latest && isPending(stageOf(latest)) && asksTheSame(latest, draft.exchange)) return idOf(latest);
    const orderedId = await withdrawQuotes(request.paymentId);
    if (orderedId) return orderedId;
    const id = idOf(draft.exchange);
    await draft.beforeSaving();
    await store.lock(id, () => store.save(draft.exchange));
    follower.follow(id);
    return id;
  }

  async function order(id: string, quoteId: string): Promise<void> {
    const exchange = await store.get(id);
    if (mayBeOrdered(exchange)) return;
    requireOrderable(exchange, quoteId);
    // This device's copy may be older than an order, as in a browser profile put back from a backup.
    await readFromProvider(dependencies, exchange).catch((error: unknown) => {
      tasks.report('read an exchange', error);
      throw new WalletError('unavailable', `Nothing was ordered. ${explain(error)}`, { cause: error });
    });
    await store.save(exchange);
    if (mayBeOrdered(exchange)) return;
    requireOrderable(exchange, quoteId);
    exchange.outgoing = queued(await createOrder(await signerFor(exchange), exchange.thread));
    exchange.signedOrder = true;
    await sendOutgoing(dependencies, store, exchange);
    await store.save(exchange);
  }

  return {
    requestQuote: (request) => paymentLock(request.paymentId, () => requestQuote(request)),
    withdraw: (paymentId, { stop }) => paymentLock(paymentId, () => withdrawQuotes(paymentId, stop)),
    async order({ id, quoteId, secret }) {
      await vault.requireConfirmation(secret);
      await repeats.requireWarned(id);
      await store.lock(id, () => order(id, quoteId)).finally(() => follower.follow(id));
    },
    cancel: (id) =>
      store.lock(id, async () => {
        const exchange = await store.get(id);
        if (isCancellable(exchange)) return backOut(exchange);
        const stage = stageOf(exchange);
        const isUnderWay = stage === 'ordering' || (stage === 'unknown' && exchange.ended);
        if (isUnderWay || stage === 'cancelled' || stage === 'cancelling') return;
        // The button is gone by now, and with it the place where an error would show.
        if (mayBeOrdered(exchange)) await store.save({ ...exchange, cancelRefusal: TOO_LATE });
        throw refusal('This payment can no longer be cancelled.');
      }),
  };
}
