import type { Readable } from 'node:stream';
import type { GenericMessage, MessageSubscriptionHandler, UnionMessageReply } from '@tbd54566975/dwn-sdk-js';
import type { Change } from '../../lib/protocols/dwn/change.ts';
import type { Reply } from '../../lib/protocols/dwn/types.ts';
import type { GuardedChange } from './judge.ts';

export interface Body {
  /** Where the sender has stated it. */
  length?: number;
  /** Called at most once, and not at all if the message is refused first. */
  read(): AsyncIterable<Uint8Array>;
}

export interface Subscriber {
  onEvent: MessageSubscriptionHandler;
  onGap(): void;
}

export interface Answer {
  reply: UnionMessageReply;
  data?: Uint8Array | Readable;
}

export type Processor = (
  tenant: string,
  message: GenericMessage,
  options?: { body?: Body; subscriber?: Subscriber },
) => Promise<Answer>;

export interface Changes {
  /** Throws unless the server takes this tenant's messages. */
  admit(tenant: string): Promise<void>;
  /** Throws for a write whose data, as stated or as sent, is past the limit. */
  requireSize(message: GenericMessage, sent?: number): void;
  /** Looks the signers up, so that no transaction waits for a relay. */
  prepare(tenant: string, message: GenericMessage, data?: Uint8Array): Promise<Change>;
  /** The verdict that a write would get now, if its data were as it says. */
  rehearse(change: GuardedChange): Promise<Reply['status']>;
  commit(change: GuardedChange): Promise<Reply['status']>;
}
