// Where an exchange stands. It follows from the messages and the time, and is never stored.
import { DAY, HOUR, MINUTE } from '../../base/time.ts';
import { findEnd, findMessage, isBackingOut, isKind, timeOf } from '../../protocols/tbdex/model.ts';
import { readStatus } from '../../protocols/tbdex/progress.ts';
import { quoteMismatches, readQuote } from '../../protocols/tbdex/quote.ts';
import type { Status } from '../../protocols/tbdex/schemas.ts';
import type { Exchange } from './exchange.ts';

export type Stage =
  | 'quoting'
  | 'quoted'
  /** The quote was forged, or does not answer the request. */
  | 'unusable'
  | 'expired'
  /** The order is signed, and whether the provider has it is not yet known. */
  | 'ordering'
  /** It can no longer be ordered, and the provider has not yet shown whether it was. */
  | 'unknown'
  | 'ordered'
  | 'cancelling'
  | 'refunding'
  | 'completed'
  | 'refunded'
  | 'cancelled'
  | 'failed'
  /** The provider ended it without saying how it went. */
  | 'closed';

const QUOTE_PATIENCE = DAY;
export const ORDER_PATIENCE = 60 * DAY;
const CLOSE_PATIENCE = HOUR;
// Another device may have ordered at the last moment.
const EXPIRY_GRACE = MINUTE;

const STAGE_AFTER: Partial<Record<Status, Stage>> = {
  PAYIN_FAILED: 'failed',
  PAYIN_EXPIRED: 'failed',
  PAYOUT_FAILED: 'failed',
  PAYOUT_SETTLED: 'completed',
  REFUND_PENDING: 'refunding',
  REFUND_INITIATED: 'refunding',
  REFUND_SETTLED: 'refunded',
  REFUND_FAILED: 'failed',
};

const PENDING: Stage[] = ['quoting', 'quoted', 'ordering', 'ordered', 'cancelling', 'refunding'];

export const isPending = (stage: Stage): boolean => PENDING.includes(stage);

export const isOrdered = ({ thread }: Exchange): boolean => Boolean(findMessage(thread, 'order'));

/** Whether the provider has an order, or may have one. */
export function mayBeOrdered(exchange: Exchange): boolean {
  return isOrdered(exchange) || exchange.outgoing?.message.metadata.kind === 'order';
}

export function hasBackedOut({ thread, outgoing }: Exchange): boolean {
  return [...thread, ...(outgoing ? [outgoing.message] : [])].some((message) =>
    isBackingOut(thread, message),
  );
}

/** The statuses that the provider has reported, oldest first. */
export function statusesOf({ thread }: Exchange): Status[] {
  return thread.flatMap((message) => (isKind(message, 'orderstatus') && readStatus(message).status) || []);
}

function stageAfterOrder(exchange: Exchange): Stage {
  const status = statusesOf(exchange).at(-1);
  const reported = status && STAGE_AFTER[status];
  const close = findEnd(exchange.thread);
  const isCancelling = hasBackedOut(exchange) && !exchange.cancelRefusal;
  if (!close) return reported ?? (isCancelling ? 'cancelling' : 'ordered');
  if (reported === 'refunded') return reported;
  // A message that could not be read may be the one that tells how it ended.
  if (exchange.rejected?.length && !close.data.success && reported !== 'completed') return 'closed';
  if (status?.startsWith('REFUND')) return 'failed';
  if (close.data.success ?? reported === 'completed') return 'completed';
  if (hasBackedOut(exchange)) return 'cancelled';
  return close.data.success === false || reported === 'failed' ? 'failed' : 'closed';
}

/** Where it stands if there is no order. That this device holds none does not show that there is none. */
function stageWithoutOrder(exchange: Exchange, now: number): Stage {
  const { thread, offering, ended, rejected, unpaidAt } = exchange;
  if (ended) return ended.stage;
  if (hasBackedOut(exchange)) return 'cancelled';
  const message = findMessage(thread, 'quote');
  const quote = message && readQuote(message);
  const close = findEnd(thread);
  if (close) return quote && quote.expiresAt <= timeOf(close) ? 'expired' : 'failed';
  if (quote && quoteMismatches(quote, thread[0], offering).length > 0) return 'unusable';
  if (quote) return quote.expiresAt > now && !unpaidAt ? 'quoted' : 'expired';
  if (rejected?.length) return 'unusable';
  return now - timeOf(thread[0]) < QUOTE_PATIENCE && !unpaidAt ? 'quoting' : 'expired';
}

export function stageOf(exchange: Exchange, now = Date.now()): Stage {
  if (isOrdered(exchange)) return stageAfterOrder(exchange);
  if (mayBeOrdered(exchange)) return 'ordering';
  const end = findEnd(exchange.thread);
  // Some providers list only their own messages.
  if (end?.data.success && !isBackingOut(exchange.thread, end)) return 'completed';
  const stage = stageWithoutOrder(exchange, now);
  return isPending(stage) || exchange.unpaidAt ? stage : 'unknown';
}

/** Whether a list that was asked for at this time, and shows no order, is the provider's last word. */
export function isPastOrdering(exchange: Exchange, askedAt: number): boolean {
  const { thread, outgoing, paymentId } = exchange;
  if (outgoing || isOrdered(exchange)) return false;
  const stage = stageWithoutOrder(exchange, paymentId ? askedAt : askedAt - EXPIRY_GRACE);
  // The device that asked may have been given a quote that this one could not read.
  if (stage === 'unusable' && !paymentId && !findMessage(thread, 'quote')) {
    return askedAt - timeOf(thread[0]) > QUOTE_PATIENCE;
  }
  return !isPending(stage);
}

/** The legacy dialect has no terms for cancelling an order, and its server refuses to. */
export function isCancellable(exchange: Exchange): boolean {
  const stage = stageOf(exchange);
  if (stage === 'ordering') return !exchange.outgoing?.stopped;
  if (stage === 'ordered') return exchange.offering?.data.cancellation?.enabled === true;
  // The device that asked for the quote may be ordering it at this moment.
  return exchange.paymentId !== undefined && (stage === 'quoting' || stage === 'quoted');
}

/** Whether the provider may still have something to say. */
export function needsFollowing(exchange: Exchange, now = Date.now()): boolean {
  const { thread, outgoing } = exchange;
  if (outgoing) return true;
  const stage = stageOf(exchange, now);
  const silence = now - Math.max(...thread.map(timeOf));
  if (stage === 'unknown') return silence < ORDER_PATIENCE;
  if (findEnd(thread)) return false;
  if (stage === 'completed' || stage === 'refunded') return silence < CLOSE_PATIENCE;
  return (isOrdered(exchange) || isPending(stage)) && silence < ORDER_PATIENCE;
}
