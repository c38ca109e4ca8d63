// Where an exchange stands. It follows from the messages and the time, and is never stored.
import { DAY, HOUR, MINUTE } from '../../base/time.ts';
import { findMessage, isKind, timeOf } from '../../protocols/tbdex/model.ts';
import { readStatus } from '../../protocols/tbdex/progress.ts';
import { quoteMismatches, readQuote } from '../../protocols/tbdex/quote.ts';
import type { Status } from '../../protocols/tbdex/schemas.ts';
import { type Exchange, ownerOf } from './exchange.ts';

export type Stage =
  | 'quoting'
  | 'quoted'
  /** The quote was forged, or does not answer the request. */
  | 'unusable'
  | 'expired'
  /** The order is signed, and whether the provider has it is not yet known. */
  | 'ordering'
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
const ORDER_PATIENCE = 60 * DAY;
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

function hasBackedOut(exchange: Exchange): boolean {
  const { thread, outgoing } = exchange;
  return [...thread, ...(outgoing ? [outgoing.message] : [])].some(
    ({ metadata }) => ['cancel', 'close'].includes(metadata.kind) && metadata.from === ownerOf(exchange),
  );
}

function stageAfterOrder(exchange: Exchange): Stage {
  const statuses = exchange.thread.filter((message) => isKind(message, 'orderstatus')).map(readStatus);
  const status = statuses.findLast((report) => report.status)?.status;
  const reported = status && STAGE_AFTER[status];
  const close = findMessage(exchange.thread, 'close');
  if (!close) return reported ?? (hasBackedOut(exchange) ? 'cancelling' : 'ordered');
  if (reported === 'refunded') return reported;
  if (status?.startsWith('REFUND')) return 'failed';
  if (close.data.success ?? reported === 'completed') return 'completed';
  if (hasBackedOut(exchange)) return 'cancelled';
  return close.data.success === false || reported === 'failed' ? 'failed' : 'closed';
}

export function stageOf(exchange: Exchange, now = Date.now()): Stage {
  if (isOrdered(exchange)) return stageAfterOrder(exchange);
  if (mayBeOrdered(exchange)) return 'ordering';
  const { thread, offering, ended, rejected } = exchange;
  if (ended) return ended.stage;
  if (hasBackedOut(exchange)) return 'cancelled';
  const message = findMessage(thread, 'quote');
  const quote = message && readQuote(message);
  const close = findMessage(thread, 'close');
  if (close) return quote && quote.expiresAt <= timeOf(close) ? 'expired' : 'failed';
  if (quote && quoteMismatches(quote, thread[0], offering).length > 0) return 'unusable';
  if (quote) return quote.expiresAt > now ? 'quoted' : 'expired';
  if (rejected?.length) return 'unusable';
  return now - timeOf(thread[0]) < QUOTE_PATIENCE ? 'quoting' : 'expired';
}

/** The legacy dialect has no terms for cancelling an order, and its server refuses to. */
export function isCancellable(exchange: Exchange): boolean {
  const stage = stageOf(exchange);
  if (stage === 'ordered') return exchange.offering?.data.cancellation?.enabled === true;
  // The device that asked for the quote may be ordering it at this moment.
  return exchange.paymentId !== undefined && (stage === 'quoting' || stage === 'quoted');
}

/** Whether the provider may still have something to say. */
export function needsFollowing(exchange: Exchange, now = Date.now()): boolean {
  const { thread, outgoing } = exchange;
  if (findMessage(thread, 'close')) return false;
  if (outgoing) return true;
  const stage = stageOf(exchange, now);
  const silence = now - Math.max(...thread.map(timeOf));
  if (stage === 'completed' || stage === 'refunded') return silence < CLOSE_PATIENCE;
  if (isOrdered(exchange)) return silence < ORDER_PATIENCE;
  if (stage !== 'expired') return isPending(stage) && silence < ORDER_PATIENCE;
  const quote = findMessage(thread, 'quote');
  return quote !== undefined && now < readQuote(quote).expiresAt + EXPIRY_GRACE;
}
