// Takes in what a provider holds of an exchange.
import { getExchange } from '../../protocols/tbdex/client.ts';
import { findMessage, isKind, type Message } from '../../protocols/tbdex/model.ts';
import type { Pfi } from '../../protocols/tbdex/pfi.ts';
import { extendThread, holdsMessage } from '../../protocols/tbdex/thread.ts';
import { claimedMetadata, verifyEach, verifyMessage } from '../../protocols/tbdex/verify.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, idOf, ownerOf, pfiDidOf } from './exchange.ts';
import { asCustomer, reachPfi } from './parties.ts';

const MOST_MESSAGES = 500;

export function markDelivered(exchange: Exchange): void {
  if (!exchange.outgoing) return;
  exchange.thread = extendThread(exchange.thread, [exchange.outgoing.message], exchange.dialect).thread;
  exchange.outgoing = undefined;
}

/** Some providers list only their own messages, so an answer also shows that ours arrived. */
function answers(sent: Message, reply: Message): boolean {
  if (reply.metadata.exchangeId !== sent.metadata.exchangeId) return false;
  if (isKind(sent, 'rfq')) return true;
  const isAfterOrder = ['orderstatus', 'orderinstructions'].includes(reply.metadata.kind);
  return isKind(sent, 'order') && (isAfterOrder || (isKind(reply, 'close') && reply.data.success === true));
}

/** Verifies the listed messages that are new, and adds them to `exchange`. */
export async function takeMessages(
  { resolver }: PaymentDependencies,
  pfi: Pfi,
  exchange: Exchange,
  listed: unknown[],
): Promise<void> {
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
  const extended = extendThread(exchange.thread, verified, exchange.dialect);
  exchange.thread = extended.thread;
  exchange.rejected = [...new Set([...rejected, ...extended.rejected])];
  if (findMessage(exchange.thread, 'close')) exchange.outgoing = undefined;
}

/** Brings `exchange` up to date, or throws. The caller holds its lock, and saves it. */
export async function readFromProvider(dependencies: PaymentDependencies, exchange: Exchange): Promise<void> {
  const pfi = await reachPfi(dependencies.resolver, pfiDidOf(exchange), exchange.site);
  const customer = await asCustomer(dependencies.identities, ownerOf(exchange));
  await takeMessages(dependencies, pfi, exchange, await getExchange(pfi, customer, idOf(exchange)));
}
