// Gets a stored message to the provider once. The caller holds the exchange's lock.

import { explain } from '../../base/errors.ts';
import { backoffDelay, MINUTE, SECOND } from '../../base/time.ts';
import { submitMessage } from '../../protocols/tbdex/client.ts';
import { hasStatus, PfiError } from '../../protocols/tbdex/http.ts';
import { createCancellation } from '../../protocols/tbdex/messages.ts';
import { findMessage, isKind, type Message, type Rfq, timeOf } from '../../protocols/tbdex/model.ts';
import { readQuote } from '../../protocols/tbdex/quote.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, idOf, type Outgoing, ownerOf, pfiDidOf } from './exchange.ts';
import { markDelivered } from './inbox.ts';
import { reachPfi } from './parties.ts';
import { isOrdered } from './stage.ts';
import type { ExchangeStore } from './store.ts';

/** How long a request whose end we never saw may still be under way. */
const IN_FLIGHT = 15 * SECOND;
const DELIVERY_PATIENCE = 10 * MINUTE;
// A provider may answer 401 or 404 until a new exchange has reached all of its servers.
const PASSING_STATUSES = [401, 404, 408, 425, 429];

export const sessionKeyOf = (exchangeId: string): string => `payments.privateData.${exchangeId}`;

export const queued = (message: Message): Outgoing => ({ message, attempts: 0, retryAt: 0 });

export async function queueCancellation(
  { identities }: PaymentDependencies,
  exchange: Exchange,
  kind: 'cancel' | 'close' = exchange.dialect === 'final' ? 'cancel' : 'close',
): Promise<Outgoing> {
  const signer = await identities.signer(ownerOf(exchange), 'assertionMethod');
  exchange.outgoing = queued(await createCancellation(signer, exchange.thread, kind));
  return exchange.outgoing;
}

function giveUp(exchange: Exchange, stage: 'expired' | 'failed', reason: string): void {
  const kind = exchange.outgoing?.message.metadata.kind;
  exchange.outgoing = undefined;
  exchange.problem = undefined;
  if (isOrdered(exchange)) exchange.cancelRefusal = reason;
  else exchange.ended ??= { stage, reason };
  // An order is given up only when the provider has refused it, or its list, just read, lacks it.
  // An RFQ that was never answered has no quote to order.
  if (kind === 'order' || kind === 'rfq') exchange.unpaidAt ??= Date.now();
}

function takeFailure(exchange: Exchange, outgoing: Outgoing, error: unknown): void {
  const isAnswered = error instanceof PfiError && error.status < 500;
  const isOrder = isKind(outgoing.message, 'order');
  if (!isAnswered || hasStatus(error, ...PASSING_STATUSES)) {
    exchange.problem = explain(error);
    // After a timeout or a gateway's error, the provider may still be working on this very order.
    const least = isOrder && !isAnswered ? IN_FLIGHT : 0;
    outgoing.retryAt = Date.now() + Math.max(least, backoffDelay(outgoing.attempts, 2 * SECOND));
  } else if (hasStatus(error, 409) && isKind(outgoing.message, 'rfq')) {
    markDelivered(exchange);
  } else if (hasStatus(error, 409) && isOrder) {
    outgoing.conflicted = true;
    outgoing.retryAt = 0;
  } else if (isOrder && outgoing.attempts > 1) {
    outgoing.refusal = explain(error);
    outgoing.retryAt = Date.now() + IN_FLIGHT;
  } else {
    giveUp(
      exchange,
      hasStatus(error, 410) ? 'expired' : 'failed',
      (hasStatus(error, 400) && outgoing.cancelRefusal) || explain(error),
    );
  }
}

/** Why the message is no longer worth sending. */
function obstacle(
  exchange: Exchange,
  { message, refusal }: Outgoing,
): ['expired' | 'failed', string] | undefined {
  if (refusal) return ['failed', refusal];
  const quote = findMessage(exchange.thread, 'quote');
  if (isKind(message, 'order')) {
    const isLate = !quote || readQuote(quote).expiresAt <= Date.now();
    return isLate ? ['expired', 'The quote expired before the provider got your order.'] : undefined;
  }
  if (Date.now() - timeOf(message) < DELIVERY_PATIENCE) return undefined;
  return ['failed', exchange.problem ?? 'The provider could not be reached in time.'];
}

/**
 * Sends the outgoing message if it is due. For an order, the provider's list must just have been read
 * and lack it: a repeat then makes one order even at a provider that ignores idempotency keys.
 */
export async function sendOutgoing(
  dependencies: PaymentDependencies,
  store: ExchangeStore,
  exchange: Exchange,
  replyTo?: string,
): Promise<void> {
  const { platform, resolver, tasks } = dependencies;
  const { outgoing } = exchange;
  if (!outgoing || outgoing.retryAt > Date.now()) return;
  // A conflict means a close or an order, and a close would have shown in the list.
  if (outgoing.conflicted) return markDelivered(exchange);
  if (outgoing.stopped) {
    exchange.ended = { stage: 'cancelled' };
    await queueCancellation(dependencies, exchange);
    return;
  }
  const reason = obstacle(exchange, outgoing);
  if (reason) return giveUp(exchange, ...reason);

  let { message } = outgoing;
  if (outgoing.privateDataInSession) {
    const privateData = await platform.session.get<Rfq['privateData']>(sessionKeyOf(idOf(exchange)));
    if (!privateData)
      return giveUp(exchange, 'failed', 'The security code was forgotten when the browser closed.');
    message = { ...(message as Rfq), privateData };
  }

  outgoing.attempts++;
  outgoing.retryAt = isKind(message, 'order') ? Date.now() + IN_FLIGHT : 0;
  await store.save(exchange);
  try {
    await submitMessage(
      await reachPfi(resolver, pfiDidOf(exchange), exchange.site),
      exchange.dialect,
      message,
      replyTo,
    );
    exchange.problem = undefined;
    markDelivered(exchange);
  } catch (error) {
    tasks.report('send to a provider', error);
    // @tbdex/http-server 2.x speaks the final dialect, but takes only an order or a close.
    if (isKind(message, 'cancel') && hasStatus(error, 400)) {
      (await queueCancellation(dependencies, exchange, 'close')).cancelRefusal = explain(error);
    } else takeFailure(exchange, outgoing, error);
  }
}
