// A quote in either dialect, and how it compares with what was asked and offered.
import { Decimal } from '../money/decimal.ts';
import type { MessageOf, Offering, Rfq } from './model.ts';
import { type Estimate, estimate, findRoute } from './pricing.ts';

export interface QuoteSide {
  currency: string;
  /** Without the fee. On the payout side, this is what arrives. */
  subtotal: string;
  fee: string;
  total: string;
}

export interface QuoteTerms {
  id: string;
  expiresAt: number;
  payin: QuoteSide;
  payout: QuoteSide;
}

type Quote = MessageOf<'quote'>;

function readSide(side: Quote['data']['payin']): QuoteSide {
  const { currencyCode: currency, fee = '0' } = side;
  if ('total' in side) return { currency, subtotal: side.subtotal, fee, total: side.total };
  return { currency, subtotal: side.amount, fee, total: Decimal(side.amount).plus(fee).toFixed() };
}

export function readQuote({ metadata, data }: Quote): QuoteTerms {
  return {
    id: metadata.id,
    expiresAt: Date.parse(data.expiresAt),
    payin: readSide(data.payin),
    payout: readSide(data.payout),
  };
}

/** Why a quote does not answer the request. With any of these it must not be ordered. */
export function quoteMismatches({ payin, payout }: QuoteTerms, rfq: Rfq, offering?: Offering): string[] {
  const addsUp = ({ subtotal, fee, total }: QuoteSide): boolean => Decimal(subtotal).plus(fee).eq(total);
  const checks: [holds: boolean, otherwise: string][] = [
    [
      !offering || payin.currency === offering.data.payin.currencyCode,
      'It charges another currency than you chose.',
    ],
    [
      !offering || payout.currency === offering.data.payout.currencyCode,
      'It pays out another currency than you chose.',
    ],
    [Decimal(payin.subtotal).eq(rfq.data.payin.amount), 'It is for another amount than you asked for.'],
    [addsUp(payin) && addsUp(payout), 'Its total is not the sum of its amount and its fee.'],
    [Decimal(payout.subtotal).gt('0'), 'Nothing would arrive.'],
  ];
  return checks.filter(([holds]) => !holds).map(([, reason]) => reason);
}

/** What the offering promised, where the quote costs more or delivers less. */
export function betterPromise(quote: QuoteTerms, { data }: Rfq, offering: Offering): Estimate | undefined {
  const route = findRoute(offering, data.payin.kind, data.payout.kind);
  if (!route) return undefined;
  const promised = estimate(route, data.payin.amount);
  const isWorse =
    Decimal(quote.payin.total).gt(promised.total) || Decimal(quote.payout.subtotal).lt(promised.arrives);
  return isWorse ? promised : undefined;
}
