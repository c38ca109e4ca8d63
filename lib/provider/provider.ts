import { createAgent } from './agent.ts';
import { type Channel, createChannel } from './channel.ts';
import type { Ask, SiteEventDetail, SiteEventType, SiteMethodName, SiteResult } from './contract.ts';
import type { AskWallet } from './digital-credentials/wire.ts';
import { createDwn } from './dwn.ts';
import { hide } from './hide.ts';
import { MOVE_IN } from './moving-in.ts';
import type { ConnectOptions, Web5Error, Web5Provider } from './types.ts';
import type { PageMessage } from './wire.ts';

type Connected = SiteResult<'connect'>;

export interface ProviderParts {
  provider: Web5Provider;
  receive: Channel['receive'];
  askForCredential(asked: AskWallet): Promise<object | null>;
  /** Fires `disconnect` if the connection ended while the page could hear nothing. */
  recheckConnection(): Promise<void>;
}

export function createProvider(send: (message: PageMessage) => void): ProviderParts {
  const events = new EventTarget();
  // The page stays with the identity that it connected to, whatever another tab picks later.
  let connectedDid: string | undefined;

  function emit<Type extends SiteEventType>(type: Type, detail: SiteEventDetail<Type>): void {
    if (type === 'disconnect') connectedDid = undefined;
    events.dispatchEvent(new CustomEvent(type, { detail }));
  }

  const channel = createChannel(send, emit);

  const ask = (async (method: SiteMethodName, input: unknown = {}) =>
    (await channel.call(method, input)).result) as Ask;

  async function connect(options?: ConnectOptions): Promise<Connected> {
    let connected: Connected;
    try {
      connected = await ask('connect', options);
    } catch (error) {
      const { code, message } = error as Web5Error;
      emit(code === 'rejected' ? 'close' : 'error', { code, message });
      throw error;
    }
    connectedDid = connected?.did;
    if (connected) emit('connection', { did: connected.did });
    return connected;
  }

  const members: Omit<Web5Provider, keyof EventTarget> = {
    connect: connect as Web5Provider['connect'],
    disconnect: () => ask('disconnect'),
    permissions: { list: () => ask('permissions.list') },
    dwn: createDwn(channel, () => connectedDid),
    agent: createAgent(channel),
    did: {
      resolve: (did) => ask('did.resolve', { did }),
      create: (method) => ask('did.create', { method }),
      sign: (request) => ask('did.sign', request),
    },
    vc: {
      store: (vcJwt) => ask('vc.store', { vcJwt }),
      present: (request) => ask('vc.present', request),
    },
    tbdex: { pay: (request) => ask('tbdex.pay', request) },
  };

  // The browser's own methods refuse a Proxy as `this`.
  for (const name of ['addEventListener', 'removeEventListener', 'dispatchEvent'] as const) {
    hide(events, name, events[name].bind(events));
  }

  const moveIn = async (step: 'start' | 'add', input: never, data?: Blob): Promise<unknown> =>
    (await channel.call(`moveIn.${step}`, input, { data })).result;

  return {
    provider: Object.assign(events, members, { [MOVE_IN]: moveIn }) as Web5Provider,
    receive: channel.receive,
    askForCredential: async ({ request, signal }) =>
      (await channel.call('digitalCredentials.get', request, { signal })).result,
    async recheckConnection() {
      const did = connectedDid;
      if (!did) return;
      // A wallet that does not answer has not said that the connection ended.
      const connected = await ask('connect', { silent: true }).catch(() => undefined);
      if (connected === null && connectedDid === did) emit('disconnect', { did });
    },
  };
}
