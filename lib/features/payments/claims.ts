// What the wallet tells about a payment's money. Screens, search, files and notifications all read it here.
import { STORED_BALANCE } from '../../protocols/tbdex/model.ts';
import type { Exchange } from './exchange.ts';
import { waitsForUser } from './instructions.ts';
import { hasBackedOut, isOrdered, mayBeOrdered, type Stage, stageOf, statusesOf } from './stage.ts';

/** Whether the user's money was taken. `no`, `yes` and `returned` each rest on the provider's word. */
export type Paid = 'notYet' | 'unknown' | 'no' | 'yes' | 'returned';

export const TOO_LATE = 'Your cancellation came too late.';

const LABELS: Record<Stage, string> = {
  quoting: 'Waiting for a quote',
  quoted: 'To confirm',
  unusable: 'Quote refused',
  expired: 'Expired',
  ordering: 'Ordering',
  unknown: 'Not known yet',
  ordered: 'On its way',
  cancelling: 'Cancelling',
  refunding: 'Being refunded',
  completed: 'Completed',
  refunded: 'Refunded',
  cancelled: 'Cancelled',
  failed: 'Failed',
  closed: 'Closed',
};

export function paidOf(exchange: Exchange): Paid {
  const stage = stageOf(exchange);
  if (stage === 'completed') return 'yes';
  if (stage === 'refunded') return 'returned';
  if (stage === 'ordering' || stage === 'unknown') return 'unknown';
  if (!isOrdered(exchange)) {
    if (exchange.unpaidAt) return 'no';
    return exchange.paymentId ? 'notYet' : 'unknown';
  }
  const statuses = statusesOf(exchange);
  if (statuses.some((status) => /^(PAYIN_SETTLED|PAYOUT_|REFUND_)/.test(status))) return 'yes';
  const hasPayinFailed = /^PAYIN_(FAILED|EXPIRED)/.test(statuses.at(-1) ?? '');
  return hasPayinFailed && !exchange.rejected?.length ? 'no' : 'unknown';
}

/** The provider has the order, and has not reported the bank transfer or card payment that it needs. */
export function awaitsPayin(exchange: Exchange): boolean {
  const isFromOutside = exchange.thread[0].data.payin.kind !== STORED_BALANCE;
  return isFromOutside && stageOf(exchange) === 'ordered' && paidOf(exchange) !== 'yes';
}

export function labelOf(exchange: Exchange): string {
  if (waitsForUser(exchange)) return awaitsPayin(exchange) ? 'Waiting for you to pay' : 'Waiting for you';
  return awaitsPayin(exchange) ? 'Waiting for your money' : LABELS[stageOf(exchange)];
}

/** Why an order stands, or stood, although the user tried to back out. */
export function cancelRefusalOf(exchange: Exchange): string | undefined {
  const stage = stageOf(exchange);
  if (!mayBeOrdered(exchange) || ['cancelled', 'refunded', 'refunding'].includes(stage)) return undefined;
  const hasTried = hasBackedOut(exchange) || exchange.ended?.stage === 'cancelled';
  return exchange.cancelRefusal ?? (hasTried && stage === 'completed' ? TOO_LATE : undefined);
}
