import { WalletError } from '../base/errors.ts';
import type { Channel } from './channel.ts';
import { gateCaller } from './dwn-requests.ts';
import { drain, encodeData, isStream, toBlob } from './record-data.ts';
import type { Agent, DidResolution, DwnRequest, DwnResponse } from './types.ts';

/** The three methods that `@web5/api` calls on its agent. */
export function createAgent(channel: Channel): Agent {
  const askGate = gateCaller(channel, 'agent');
  const ask = async <Result>(method: string, input: unknown): Promise<Result> =>
    (await channel.call<Result>(method, input, { via: 'agent' })).result;

  async function request(dwnRequest: DwnRequest, remote: boolean): Promise<DwnResponse> {
    const { dataStream, subscriptionHandler, ...rest } = dwnRequest ?? {};
    const { data: paramsData, ...params } = (rest.messageParams ?? {}) as { data?: Uint8Array };
    const given = paramsData ?? dataStream;
    const { reply, message, messageCid, data } = await askGate({
      ...rest,
      messageParams: rest.messageParams && params,
      remote,
      data: given ? encodeData(isStream(given) ? await drain(given) : given).data : undefined,
      onEvent: subscriptionHandler && ((event) => subscriptionHandler(event)),
    });
    if (reply.entry && data) reply.entry.data = toBlob(data).stream();
    return { reply, message, messageCid };
  }

  return {
    processDwnRequest: (dwnRequest) => request(dwnRequest, false),
    sendDwnRequest: (dwnRequest) => request(dwnRequest, true),

    async processDidRequest(didRequest) {
      const { messageType, messageParams } = didRequest ?? {};
      if (messageType === 'Resolve') {
        const result = await ask<DidResolution>('did.resolve', { did: messageParams?.didUri });
        return { ok: true, status: { code: 200, message: 'OK' }, result };
      }
      if (messageType !== 'Create') {
        throw new WalletError('invalidRequest', 'The request is not valid: messageType is not known.');
      }
      const { did } = await ask<{ did: string }>('did.create', { method: messageParams?.method });
      const { didDocument, didDocumentMetadata } = await ask<DidResolution>('did.resolve', { did });
      const result = { uri: did, document: didDocument, metadata: didDocumentMetadata };
      return { ok: true, status: { code: 201, message: 'Created' }, result };
    },
  };
}
