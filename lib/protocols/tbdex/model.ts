import type { InferOutput } from 'valibot';
import type { BalanceSchema, Dialect, MESSAGE_SCHEMAS, OfferingSchema } from './schemas.ts';

type Legacy = (typeof MESSAGE_SCHEMAS)['legacy'];
type Final = (typeof MESSAGE_SCHEMAS)['final'];

export type Offering = InferOutput<typeof OfferingSchema>;
export type Balance = InferOutput<typeof BalanceSchema>;
export type PayinMethod = Offering['data']['payin']['methods'][number];
export type PayoutMethod = Offering['data']['payout']['methods'][number];

/** A signed message of either dialect, as it is on the wire. */
export type Message = InferOutput<Legacy[keyof Legacy] | Final[keyof Final]>;
export type MessageKind = Message['metadata']['kind'];
export type MessageOf<Kind extends MessageKind> = Extract<Message, { metadata: { kind: Kind } }>;
export type Rfq = MessageOf<'rfq'>;
export type PaymentDetails = Record<string, unknown>;

/** The verified messages of one exchange, in order. */
export type Thread = [Rfq, ...Message[]];

export const STORED_BALANCE = 'STORED_BALANCE';

/** `metadata.protocol` is "1.0" in both dialects, so it cannot tell them apart. */
export function dialectOf(offering: Offering): Dialect {
  return offering.data.cancellation ? 'final' : 'legacy';
}

export function isKind<Kind extends MessageKind>(message: Message, kind: Kind): message is MessageOf<Kind> {
  return message.metadata.kind === kind;
}

export function findMessage<Kind extends MessageKind>(
  messages: readonly Message[],
  kind: Kind,
): MessageOf<Kind> | undefined {
  return messages.findLast((message) => isKind(message, kind));
}

/** A customer backs out with a cancel, or with a close where the PFI's server takes no cancel. */
export function isBackingOut([rfq]: Thread, { metadata }: Message): boolean {
  return ['cancel', 'close'].includes(metadata.kind) && metadata.from === rfq.metadata.from;
}

/** The close that ends an exchange. After an order, the customer's own only asks for that. */
export function findEnd(thread: Thread): MessageOf<'close'> | undefined {
  const close = findMessage(thread, 'close');
  return close && isBackingOut(thread, close) && findMessage(thread, 'order') ? undefined : close;
}

export const timeOf = (message: Message): number => Date.parse(message.metadata.createdAt);

/** The signature does not cover an RFQ's private data, so what is left still verifies. */
export function signedPart<Signed extends Message>({ metadata, data, signature }: Signed): Signed {
  return { metadata, data, signature } as Signed;
}
