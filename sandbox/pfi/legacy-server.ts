// The published @tbdex/http-server, with our handler behind its callbacks.
import type { RequestListener } from 'node:http';
import { CallbackError, type ExchangesApi, TbdexHttpServer } from '@tbdex/http-server';
import { Balance, Exchange, Offering } from '@tbdex/protocol';
import { findMessage, type Thread } from '../../lib/protocols/tbdex/model.ts';
import { type ExchangeHandler, Refusal } from './exchange-handler.ts';

/** The library's own class could neither hold a second order nor let one in. The handler judges instead. */
function lenientExchange(messages: Thread): Exchange {
  const view = { messages, rfq: messages[0], quote: findMessage(messages, 'quote'), isValidNext: () => true };
  return Object.setPrototypeOf(view, Exchange.prototype);
}

export function legacyServer(handler: ExchangeHandler): RequestListener {
  const offerings = handler.offerings.map(
    ({ metadata, data, signature }) =>
      new Offering(metadata as Offering['metadata'], data as Offering['data'], signature),
  );

  async function getExchange({ id }: { id: string }): Promise<Exchange | undefined> {
    const messages = await handler.exchange(id);
    return messages && lenientExchange(messages);
  }

  // The server calls no other member of this interface.
  const exchangesApi: Partial<ExchangesApi> = {
    getExchange,
    getRfq: async ({ exchangeId }) => (await getExchange({ id: exchangeId }))?.rfq,
    getExchanges: async (options) =>
      (await handler.exchangesOf(options?.filter.from ?? '')).map(lenientExchange),
  };

  const server = new TbdexHttpServer({
    pfiDid: handler.did,
    exchangesApi: exchangesApi as ExchangesApi,
    offeringsApi: {
      getOfferings: async () => offerings,
      getOffering: async ({ id }) => offerings.find((offering) => offering.id === id),
    },
    balancesApi: {
      getBalances: async (options) =>
        (await handler.balancesOf(options?.requesterDid ?? '')).map(
          ({ metadata, data, signature }) =>
            new Balance(metadata as Balance['metadata'], data as Balance['data'], signature),
        ),
    },
  });

  async function receive(_context: unknown, message: object, options?: { replyTo?: string }): Promise<void> {
    await handler.receive(JSON.parse(JSON.stringify(message)), options?.replyTo).catch((error: unknown) => {
      throw error instanceof Refusal ? new CallbackError(error.status, [{ detail: error.message }]) : error;
    });
  }
  server.onCreateExchange(receive);
  server.onSubmitOrder(receive);
  server.onSubmitClose(receive);

  // Its `listen` adds the routes, and would then open a port on every interface.
  server.api.listen = () => undefined;
  server.listen(0);
  return server.api;
}
