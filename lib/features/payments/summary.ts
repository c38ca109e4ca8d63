// An exchange as a line in a list.

import { formatDateTime } from '../../base/format.ts';
import { MINUTE } from '../../base/time.ts';
import { describeDetails } from '../../protocols/forms/fields.ts';
import { methodName } from '../../protocols/forms/method-name.ts';
import { formatMoney } from '../../protocols/money/format.ts';
import { findMessage, STORED_BALANCE, timeOf } from '../../protocols/tbdex/model.ts';
import { findRoute, type Route } from '../../protocols/tbdex/pricing.ts';
import { type QuoteTerms, quoteMismatches, readQuote } from '../../protocols/tbdex/quote.ts';
import { labelOf, type Paid, paidOf } from './claims.ts';
import { type Exchange, idOf, pfiDidOf } from './exchange.ts';
import { waitsForUser } from './instructions.ts';
import { type Stage, stageOf } from './stage.ts';

interface Method {
  kind: string;
  name: string;
}

export interface PaymentSummary {
  id: string;
  createdAt: number;
  stage: Stage;
  /** The stage in the user's words. */
  label: string;
  paid: Paid;
  waitsForUser: boolean;
  /** A withdrawal leaves a balance in its own currency. */
  type: 'deposit' | 'withdrawal' | 'payment';
  payinMethod: Method;
  payoutMethod: Method;
  pfiDid: string;
  isDeposit: boolean;
  providerName: string;
  site?: string;
  /** A contact, a payment name, or else the first of the payout details. */
  recipient?: string;
  payoutDetails: [label: string, text: string][];
  /** What was asked for, without fees. */
  amount: string;
  payinCurrency?: string;
  payoutCurrency?: string;
  /** Only one that answers the request. */
  quote?: QuoteTerms;
}

export function routeOf({ offering, thread: [{ data }] }: Exchange): Route | undefined {
  return offering && findRoute(offering, data.payin.kind, data.payout.kind);
}

const methodOf = (kind: string, name?: string): Method => ({ kind, name: methodName({ kind, name }) });

export function summarize(exchange: Exchange): PaymentSummary {
  const { thread, offering } = exchange;
  const [rfq] = thread;
  const message = findMessage(thread, 'quote');
  const quote = message && readQuote(message);
  const route = routeOf(exchange);
  const payoutDetails = describeDetails(route?.payout.requiredPaymentDetails, exchange.payoutDetails);
  const payinCurrency = offering?.data.payin.currencyCode ?? quote?.payin.currency;
  const payoutCurrency = offering?.data.payout.currencyCode ?? quote?.payout.currency;
  const isDeposit = rfq.data.payout.kind === STORED_BALANCE;
  const isWithdrawal =
    rfq.data.payin.kind === STORED_BALANCE && payinCurrency === payoutCurrency && !exchange.site;
  const spending = isWithdrawal ? 'withdrawal' : 'payment';
  return {
    id: idOf(exchange),
    createdAt: timeOf(rfq),
    stage: stageOf(exchange),
    label: labelOf(exchange),
    paid: paidOf(exchange),
    waitsForUser: waitsForUser(exchange),
    type: isDeposit ? 'deposit' : spending,
    payinMethod: methodOf(rfq.data.payin.kind, route?.payin.name),
    payoutMethod: methodOf(rfq.data.payout.kind, route?.payout.name),
    pfiDid: pfiDidOf(exchange),
    isDeposit,
    providerName: exchange.providerName,
    site: exchange.site?.origin,
    recipient: exchange.recipient ?? payoutDetails[0]?.[1],
    payoutDetails,
    amount: rfq.data.payin.amount,
    payinCurrency,
    payoutCurrency,
    // What was ordered elsewhere was paid, whatever this wallet would have made of it.
    quote:
      quote && (findMessage(thread, 'order') || quoteMismatches(quote, rfq, offering).length === 0)
        ? quote
        : undefined,
  };
}

const fold = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

function shownAmounts({ amount, payinCurrency, quote }: PaymentSummary): string[] {
  const asked = payinCurrency ? [formatMoney(amount, payinCurrency)] : [];
  const quoted = (quote ? [quote.payin, quote.payout] : []).flatMap(({ currency, subtotal, fee, total }) =>
    [subtotal, fee, total].map((value) => formatMoney(value, currency)),
  );
  return [...asked, ...quoted];
}

/** The user's own day, as the screen writes it and as 2026-01-31. */
function shownDates(moment: number): string[] {
  const date = new Date(moment);
  const local = new Date(moment - date.getTimezoneOffset() * MINUTE);
  return [
    local.toISOString().slice(0, 10),
    formatDateTime(moment),
    date.toLocaleDateString(),
    date.toLocaleDateString(undefined, { month: 'long' }),
  ];
}

/** Every word must be found, in any case, with or without accents, and with a comma or a point in numbers. */
export function matchesSearch(payment: PaymentSummary, search: string): boolean {
  if (!search.trim()) return true;
  const { quote } = payment;
  const amounts = [payment.amount, quote?.payin.total, quote?.payout.subtotal].map((amount) =>
    amount?.replace(/^\d+$/, '$&.').concat('00'),
  );
  const text = fold(
    [
      [payment.id, payment.stage, payment.providerName, payment.site, payment.recipient],
      [payment.payinCurrency, payment.payoutCurrency, payment.type, ...amounts, ...shownAmounts(payment)],
      [payment.label, payment.payinMethod.name, payment.payoutMethod.name, payment.recipient && 'to'],
      [...shownDates(payment.createdAt), ...payment.payoutDetails.flat()],
    ]
      .flat()
      .join('\n'),
  );
  const spellings = (word: string): string[] => [
    word,
    word.replaceAll(',', ''),
    word.replaceAll('.', '').replace(',', '.'),
  ];
  return fold(search)
    .split(/\s+/)
    .every((word) => spellings(word).some((spelling) => text.includes(spelling)));
}
