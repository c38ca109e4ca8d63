// `window.web5.tbdex.pay`. The site only fills in the wallet's own flow, in which the user confirms.
import * as v from 'valibot';
import { sha256, toBase64Url, utf8Bytes } from '../../base/bytes.ts';
import { hasCode, WalletError } from '../../base/errors.ts';
import { withoutSecurityCodes } from '../../protocols/forms/secrets.ts';
import { amountProblem } from '../../protocols/money/parse.ts';
import type { SiteCall } from '../../runtime/transports/sites/call.ts';
import type { PromptKind, PromptType } from '../prompts/types.ts';
import type { Checkout } from './checkout.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, idOf } from './exchange.ts';
import { reachPfi } from './parties.ts';
import type { PayOptions, SiteRequests } from './site-terms.ts';
import { isOrdered, type Stage, stageOf } from './stage.ts';
import type { ExchangeStore } from './store.ts';

interface PaymentPromptDetails extends PayOptions {
  paymentId: string;
  /** Of the provider that the site named. */
  providerHost?: string;
}

declare module '../prompts/types.ts' {
  interface PromptTypes {
    payment: PromptType<PaymentPromptDetails, v.GenericSchema>;
  }
}

/** The answer carries nothing: whether an order was placed is read from the wallet's own records. */
const PAYMENT_PROMPT: PromptKind<'payment'> = { name: 'payment', answer: v.unknown() };

export type PayForSite = (
  options: PayOptions,
  call: SiteCall,
) => Promise<{ exchangeId: string; status: Stage }>;

export function createSitePayment(
  { prompts, resolver, db, tasks }: PaymentDependencies,
  { store, checkout, siteRequests }: { store: ExchangeStore; checkout: Checkout; siteRequests: SiteRequests },
): PayForSite {
  function untilOrderIsSettled(id: string, signal: AbortSignal): Promise<Exchange> {
    const done = new AbortController();
    return new Promise<Exchange>((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(signal.reason), { signal: done.signal });
      const check = (exchange: Exchange): void => {
        if (idOf(exchange) === id && !['ordering', 'unknown'].includes(stageOf(exchange))) resolve(exchange);
      };
      done.signal.addEventListener(
        'abort',
        store.onSave(({ after }) => check(after)),
      );
      store.get(id).then(check).catch(reject);
    }).finally(() => done.abort());
  }

  /** Resolves once the prompt is approved, and rejects for any other end. */
  async function askUser(options: PayOptions, call: SiteCall, paymentId: string): Promise<void> {
    const site = { origin: call.origin, choseProvider: true };
    const isResent = (await db.exchanges.where({ paymentId }).count()) > 0;
    const pfi =
      options.pfiDid &&
      (await reachPfi(resolver, options.pfiDid, site).catch((error: unknown) => {
        // The first call got past this, and may have led to an order.
        if (!isResent) throw error;
        tasks.report('find a provider again', error);
      }));
    const given = options.payout?.paymentDetails;
    const details: PaymentPromptDetails = {
      ...options,
      payout: { ...options.payout, paymentDetails: given && withoutSecurityCodes(given) },
      paymentId,
      providerHost: pfi ? pfi.host : undefined,
    };
    siteRequests.set(paymentId, details);
    await prompts.ask(call, PAYMENT_PROMPT, details).finally(() => siteRequests.delete(paymentId));
  }

  return async (options, call) => {
    const problem = amountProblem(options.amount, options.payinCurrency);
    if (problem) throw new WalletError('invalidRequest', problem);
    const paymentId = toBase64Url(await sha256(utf8Bytes(JSON.stringify([call.origin, call.requestId]))));
    const noPayment = new WalletError('rejected', 'The user made no payment.');
    const refusal = await askUser(options, call, paymentId).then(
      () => noPayment,
      (error: unknown) => error,
    );
    // Closing the prompt rejects it, also just after the order. The site must then not be told to try again.
    if ((await db.exchanges.where({ paymentId }).count()) > 0) {
      await prompts.ensureUnlocked(call).catch((error: unknown) => {
        tasks.report('unlock after a payment', error);
        throw new WalletError('locked', 'The wallet is locked, so it cannot tell whether the user has paid.');
      });
    }
    const id = await checkout.withdraw(paymentId, {
      stop: refusal !== noPayment && hasCode(refusal, 'rejected'),
    });
    if (!id) throw refusal;
    tasks.report('payment prompt', refusal);
    const exchange = await untilOrderIsSettled(id, call.signal);
    if (stageOf(exchange) === 'cancelled' && exchange.unpaidAt) throw noPayment;
    // The provider's reason may speak of the user's balance or card.
    if (!isOrdered(exchange) && exchange.unpaidAt)
      throw new WalletError('unavailable', 'The provider did not take the order.');
    return { exchangeId: id, status: stageOf(exchange) };
  };
}
