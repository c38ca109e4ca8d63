// tbDEX's terms in the user's words.

import { abbreviate, harmless } from '../../lib/base/text.ts';
import type { Stage } from '../../lib/features/payments/stage.ts';
import type { PaymentSummary } from '../../lib/features/payments/summary.ts';
import type { PaymentView } from '../../lib/features/payments/view.ts';
import { Decimal } from '../../lib/protocols/money/decimal.ts';
import { formatDecimal, formatMoney } from '../../lib/protocols/money/format.ts';
import type { BrokenLimit } from '../../lib/protocols/tbdex/pricing.ts';
import type { QuoteTerms } from '../../lib/protocols/tbdex/quote.ts';
import type { Tone } from '../ui/feedback.tsx';

export const STORED_BALANCE = 'STORED_BALANCE';

const RATE_DIGITS = 6;

const TONES: Record<Stage, Tone> = {
  quoting: 'info',
  quoted: 'warning',
  unusable: 'danger',
  expired: 'neutral',
  ordering: 'info',
  unknown: 'warning',
  ordered: 'info',
  cancelling: 'warning',
  refunding: 'warning',
  completed: 'success',
  refunded: 'neutral',
  cancelled: 'neutral',
  failed: 'danger',
  closed: 'neutral',
};

export const toneOf = ({ stage, waitsForUser }: PaymentSummary): Tone =>
  waitsForUser ? 'warning' : TONES[stage];

export { methodName } from '../../lib/protocols/forms/method-name.ts';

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

/** The provider has shown that it has no order, so a new quote is the way on. */
export const isDeadEnd = ({ paid, isOrdered }: PaymentView): boolean => paid === 'no' && !isOrdered;
