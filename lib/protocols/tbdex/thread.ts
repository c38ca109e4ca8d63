// Which message may stand where in an exchange.
import {
  findEnd,
  findMessage,
  isBackingOut,
  type Message,
  type MessageKind,
  signedPart,
  type Thread,
  timeOf,
} from './model.ts';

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

const roleOf = (thread: Thread, message: Message): MessageKind =>
  isBackingOut(thread, message) ? 'cancel' : message.metadata.kind;

function whyNotNext(thread: Thread, message: Message): string | undefined {
  const { metadata } = message;
  const { exchangeId, from: customer, to: pfi, protocol } = thread[0].metadata;
  const kind = roleOf(thread, message);
  const { sender, needs } = RULES[kind];
  const [from, to] = sender === 'customer' ? [customer, pfi] : [pfi, customer];
  if (metadata.exchangeId !== exchangeId) return 'It belongs to another exchange.';
  if (metadata.from !== from) return `A ${kind} cannot come from that party.`;
  if (metadata.to !== to) return 'It is addressed to someone else.';
  if (metadata.protocol !== protocol) return 'It has another protocol version than the exchange.';
  const end = findEnd(thread);
  if (end && !isBackingOut(thread, end)) return 'It came after the exchange was closed.';
  if (!findMessage(thread, needs)) return `It came before any ${needs}.`;
  if (kind !== 'orderstatus' && thread.some((held) => roleOf(thread, held) === kind))
    return `It is a second ${kind}.`;
  return undefined;
}

function inExchangeOrder(thread: Thread, first: Message, second: Message): number {
  const phase = (message: Message): number => RULES[roleOf(thread, message)].phase;
  const isClose = ({ metadata }: Message): number => Number(metadata.kind === 'close');
  return phase(first) - phase(second) || timeOf(first) - timeOf(second) || isClose(first) - isClose(second);
}

export function holdsMessage(thread: readonly Message[], id: string | undefined): boolean {
  return thread.some(({ metadata }) => metadata.id === id);
}

/** Adds the verified messages that are new and may follow. What the thread holds is never replaced. */
export function extendThread(known: Thread, messages: Message[]): { thread: Thread; rejected: string[] } {
  // A close may have been read before the order that it answers, so it lets earlier messages pass.
  const early = findMessage(known, 'order') ? [] : known.filter(({ metadata }) => metadata.kind === 'close');
  const thread = known.filter((message) => !early.includes(message)) as Thread;
  const rejected: string[] = [];
  for (const message of [...early, ...messages].sort((first, second) =>
    inExchangeOrder(known, first, second),
  )) {
    if (holdsMessage(thread, message.metadata.id)) continue;
    const reason = whyNotNext(thread, message);
    if (reason) rejected.push(reason);
    else thread.push(signedPart(message));
  }
  return { thread, rejected };
}
