// Which message may stand where in an exchange.
import { findMessage, type Message, type MessageKind, signedPart, type Thread, timeOf } from './model.ts';
import type { Dialect } from './schemas.ts';

interface Rule {
  sender: 'customer' | 'pfi';
  /** The kind that must have come before. */
  needs: MessageKind;
  /** The two parties' clocks differ, so time orders only the messages of one phase. */
  phase: number;
}

const RULES: Record<MessageKind, Rule> = {
  rfq: { sender: 'customer', needs: 'rfq', phase: 0 },
  quote: { sender: 'pfi', needs: 'rfq', phase: 1 },
  order: { sender: 'customer', needs: 'quote', phase: 2 },
  cancel: { sender: 'customer', needs: 'rfq', phase: 3 },
  orderinstructions: { sender: 'pfi', needs: 'order', phase: 4 },
  orderstatus: { sender: 'pfi', needs: 'order', phase: 4 },
  close: { sender: 'pfi', needs: 'rfq', phase: 4 },
};

function whyNotNext(thread: Thread, { metadata }: Message, dialect: Dialect): string | undefined {
  const { exchangeId, from: customer, to: pfi, protocol } = thread[0].metadata;
  const { kind } = metadata;
  const { sender, needs } = RULES[kind];
  const isBackingOut = dialect === 'legacy' && kind === 'close' && metadata.from === customer;
  const [from, to] = sender === 'customer' || isBackingOut ? [customer, pfi] : [pfi, customer];
  if (metadata.exchangeId !== exchangeId) return 'It belongs to another exchange.';
  if (metadata.from !== from) return `A ${kind} cannot come from that party.`;
  if (metadata.to !== to) return 'It is addressed to someone else.';
  if (metadata.protocol !== protocol) return 'It has another protocol version than the exchange.';
  if (findMessage(thread, 'close')) return 'It came after the exchange was closed.';
  if (!findMessage(thread, needs)) return `It came before any ${needs}.`;
  if (kind !== 'orderstatus' && findMessage(thread, kind)) return `It is a second ${kind}.`;
  return undefined;
}

function inExchangeOrder(first: Message, second: Message): number {
  const phase = ({ metadata }: Message): number => RULES[metadata.kind].phase;
  const isClose = ({ metadata }: Message): number => Number(metadata.kind === 'close');
  return phase(first) - phase(second) || timeOf(first) - timeOf(second) || isClose(first) - isClose(second);
}

export function holdsMessage(thread: readonly Message[], id: string | undefined): boolean {
  return thread.some(({ metadata }) => metadata.id === id);
}

/** Adds the verified messages that are new and may follow. What the thread holds is never replaced. */
export function extendThread(
  known: Thread,
  messages: Message[],
  dialect: Dialect,
): { thread: Thread; rejected: string[] } {
  const thread: Thread = [...known];
  const rejected: string[] = [];
  for (const message of messages.toSorted(inExchangeOrder)) {
    if (holdsMessage(thread, message.metadata.id)) continue;
    const reason = whyNotNext(thread, message, dialect);
    if (reason) rejected.push(reason);
    else thread.push(signedPart(message));
  }
  return { thread, rejected };
}
