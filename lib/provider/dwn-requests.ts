import { WalletError } from '../base/errors.ts';
import type { Channel } from './channel.ts';
import type { Binary } from './chunks.ts';
import type { DwnMethodName, DwnResult, SiteInput, SubscriptionItem } from './contract.ts';
import type { DwnRequest, RecordEvent } from './types.ts';
import type { Via } from './wire.ts';

export interface GateRequest extends SiteInput<'dwn.records.write'>, Pick<DwnRequest, 'messageType'> {
  follow?: boolean;
  data?: Binary;
  onEvent?(event: RecordEvent, did: string): void;
}

export interface GateResponse extends DwnResult {
  data?: Binary;
}

/** The one way to the gate, for `dwn.*` and `agent` alike. */
export type AskGate = (request: GateRequest) => Promise<GateResponse>;

/** The page names the type, so the name may also be one that the background refuses. */
export function methodFor(messageType: unknown, follow?: boolean): DwnMethodName | undefined {
  const [, area, verb] = /^(Records|Protocols|Messages)([A-Z][a-z]+)$/.exec(String(messageType)) ?? [];
  return verb ? (`dwn.${follow ? 'followed' : area}.${verb}`.toLowerCase() as DwnMethodName) : undefined;
}

export function gateCaller(channel: Channel, via: Via): AskGate {
  return async ({ messageType, data, onEvent, follow, ...input }) => {
    const method = methodFor(messageType, follow);
    if (!method)
      throw new WalletError('invalidRequest', 'The request is not valid: messageType is not known.');
    if (messageType !== 'RecordsSubscribe') {
      const answer = await channel.call(method, input, { via, data });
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
      channel.call(method, input, { via, onItem }).then(({ result }) => resolve(result), reject);
    });
  };
}
