import { WalletError } from '../base/errors.ts';
import type { Channel } from './channel.ts';
import type { Binary } from './chunks.ts';
import type { DwnMessage, DwnReply, DwnRequest, RecordEvent } from './types.ts';
import type { Via } from './wire.ts';

/** Without `author` the wallet takes the site's identity; without `remote`, any other target is remote. */
export interface GateRequest
  extends Omit<DwnRequest, 'author' | 'target' | 'dataStream' | 'subscriptionHandler'> {
  author?: string;
  target?: string;
  remote?: boolean;
  data?: Binary;
  onEvent?(event: RecordEvent, did: string): void;
}

export interface GateResponse {
  /** The identity that the wallet acted as. */
  did: string;
  reply: DwnReply;
  message: DwnMessage;
  messageCid: string;
  data?: Binary;
}

type SubscriptionItem = { opened: GateResponse } | { event: RecordEvent };

/** The one way to the gate, for `dwn.*` and `agent` alike. */
export type AskGate = (request: GateRequest) => Promise<GateResponse>;

function methodFor(messageType: unknown): string {
  const [, area, verb] = /^(Records|Protocols|Messages)([A-Z][a-z]+)$/.exec(String(messageType)) ?? [];
  if (!verb) throw new WalletError('invalidRequest', 'The request is not valid: messageType is not known.');
  return `dwn.${area}.${verb}`.toLowerCase();
}

export function gateCaller(channel: Channel, via: Via): AskGate {
  return async ({ messageType, data, onEvent, ...input }) => {
    const method = methodFor(messageType);
    if (messageType !== 'RecordsSubscribe') {
      const answer = await channel.call<GateResponse>(method, input, { via, data });
      return { ...answer.result, data: answer.data };
    }
    if (!onEvent) {
      throw new WalletError('invalidRequest', 'The request is not valid: subscriptionHandler is missing.');
    }
    return new Promise((resolve, reject) => {
      let did = '';
      const onItem = (item: SubscriptionItem, cancel: () => void): void => {
        if ('event' in item) {
          onEvent(item.event, did);
          return;
        }
        did = item.opened.did;
        const subscription = { id: item.opened.messageCid, close: async () => cancel() };
        resolve({ ...item.opened, reply: { ...item.opened.reply, subscription } });
      };
      // The call itself ends only when the subscription is refused or lost.
      channel
        .call<GateResponse>(method, input, { via, onItem })
        .then(({ result }) => resolve(result), reject);
    });
  };
}
