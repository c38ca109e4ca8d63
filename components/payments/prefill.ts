// What the Send screen starts from: its query, a contact, an earlier payment or a site.

import type { PaymentView } from '../../lib/features/payments/view.ts';
import type { FormValues } from '../../lib/protocols/forms/fields.ts';
import { isDecimal } from '../../lib/protocols/money/decimal.ts';
import { readCurrency } from '../../lib/protocols/money/parse.ts';

export interface Prefill {
  amount?: string;
  payinCurrency?: string;
  payoutCurrency?: string;
  /** Only this provider's offers are shown, and likewise for the two kinds. */
  pfiDid?: string;
  payinKind?: string;
  payoutKind?: string;
  /** The details suit only a method of their kind, where that is known. */
  payin?: { kind?: string; details?: FormValues };
  payout?: { kind?: string; details?: FormValues };
  recipient?: string;
  /** The key of the offer that was already chosen. */
  offer?: string;
}

const QUERY_KEYS = [
  'amount',
  'payinCurrency',
  'payoutCurrency',
  'pfiDid',
  'payinKind',
  'payoutKind',
  'offer',
] as const;

type SendQuery = Pick<Prefill, (typeof QUERY_KEYS)[number]> & {
  contact?: string;
  again?: string;
  edit?: string;
};

export function sendPath(query: SendQuery): string {
  return `/send?${new URLSearchParams(Object.entries(query).filter(([, value]) => value))}`;
}

export function prefillFromQuery(query: URLSearchParams): Prefill {
  const prefill: Prefill = Object.fromEntries(QUERY_KEYS.map((key) => [key, query.get(key) || undefined]));
  const [payinCurrency, payoutCurrency] = [prefill.payinCurrency, prefill.payoutCurrency].map(
    (code) => code && readCurrency(code),
  );
  return {
    ...prefill,
    payinCurrency,
    payoutCurrency,
    amount: isDecimal(prefill.amount) ? prefill.amount : undefined,
  };
}

export function detailsFor(kind: string, given: Prefill['payin']): FormValues {
  return ((given?.kind ?? kind) === kind && given?.details) || {};
}

/** The same payment again. All offers are compared anew, since the last one did not work out. */
export function prefillFromPayment(payment: PaymentView): Prefill {
  const { amount, payinCurrency, payoutCurrency, payin, payout, recipient } = payment;
  return { amount, payinCurrency, payoutCurrency, payin, payout, payoutKind: payout.kind, recipient };
}
