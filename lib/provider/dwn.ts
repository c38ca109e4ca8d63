import { WalletError } from '../base/errors.ts';
import type { Channel } from './channel.ts';
import type { DwnMethodName } from './contract.ts';
import { type GateRequest, gateCaller } from './dwn-requests.ts';
import { type RecordSource, succeeded, WalletRecord } from './record.ts';
import { drain, encodeData, isStream } from './record-data.ts';
import type {
  Dwn,
  DwnMessage,
  DwnMethod,
  Protocol,
  ProtocolDefinition,
  WriteRequest,
  WriteResult,
} from './types.ts';

type Route = Pick<GateRequest, 'author' | 'target' | 'remote'>;

/** `dwn.*`: turns `@web5/api`'s arguments into the agent's requests, and the replies into Records. */
export function createDwn(channel: Channel, connectedDid: () => string | undefined): Dwn {
  const askGate = gateCaller(channel, 'provider');
  const cidOf = async (message: DwnMessage): Promise<string> =>
    (await channel.call('dwn.cid', { message })).result;

  /** Accepts both `(request)` and the older `(targetDid, { author, ...request })`. */
  function method<Request, Result>(
    name: DwnMethodName,
    run: (request: Request, route: Route) => Promise<Result>,
  ): DwnMethod<Request, Result> {
    return (first: unknown, second?: unknown) => {
      const [target, request] = typeof first === 'string' ? [first, second] : [undefined, first];
      return channel.logged(name, 'provider', request, async () => {
        if (typeof request !== 'object' || request === null) {
          throw new WalletError('invalidRequest', 'The request must be an object.');
        }
        const { from, author = connectedDid() } = request as { from?: string; author?: string };
        return run(request as Request, { author, target: from || target, remote: from ? true : undefined });
      });
    };
  }

  function sourceOf(
    did: string,
    { target, remote }: Route,
    protocolRole?: string,
    follow?: boolean,
  ): RecordSource {
    const from = remote || target !== did ? target : undefined;
    const ask: RecordSource['ask'] = (request) => askGate({ ...request, author: did });
    return { ask, cidOf, channel, did, from, follow, isStored: !from, protocolRole };
  }

  function protocolOf(did: string, message: DwnMessage): Protocol {
    return {
      definition: message.descriptor.definition as ProtocolDefinition,
      toJSON: () => message,
      async send(target) {
        const request = { author: did, target, remote: true, rawMessage: message };
        return { status: (await askGate({ ...request, messageType: 'ProtocolsConfigure' })).reply.status };
      },
    };
  }

  const write = method<WriteRequest, WriteResult>(
    'dwn.records.write',
    async ({ data: given, message, store, encrypt }, route) => {
      const { data, format } = encodeData(isStream(given) ? await drain(given) : given, message?.dataFormat);
      const messageParams = { ...message, dataFormat: format };
      const response = await askGate({
        ...route,
        messageType: 'RecordsWrite',
        messageParams,
        data,
        store,
        encrypt,
      });
      const { status } = response.reply;
      if (!succeeded(status)) return { status, record: undefined };
      const source = sourceOf(response.did, route);
      source.isStored &&= store !== false;
      return { status, record: new WalletRecord(source, response.message, data) };
    },
  );

  return {
    records: {
      create: write,
      write,

      query: method('dwn.records.query', async ({ message, follow }, route) => {
        const { did, reply } = await askGate({
          ...route,
          follow,
          messageType: 'RecordsQuery',
          messageParams: message,
        });
        const source = {
          ...sourceOf(did, route, message?.protocolRole, follow),
          undecrypted: reply.undecrypted,
        };
        const records = (reply.entries ?? []).map((entry) => new WalletRecord(source, entry));
        return { status: reply.status, records, cursor: reply.cursor };
      }),

      read: method('dwn.records.read', async ({ message }, route) => {
        const { did, reply, data } = await askGate({
          ...route,
          messageType: 'RecordsRead',
          messageParams: message,
        });
        const { recordsWrite, initialWrite } = reply.entry ?? {};
        const source = { ...sourceOf(did, route, message.protocolRole), undecrypted: reply.undecrypted };
        const record = recordsWrite && new WalletRecord(source, { ...recordsWrite, initialWrite }, data);
        return { status: reply.status, record };
      }),

      delete: method('dwn.records.delete', async ({ message }, route) => {
        const { reply } = await askGate({ ...route, messageType: 'RecordsDelete', messageParams: message });
        return { status: reply.status };
      }),

      subscribe: method('dwn.records.subscribe', async ({ message, follow, subscriptionHandler }, route) => {
        const onEvent: GateRequest['onEvent'] = (event, did) => {
          const entry = { ...event.message, initialWrite: event.initialWrite };
          subscriptionHandler(new WalletRecord(sourceOf(did, route, message?.protocolRole, follow), entry));
        };
        const { reply } = await askGate({
          ...route,
          follow,
          messageType: 'RecordsSubscribe',
          messageParams: message,
          onEvent: typeof subscriptionHandler === 'function' ? onEvent : undefined,
        });
        return { status: reply.status, subscription: reply.subscription };
      }),
    },

    protocols: {
      configure: method('dwn.protocols.configure', async (request, route) => {
        const messageParams = request.message;
        const { did, reply, message } = await askGate({
          ...route,
          messageType: 'ProtocolsConfigure',
          messageParams,
        });
        return {
          status: reply.status,
          ...(succeeded(reply.status) && { protocol: protocolOf(did, message) }),
        };
      }),

      query: method('dwn.protocols.query', async ({ message }, route) => {
        const { did, reply } = await askGate({
          ...route,
          messageType: 'ProtocolsQuery',
          messageParams: message,
        });
        return {
          status: reply.status,
          protocols: (reply.entries ?? []).map((entry) => protocolOf(did, entry)),
        };
      }),
    },
  };
}
