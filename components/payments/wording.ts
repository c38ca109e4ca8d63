// tbDEX's terms in the user's words.

import { abbreviate, harmless } from '../../lib/base/text.ts';
import type { Stage } from '../../lib/features/payments/stage.ts';
import type { PaymentSummary } from '../../lib/features/payments/summary.ts';
import type { PaymentView } from '../../lib/features/payments/view.ts';
import { labelFor } from '../../lib/protocols/forms/labels.ts';
import { Decimal } from '../../lib/protocols/money/decimal.ts';
import { formatDecimal, formatMoney } from '../../lib/protocols/money/format.ts';
import type { BrokenLimit } from '../../lib/protocols/tbdex/pricing.ts';
import type { QuoteTerms } from '../../lib/protocols/tbdex/quote.ts';
import type { Tone } from '../ui/feedback.tsx';

export const STORED_BALANCE = 'STORED_BALANCE';

const RATE_DIGITS = 6;

export const STAGES: Record<Stage, { label: string; tone: Tone }> = {
  quoting: { label: 'Waiting for a quote', tone: 'info' },
  quoted: { label: 'To confirm', tone: 'warning' },
  unusable: { label: 'Quote refused', tone: 'danger' },
  expired: { label: 'Expired', tone: 'neutral' },
  ordering: { label: 'Ordering', tone: 'info' },
  ordered: { label: 'On its way', tone: 'info' },
  cancelling: { label: 'Cancelling', tone: 'warning' },
  refunding: { label: 'Being refunded', tone: 'warning' },
  completed: { label: 'Completed', tone: 'success' },
  refunded: { label: 'Refunded', tone: 'neutral' },
  cancelled: { label: 'Cancelled', tone: 'neutral' },
  failed: { label: 'Failed', tone: 'danger' },
  closed: { label: 'Closed', tone: 'neutral' },
};

export function methodName({ kind, name }: { kind: string; name?: string }): string {
  if (kind === STORED_BALANCE) return 'Your balance';
  return name?.trim().slice(0, 80) || labelFor(kind.toLowerCase());
}

export function paymentTitle({ isDeposit, recipient }: PaymentSummary): string {
  if (isDeposit) return 'Deposit';
  return recipient ? `To ${abbreviate(recipient, 60)}` : 'Payment';
}

export function formatAsked({ amount, payinCurrency }: PaymentSummary): string {
  return payinCurrency ? formatMoney(amount, payinCurrency) : formatDecimal(amount);
}

export function formatRate(rate: string, payinCurrency: string, payoutCurrency: string): string {
  const shown = formatDecimal(Decimal(rate).prec(RATE_DIGITS, Decimal.roundDown).toFixed());
  return `1 ${harmless(payinCurrency)} = ${shown} ${harmless(payoutCurrency)}`;
}

export function formatFees(...fees: [amount: string | undefined, currency: string][]): string {
  const charged = fees.flatMap(([amount, currency]) =>
    amount && Decimal(amount).gt('0') ? formatMoney(amount, currency) : [],
  );
  return charged.join(' + ') || 'None';
}

export function formatSettlement(seconds: number): string {
  const units = [
    ['day', 86_400],
    ['hour', 3600],
    ['minute', 60],
  ] as const;
  const [unit, size] = units.find(([, length]) => seconds >= length) ?? [];
  if (!size) return 'Within a minute';
  return `About ${Math.ceil(seconds / size).toLocaleString(undefined, { style: 'unit', unit, unitDisplay: 'long' })}`;
}

export function describeLimit({ side, bound, amount, currency }: BrokenLimit): string {
  const limit = `${bound === 'min' ? 'at least' : 'at most'} ${formatMoney(amount, currency)}`;
  return side === 'payin' ? `With this offer you can send ${limit}.` : `This offer pays out ${limit}.`;
}

export const payLabel = ({ payin }: QuoteTerms): string => `Pay ${formatMoney(payin.total, payin.currency)}`;

/** It ended with no order, so a new quote is the way on. */
export function isDeadEnd({ stage, isOrdered }: PaymentView): boolean {
  return !isOrdered && ['unusable', 'expired', 'cancelled', 'failed'].includes(stage);
}
