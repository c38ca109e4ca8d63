// An exchange as its screen shows it, the same for both dialects.
import canonicalize from 'canonicalize';
import { DAY } from '../../base/time.ts';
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
import { type Exchange, idOf, ownerOf, pfiDidOf } from './exchange.ts';
import { currentInstructions, waitsForUser } from './instructions.ts';
import { type Cancellation, cancellationOf } from './offers.ts';
import { isCancellable, isOrdered, mayBeOrdered, stageOf } from './stage.ts';
import { type PaymentSummary, routeOf, summarize } from './summary.ts';

export interface TimelineEvent extends StatusReport {
  id: string;
  at: number;
  /** A legacy customer's close counts as a cancel. */
  kind: MessageKind;
}

export interface PaymentView extends PaymentSummary {
  pfiDid: string;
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
  waitsForUser: boolean;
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
    pfiDid: pfiDidOf(exchange),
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
    cancelRefusal: exchange.cancelRefusal,
    cancellation: cancellationOf(offering),
    canCancel: isCancellable(exchange),
    isOrdered: isOrdered(exchange),
    askedHere: exchange.paymentId !== undefined,
    instructions: currentInstructions(exchange),
    waitsForUser: waitsForUser(exchange),
    timeline,
  };
}

/** A payment of the last day with the same amount and recipient, which this one may repeat by mistake. */
export function findTwin(exchange: Exchange, history: Exchange[]): PaymentSummary | undefined {
  const destination = ({ payoutDetails, thread: [{ data }] }: Exchange) =>
    canonicalize([data.payout.kind, payoutDetails ?? null]);
  const twin = history.find(
    (other) =>
      idOf(other) !== idOf(exchange) &&
      mayBeOrdered(other) &&
      ['ordering', 'ordered', 'completed', 'closed'].includes(stageOf(other)) &&
      Date.now() - timeOf(other.thread[0]) < DAY &&
      Decimal(other.thread[0].data.payin.amount).eq(exchange.thread[0].data.payin.amount) &&
      destination(other) === destination(exchange),
  );
  return twin && summarize(twin);
}
