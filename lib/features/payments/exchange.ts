// What the wallet keeps of one exchange.

import * as v from 'valibot';
import type { Message, Offering, PaymentDetails, Thread } from '../../protocols/tbdex/model.ts';
import { DIALECTS, JsonObject } from '../../protocols/tbdex/schemas.ts';
import type { ContactToSave } from './contacts.ts';

/** The part that the identity's devices share. Its messages were verified by the device that wrote it. */
export const SharedExchangeSchema = v.object({
  version: v.literal(1),
  dialect: v.picklist(DIALECTS),
  providerName: v.string(),
  /** Without the RFQ's private data, and so without its salt. */
  thread: v.custom<Thread>((thread) => Array.isArray(thread) && thread.length > 0),
  /** Missing for an exchange known only from the provider's list, whose offering is gone. */
  offering: v.optional(v.custom<Offering>((offering) => v.is(JsonObject, offering))),
  payoutDetails: v.optional(JsonObject),
  recipient: v.optional(v.string()),
  /** The origin of the site that asked for the payment, and whether it chose the provider. */
  site: v.optional(v.object({ origin: v.string(), choseProvider: v.boolean() })),
  /** Set when the wallet gave up before any order was placed. The provider's messages overrule it. */
  ended: v.optional(
    v.object({ stage: v.picklist(['cancelled', 'expired', 'failed']), reason: v.optional(v.string()) }),
  ),
  /** When the provider showed that it has no order, at a time when none could follow. */
  unpaidAt: v.optional(v.number()),
});

export type SharedExchange = v.InferOutput<typeof SharedExchangeSchema>;

/** A signed message that the provider is not yet known to have. */
export interface Outgoing {
  message: Message;
  attempts: number;
  retryAt: number;
  /** Its private data holds a security code, so that part is in memory only. */
  privateDataInSession?: boolean;
  /** A repeat was refused, which does not tell what became of the first attempt. */
  refusal?: string;
  /** The provider answered the order with 409. */
  conflicted?: boolean;
  /** The user has stopped this order, so it is not sent again. */
  stopped?: boolean;
  /** On a close: why the provider refused the cancel that it replaces. */
  cancelRefusal?: string;
}

export interface Exchange extends SharedExchange {
  /**
   * Only on the device that asked for the quote, which is the only one that may order it. All quotes
   * for one payment share it, and at most one of them is ordered.
   */
  paymentId?: string;
  payinDetails?: PaymentDetails;
  outgoing?: Outgoing;
  /** This device signed an order, whatever became of it. */
  signedOrder?: boolean;
  /** Saved once the provider has the order. */
  contact?: ContactToSave;
  /** Why messages in the provider's last reply were not believed. */
  rejected?: string[];
  /** What went wrong at the last contact with the provider. */
  problem?: string;
  cancelRefusal?: string;
}

export const idOf = ({ thread }: SharedExchange): string => thread[0].metadata.id;
export const ownerOf = ({ thread }: SharedExchange): string => thread[0].metadata.from;
export const pfiDidOf = ({ thread }: SharedExchange): string => thread[0].metadata.to;

export const sharedPart = (exchange: Exchange): SharedExchange => v.parse(SharedExchangeSchema, exchange);
