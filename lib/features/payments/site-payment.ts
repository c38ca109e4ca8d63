// `window.web5.tbdex.pay`. The site only fills in the wallet's own flow, in which the user confirms.
import * as v from 'valibot';
import { sha256, toBase64Url, utf8Bytes } from '../../base/bytes.ts';
import { WalletError } from '../../base/errors.ts';
import { withoutSecurityCodes } from '../../protocols/forms/secrets.ts';
import { Amount, CurrencyCode, Did, JsonObject } from '../../protocols/tbdex/schemas.ts';
import type { SiteCall } from '../../runtime/transports/sites/call.ts';
import type { PromptKind, PromptType } from '../prompts/types.ts';
import type { Checkout } from './checkout.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, idOf } from './exchange.ts';
import { reachPfi } from './parties.ts';
import { isOrdered, type Stage, stageOf } from './stage.ts';
import type { ExchangeStore } from './store.ts';

const DETAILS_LIMIT = 20_000;

export const PayOptionsSchema = v.object({
  pfiDid: v.optional(Did),
  payinCurrency: v.optional(CurrencyCode),
  payoutCurrency: CurrencyCode,
  amount: v.pipe(Amount, v.regex(/[1-9]/)),
  payout: v.optional(
    v.pipe(
      v.strictObject({ kind: v.optional(v.string()), paymentDetails: v.optional(JsonObject) }),
      v.check((payout) => JSON.stringify(payout).length <= DETAILS_LIMIT),
    ),
  ),
});

export type PayOptions = v.InferOutput<typeof PayOptionsSchema>;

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
  { store, checkout }: { store: ExchangeStore; checkout: Checkout },
): PayForSite {
  function untilOrderIsSettled(id: string, signal: AbortSignal): Promise<Exchange> {
    const done = new AbortController();
    return new Promise<Exchange>((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(signal.reason), { signal: done.signal });
      const check = (exchange: Exchange): void => {
        if (idOf(exchange) === id && stageOf(exchange) !== 'ordering') resolve(exchange);
      };
      done.signal.addEventListener(
        'abort',
        store.onSave(({ after }) => check(after)),
      );
      store.get(id).then(check).catch(reject);
    }).finally(() => done.abort());
  }

  return async (options, call) => {
    const { origin, requestId } = call;
    const paymentId = toBase64Url(await sha256(utf8Bytes(JSON.stringify([origin, requestId]))));
    const pfi = options.pfiDid && (await reachPfi(resolver, options.pfiDid, { origin, choseProvider: true }));
    const given = options.payout?.paymentDetails;
    const details: PaymentPromptDetails = {
      ...options,
      payout: { ...options.payout, paymentDetails: given && withoutSecurityCodes(given) },
      paymentId,
      providerHost: pfi ? pfi.host : undefined,
    };
    const refusal = await prompts.ask(call, PAYMENT_PROMPT, details).then(
      () => new WalletError('rejected', 'The user made no payment.'),
      (error: unknown) => error,
    );
    // Closing the prompt rejects it, also just after the order. The site must then not be told to try again.
    if ((await db.exchanges.where({ paymentId }).count()) > 0) {
      await prompts.ensureUnlocked(call).catch((error: unknown) => {
        tasks.report('unlock after a payment', error);
        throw new WalletError('locked', 'The wallet is locked, so it cannot tell whether the user has paid.');
      });
    }
    const id = await checkout.withdraw(paymentId);
    if (!id) throw refusal;
    tasks.report('payment prompt', refusal);
    const exchange = await untilOrderIsSettled(id, call.signal);
    // The provider's reason may speak of the user's balance or card.
    if (!isOrdered(exchange)) throw new WalletError('unavailable', 'The provider did not take the order.');
    return { exchangeId: id, status: stageOf(exchange) };
  };
}
