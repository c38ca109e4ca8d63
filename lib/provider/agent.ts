import { WalletError } from '../base/errors.ts';
import type { Channel } from './channel.ts';
import type { SiteInput, SiteMethodName, SiteResult } from './contract.ts';
import { gateCaller, methodFor } from './dwn-requests.ts';
import { drain, encodeData, isStream, toBlob } from './record-data.ts';
import type { Agent, DwnRequest, DwnResponse } from './types.ts';

/** The three methods that `@web5/api` calls on its agent. */
export function createAgent(channel: Channel): Agent {
  const askGate = gateCaller(channel, 'agent');
  const ask = async <Name extends SiteMethodName>(
    method: Name,
    input: SiteInput<Name>,
  ): Promise<SiteResult<Name>> => (await channel.call(method, input, { via: 'agent' })).result;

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
    const { entry } = reply;
    if (entry && data) entry.data = toBlob(data).stream();
    if (entry?.recordsWrite) {
      reply.record = { ...entry.recordsWrite, initialWrite: entry.initialWrite, data: entry.data };
    }
    return { reply, message, messageCid };
  }

  const loggedRequest = (dwnRequest: DwnRequest, remote: boolean): Promise<DwnResponse> =>
    channel.logged(methodFor(dwnRequest?.messageType) ?? '', 'agent', dwnRequest, () =>
      request(dwnRequest, remote),
    );

  return {
    processDwnRequest: (dwnRequest) => loggedRequest(dwnRequest, false),
    sendDwnRequest: (dwnRequest) => loggedRequest(dwnRequest, true),

    processDidRequest: (didRequest) =>
      channel.logged('', 'agent', didRequest, async () => {
        const { messageType, messageParams } = didRequest ?? {};
        if (messageType === 'Resolve') {
          const result = await ask('did.resolve', { did: messageParams?.didUri });
          return { ok: true, status: { code: 200, message: 'OK' }, result };
        }
        if (messageType !== 'Create') {
          throw new WalletError('invalidRequest', 'The request is not valid: messageType is not known.');
        }
        const { did } = await ask('did.create', { method: messageParams?.method });
        const { didDocument, didDocumentMetadata } = await ask('did.resolve', { did });
        const result = { uri: did, document: didDocument, metadata: didDocumentMetadata };
        return { ok: true, status: { code: 201, message: 'Created' }, result };
      }),
  };
}
