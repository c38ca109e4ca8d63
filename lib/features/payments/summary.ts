// An exchange as a line in a list.
import { describeDetails } from '../../protocols/forms/fields.ts';
import { findMessage, STORED_BALANCE, timeOf } from '../../protocols/tbdex/model.ts';
import { findRoute, type Route } from '../../protocols/tbdex/pricing.ts';
import { type QuoteTerms, quoteMismatches, readQuote } from '../../protocols/tbdex/quote.ts';
import { type Exchange, idOf } from './exchange.ts';
import { type Stage, stageOf } from './stage.ts';

export interface PaymentSummary {
  id: string;
  createdAt: number;
  stage: Stage;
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

export function summarize(exchange: Exchange): PaymentSummary {
  const { thread, offering } = exchange;
  const [rfq] = thread;
  const message = findMessage(thread, 'quote');
  const quote = message && readQuote(message);
  const payoutDetails = describeDetails(
    routeOf(exchange)?.payout.requiredPaymentDetails,
    exchange.payoutDetails,
  );
  return {
    id: idOf(exchange),
    createdAt: timeOf(rfq),
    stage: stageOf(exchange),
    isDeposit: rfq.data.payout.kind === STORED_BALANCE,
    providerName: exchange.providerName,
    site: exchange.site?.origin,
    recipient: exchange.recipient ?? payoutDetails[0]?.[1],
    payoutDetails,
    amount: rfq.data.payin.amount,
    payinCurrency: offering?.data.payin.currencyCode ?? quote?.payin.currency,
    payoutCurrency: offering?.data.payout.currencyCode ?? quote?.payout.currency,
    // What was ordered elsewhere was paid, whatever this wallet would have made of it.
    quote:
      quote && (findMessage(thread, 'order') || quoteMismatches(quote, rfq, offering).length === 0)
        ? quote
        : undefined,
  };
}

const fold = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

/** Every word must be found, in any case, with or without accents, and with a comma or a point in numbers. */
export function matchesSearch(payment: PaymentSummary, search: string): boolean {
  const { quote } = payment;
  const amounts = [payment.amount, quote?.payin.total, quote?.payout.subtotal].map((amount) =>
    amount?.replace(/^\d+$/, '$&.').concat('00'),
  );
  const text = fold(
    [
      [payment.id, payment.stage, payment.providerName, payment.site, payment.recipient],
      [payment.payinCurrency, payment.payoutCurrency, payment.isDeposit ? 'deposit' : '', ...amounts],
      [
        new Date(payment.createdAt).toISOString().slice(0, 10),
        ...payment.payoutDetails.map(([, value]) => value),
      ],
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
