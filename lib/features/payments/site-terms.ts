// What a site asks for. The user may add what it left open, and change nothing that it gave.
import * as v from 'valibot';
import { WalletError } from '../../base/errors.ts';
import { keepsGiven } from '../../protocols/forms/given.ts';
import { Decimal } from '../../protocols/money/decimal.ts';
import { isSameCurrency, readCurrency } from '../../protocols/money/parse.ts';
import type { Offering } from '../../protocols/tbdex/model.ts';
import { findRoute } from '../../protocols/tbdex/pricing.ts';
import { Amount, CurrencyCode, Did, JsonObject } from '../../protocols/tbdex/schemas.ts';
import type { QuoteRequest } from './quote-request.ts';

const DETAILS_LIMIT = 20_000;

const Currency = v.pipe(CurrencyCode, v.transform(readCurrency), v.nonEmpty());

export const PayOptionsSchema = v.object({
  pfiDid: v.optional(Did),
  payinCurrency: v.optional(Currency),
  payoutCurrency: Currency,
  amount: v.pipe(Amount, v.regex(/[1-9]/)),
  payout: v.optional(
    v.pipe(
      v.strictObject({ kind: v.optional(v.string()), paymentDetails: v.optional(JsonObject) }),
      v.check((payout) => JSON.stringify(payout).length <= DETAILS_LIMIT),
    ),
  ),
});

export type PayOptions = v.InferOutput<typeof PayOptionsSchema>;

/** The calls that wait for the user, by the id of their payment. */
export type SiteRequests = Map<string, PayOptions>;

export function requireSiteTerms(asked: PayOptions, request: QuoteRequest, offering: Offering): void {
  const { pfiDid, amount, payin, payout } = request;
  const { data } = offering;
  const schema = findRoute(offering, payin.kind, payout.kind)?.payout.requiredPaymentDetails;
  const isKept =
    Decimal(amount).eq(asked.amount) &&
    pfiDid === (asked.pfiDid ?? pfiDid) &&
    isSameCurrency(data.payin.currencyCode, asked.payinCurrency ?? data.payin.currencyCode) &&
    isSameCurrency(data.payout.currencyCode, asked.payoutCurrency) &&
    payout.kind === (asked.payout?.kind ?? payout.kind) &&
    keepsGiven(schema, asked.payout?.paymentDetails ?? {}, payout.details ?? {});
  if (!isKept) throw new WalletError('invalidRequest', 'This is not the payment that the site asked for.');
}
