// An exchange as its screen shows it, the same for both dialects.

import { DAY } from '../../base/time.ts';
import { isSameAccount } from '../../protocols/forms/references.ts';
import { Decimal } from '../../protocols/money/decimal.ts';
import {
  findMessage,
  isKind,
  type Message,
  type MessageKind,
  type PaymentDetails,
  timeOf,
} from '../../protocols/tbdex/model.ts';
import { type Estimate, effectiveRate } from '../../protocols/tbdex/pricing.ts';
import { type Instruction, readStatus, type StatusReport } from '../../protocols/tbdex/progress.ts';
import { betterPromise, quoteMismatches, readQuote } from '../../protocols/tbdex/quote.ts';
import { awaitsPayin, cancelRefusalOf, paidOf } from './claims.ts';
import { type Exchange, idOf, ownerOf } from './exchange.ts';
import { currentInstructions } from './instructions.ts';
import { type Cancellation, cancellationOf } from './offers.ts';
import { isCancellable, isOrdered, isPending, ORDER_PATIENCE, stageOf } from './stage.ts';
import { type PaymentSummary, routeOf, summarize } from './summary.ts';

export interface TimelineEvent extends StatusReport {
  id: string;
  at: number;
  /** A legacy customer's close counts as a cancel. */
  kind: MessageKind;
}

export interface PaymentView extends PaymentSummary {
  /** Only on the device that asked for the quote. */
  paymentId?: string;
  payin: { kind: string; name?: string; details?: PaymentDetails };
  payout: { kind: string; name?: string; details?: PaymentDetails; settlementSeconds?: number };
  effectiveRate?: string;
  /** What the offering promised, where the quote is worse. */
  promised?: Estimate;
  mismatches: string[];
  rejected: string[];
  /** Why it ended, in the provider's words or the wallet's. */
  reason?: string;
  problem?: string;
  cancelRefusal?: string;
  cancellation: Cancellation;
  canCancel: boolean;
  isOrdered: boolean;
  askedHere: boolean;
  instructions: Instruction[];
  awaitsPayin: boolean;
  /** The user has stopped an order whose fate is not yet known. */
  isStopping: boolean;
  timeline: TimelineEvent[];
}

function eventOf(message: Message, customer: string): TimelineEvent {
  const { id, kind, from } = message.metadata;
  const event = { id, kind, at: timeOf(message) };
  if (isKind(message, 'orderstatus')) return { ...event, ...readStatus(message) };
  if (!isKind(message, 'close')) return event;
  return from === customer ? { ...event, kind: 'cancel' } : { ...event, text: message.data.reason };
}

export function viewOf(exchange: Exchange): PaymentView {
  const { thread, offering } = exchange;
  const [rfq] = thread;
  const summary = summarize(exchange);
  const { quote } = summary;
  const anyQuote = findMessage(thread, 'quote');
  const route = routeOf(exchange);
  const timeline = thread.map((message) => eventOf(message, ownerOf(exchange)));
  return {
    ...summary,
    paymentId: exchange.paymentId,
    payin: { kind: rfq.data.payin.kind, name: route?.payin.name, details: exchange.payinDetails },
    payout: {
      kind: rfq.data.payout.kind,
      name: route?.payout.name,
      details: exchange.payoutDetails,
      settlementSeconds: route?.payout.estimatedSettlementTime,
    },
    effectiveRate: quote && effectiveRate(quote.payin.total, quote.payout.subtotal),
    promised: quote && offering && betterPromise(quote, rfq, offering),
    mismatches: anyQuote && !quote ? quoteMismatches(readQuote(anyQuote), rfq, offering) : [],
    rejected: exchange.rejected ?? [],
    reason:
      (isOrdered(exchange) ? undefined : exchange.ended?.reason) ??
      timeline.find(({ kind }) => kind === 'close')?.text,
    problem: exchange.problem,
    cancelRefusal: cancelRefusalOf(exchange),
    cancellation: cancellationOf(offering),
    canCancel: isCancellable(exchange),
    isOrdered: isOrdered(exchange),
    askedHere: exchange.paymentId !== undefined,
    instructions: currentInstructions(exchange),
    awaitsPayin: awaitsPayin(exchange),
    isStopping: Boolean(exchange.outgoing?.stopped),
    timeline,
  };
}

function mayHaveBeenPaid(other: Exchange): boolean {
  const [paid, stage] = [paidOf(other), stageOf(other)];
  if (paid !== 'yes' && paid !== 'unknown') return false;
  // The device that alone could order it has backed out without doing so.
  if (other.paymentId && other.ended && !other.signedOrder && !isOrdered(other)) return false;
  const isEndUnknown = isPending(stage) || stage === 'unknown' || stage === 'closed';
  return Date.now() - timeOf(other.thread[0]) < (isEndUnknown ? ORDER_PATIENCE : DAY);
}

/**
 * A payment with the same amount and recipient, which this one may repeat by mistake: one of the last
 * day, or one whose end is not known.
 */
export function findTwin(exchange: Exchange, history: Exchange[]): PaymentSummary | undefined {
  const { payin, payout } = exchange.thread[0].data;
  const twin = history.find(
    (other) =>
      idOf(other) !== idOf(exchange) &&
      Decimal(other.thread[0].data.payin.amount).eq(payin.amount) &&
      other.thread[0].data.payout.kind === payout.kind &&
      // A provider's list may leave out the details, and the recipient may then be the same.
      (!other.payoutDetails || isSameAccount(other.payoutDetails, exchange.payoutDetails ?? {})) &&
      mayHaveBeenPaid(other),
  );
  return twin && summarize(twin);
}
