// Takes in what a provider holds of an exchange.

import { getExchange } from '../../protocols/tbdex/client.ts';
import { dialectOfMessages } from '../../protocols/tbdex/dialect.ts';
import { findEnd, isBackingOut, isKind, type Message } from '../../protocols/tbdex/model.ts';
import type { Pfi } from '../../protocols/tbdex/pfi.ts';
import { extendThread, holdsMessage } from '../../protocols/tbdex/thread.ts';
import { claimedMetadata, verifyEach, verifyMessage } from '../../protocols/tbdex/verify.ts';
import { TOO_LATE } from './claims.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, idOf, ownerOf, pfiDidOf } from './exchange.ts';
import { asCustomer, reachPfi } from './parties.ts';
import { isOrdered, isPastOrdering } from './stage.ts';

const MOST_MESSAGES = 500;

export function markDelivered(exchange: Exchange): void {
  if (!exchange.outgoing) return;
  if (exchange.outgoing.stopped) exchange.cancelRefusal = TOO_LATE;
  exchange.thread = extendThread(exchange.thread, [exchange.outgoing.message]).thread;
  exchange.outgoing = undefined;
}

/** Some providers list only their own messages, so an answer also shows that ours arrived. */
function answers(sent: Message, reply: Message): boolean {
  if (reply.metadata.exchangeId !== sent.metadata.exchangeId) return false;
  if (isKind(sent, 'rfq')) return true;
  const isAfterOrder = ['orderstatus', 'orderinstructions'].includes(reply.metadata.kind);
  return isKind(sent, 'order') && (isAfterOrder || (isKind(reply, 'close') && reply.data.success === true));
}

/** Whatever the wallet cannot place may be an order, or the answer to one. */
function showsNoOrder({ thread }: Exchange, listed: unknown[]): boolean {
  const isAccountedFor = (raw: unknown): boolean => {
    const { kind = '', id } = claimedMetadata(raw) ?? {};
    return ['rfq', 'quote', 'cancel'].includes(kind) || holdsMessage(thread, id);
  };
  return listed.length > 0 && listed.every(isAccountedFor) && !findEnd(thread)?.data.success;
}

function settleOutgoing(exchange: Exchange, listed: unknown[]): void {
  const { outgoing, thread } = exchange;
  if (!outgoing) return;
  const kinds = listed.map((raw) => claimedMetadata(raw)?.kind);
  if (
    isKind(outgoing.message, 'order') &&
    (kinds.includes('orderstatus') || kinds.includes('orderinstructions'))
  ) {
    // A status that cannot be read is still a reason not to send the order again.
    markDelivered(exchange);
  } else if (findEnd(thread)) {
    if (isOrdered(exchange) && isBackingOut(thread, outgoing.message)) exchange.cancelRefusal = TOO_LATE;
    exchange.outgoing = undefined;
  }
}

/** Verifies the messages that are new in a list that was asked for at `askedAt`, and adds them to `exchange`. */
export async function takeMessages(
  { resolver }: PaymentDependencies,
  pfi: Pfi,
  exchange: Exchange,
  listed: unknown[],
  askedAt: number,
): Promise<void> {
  if (!exchange.paymentId) {
    exchange.dialect =
      dialectOfMessages([...exchange.thread, ...listed.slice(0, MOST_MESSAGES)]) ?? exchange.dialect;
  }
  const verifier = { resolver, signers: [pfi.did, ownerOf(exchange)], guard: pfi.guard };
  const sent = exchange.outgoing?.message;
  const ours = sent ? [...exchange.thread, sent] : exchange.thread;
  const unknown = listed
    .slice(0, MOST_MESSAGES)
    .filter((raw) => !holdsMessage(ours, claimedMetadata(raw)?.id));
  const { verified, rejected } = await verifyEach(unknown, (raw) =>
    verifyMessage(raw, exchange.dialect, verifier),
  );
  const isListed = sent && listed.some((raw) => claimedMetadata(raw)?.id === sent.metadata.id);
  if (sent && (isListed || verified.some((reply) => answers(sent, reply)))) markDelivered(exchange);
  const extended = extendThread(exchange.thread, verified);
  exchange.thread = extended.thread;
  exchange.rejected = [...new Set([...rejected, ...extended.rejected])];
  settleOutgoing(exchange, listed);
  // Another device can order its quote for as long as the provider's clock allows, whatever this one's says.
  const judgedAt = exchange.paymentId ? askedAt : askedAt - (pfi.clockLead ?? 0);
  if (showsNoOrder(exchange, listed) && isPastOrdering(exchange, judgedAt)) exchange.unpaidAt ??= askedAt;
}

/** Brings `exchange` up to date, or throws. The caller holds its lock, and saves it. */
export async function readFromProvider(dependencies: PaymentDependencies, exchange: Exchange): Promise<void> {
  const pfi = await reachPfi(dependencies.resolver, pfiDidOf(exchange), exchange.site);
  const customer = await asCustomer(dependencies.identities, ownerOf(exchange));
  const askedAt = Date.now();
  await takeMessages(dependencies, pfi, exchange, await getExchange(pfi, customer, idOf(exchange)), askedAt);
}
