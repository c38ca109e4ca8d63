// Checks what the user filled in, and makes the exchange that asks for its quote.
import canonicalize from 'canonicalize';
import * as v from 'valibot';
import { WalletError } from '../../base/errors.ts';
import { checkPaymentDetails } from '../../protocols/forms/check.ts';
import { withoutSecurityCodes } from '../../protocols/forms/secrets.ts';
import { formatMoney } from '../../protocols/money/format.ts';
import { amountProblem } from '../../protocols/money/parse.ts';
import { createRfq } from '../../protocols/tbdex/messages.ts';
import {
  dialectOf,
  type Offering,
  type PayinMethod,
  type PaymentDetails,
  signedPart,
} from '../../protocols/tbdex/model.ts';
import { brokenLimit, findRoute, type Route } from '../../protocols/tbdex/pricing.ts';
import { Amount, Did, JsonObject } from '../../protocols/tbdex/schemas.ts';
import { contactOf, NewContactSchema } from './contacts.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, SharedExchangeSchema } from './exchange.ts';
import { queued, sessionKeyOf } from './outbox.ts';

const Side = v.object({ kind: v.string(), details: v.optional(JsonObject) });

export const QuoteRequestSchema = v.object({
  paymentId: v.pipe(v.string(), v.nonEmpty()),
  did: Did,
  pfiDid: Did,
  offeringId: v.string(),
  amount: Amount,
  payin: Side,
  payout: Side,
  /** The credentials that the user was shown. No others are sent. */
  credentialIds: v.optional(v.array(v.string()), []),
  recipient: v.optional(v.pipe(v.string(), v.maxLength(300))),
  /** Keeps the recipient as a contact, once the payment is ordered. */
  saveAs: v.optional(v.object({ name: NewContactSchema.entries.name, replace: v.optional(v.boolean()) })),
  site: SharedExchangeSchema.entries.site,
});

export type QuoteRequest = v.InferOutput<typeof QuoteRequestSchema>;

const invalid = (message: string): WalletError => new WalletError('invalidRequest', message);

function checkedRoute(offering: Offering, { payin, payout, amount }: QuoteRequest): Route {
  const route = findRoute(offering, payin.kind, payout.kind);
  if (!route) throw invalid('This offer no longer has that payment method.');
  const problem = amountProblem(amount, offering.data.payin.currencyCode);
  if (problem) throw invalid(problem);
  const limit = brokenLimit(route, amount);
  if (!limit) return route;
  const bound = `${limit.bound === 'min' ? 'at least' : 'at most'} ${formatMoney(limit.amount, limit.currency)}`;
  throw invalid(
    limit.side === 'payin' ? `With this offer you can send ${bound}.` : `This offer pays out ${bound}.`,
  );
}

function checkedSide(
  { kind, requiredPaymentDetails: schema }: PayinMethod,
  typed: PaymentDetails | undefined,
) {
  const checked = checkPaymentDetails(schema, typed);
  if (!checked.ok) throw invalid(checked.summary);
  const { details } = checked;
  const storable = details && withoutSecurityCodes(details, schema);
  return { kind, details, storable, hasCode: canonicalize(details ?? {}) !== canonicalize(storable ?? {}) };
}

async function shownClaims(
  { credentials }: PaymentDependencies,
  { data }: Offering,
  { did, credentialIds }: QuoteRequest,
): Promise<{ id: string; jwt: string }[]> {
  if (!data.requiredClaims) return [];
  const { satisfied, selected, missing } = await credentials.match(did, data.requiredClaims);
  if (!satisfied) throw invalid(`This offer needs a credential that you lack: ${missing.join(', ')}`);
  if (!selected.every(({ id }) => credentialIds.includes(id))) {
    throw invalid('Your credentials have changed. Look again at which ones will be shared.');
  }
  return selected;
}

/** Nothing is sent or stored yet. `beforeSaving` must run before the exchange is saved. */
export async function draftExchange(
  dependencies: PaymentDependencies,
  request: QuoteRequest,
  offering: Offering,
  providerName: string,
): Promise<{ exchange: Exchange; beforeSaving(): Promise<void> }> {
  const { did, amount, paymentId, recipient, saveAs, site } = request;
  const route = checkedRoute(offering, request);
  const payin = checkedSide(route.payin, request.payin.details);
  const payout = checkedSide(route.payout, request.payout.details);
  const shown = await shownClaims(dependencies, offering, request);
  const claims = shown.map(({ jwt }) => jwt);
  const signer = await dependencies.identities.signer(did, 'assertionMethod');
  const rfq = await createRfq(signer, { from: did, offering, amount, payin, payout, claims });
  // With the salt, a three-digit code could be found from its hash, so none of the private data is stored.
  const hasCode = payin.hasCode || payout.hasCode;
  return {
    exchange: {
      version: 1,
      dialect: dialectOf(offering),
      providerName,
      thread: [signedPart(rfq)],
      offering,
      payoutDetails: payout.storable,
      recipient,
      site,
      paymentId,
      payinDetails: payin.storable,
      contact:
        saveAs &&
        contactOf(
          {
            ...saveAs,
            currency: offering.data.payout.currencyCode,
            kind: payout.kind,
            details: payout.details ?? {},
          },
          route.payout.requiredPaymentDetails,
        ),
      outgoing: hasCode ? { ...queued(signedPart(rfq)), privateDataInSession: true } : queued(rfq),
    },
    async beforeSaving() {
      await dependencies.credentials.recordShared(
        did,
        shown.map(({ id }) => id),
        providerName,
      );
      if (hasCode) await dependencies.platform.session.set(sessionKeyOf(rfq.metadata.id), rfq.privateData);
    },
  };
}

export function asksTheSame(first: Exchange, second: Exchange): boolean {
  const terms = ({ thread: [{ metadata, data }], payinDetails, payoutDetails, contact }: Exchange) =>
    canonicalize([
      [metadata.from, metadata.to, data.offeringId, data.payin.amount, contact ?? null],
      [data.payin.kind, payinDetails ?? null, data.payout.kind, payoutDetails ?? null],
    ]);
  return terms(first) === terms(second);
}
