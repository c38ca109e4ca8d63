// The final tbDEX HTTP API. No server was published for it, so @tbdex/protocol 2.2.1 does the checking.

import type { IncomingMessage, RequestListener } from 'node:http';
import { json } from 'node:stream/consumers';
import { TbdexHttpClient } from '@tbdex/http-server';
import { decodeJwt } from 'jose';
import { Offering, Parser, Rfq } from 'tbdex-protocol-final';
import { messageOf } from '../../lib/base/errors.ts';
import { type ExchangeHandler, Refusal } from './exchange-handler.ts';
import type { PfiScript } from './script.ts';

// Fewer than clients ask for and than there are offerings, so that they have to follow pages.
const LARGEST_PAGE = 3;

function pageOf<Item>(items: Item[], query: URLSearchParams): Item[] {
  const offset = Number(query.get('page[offset]') ?? 0);
  return items.slice(offset, offset + Math.min(LARGEST_PAGE, Number(query.get('page[limit]') ?? 10)));
}

export function finalServer(handler: ExchangeHandler, script: () => PfiScript): RequestListener {
  const usedTokenIds = new Set<unknown>();

  async function requester({ headers }: IncomingMessage): Promise<string> {
    const requestToken = headers.authorization?.replace(/^Bearer /, '') ?? '';
    const did = await TbdexHttpClient.verifyRequestToken({ requestToken, pfiDid: handler.did }).catch(
      (error) => {
        throw new Refusal(401, messageOf(error));
      },
    );
    const { jti } = decodeJwt(requestToken);
    if (usedTokenIds.has(jti)) throw new Refusal(401, 'This token was used before.');
    usedTokenIds.add(jti);
    return did;
  }

  async function submit(request: IncomingMessage, exchangeId?: string): Promise<void> {
    const { message, replyTo } = (await json(request)) as { message: never; replyTo?: string };
    if (exchangeId === undefined) {
      const rfq = await Rfq.parse(message, { requireAllPrivateData: true });
      const offering = handler.offerings.find(({ metadata }) => metadata.id === rfq.data.offeringId);
      if (!offering) throw new Refusal(400, 'There is no such offering.');
      await rfq.verifyOfferingRequirements(await Offering.parse(JSON.stringify(offering)));
    } else {
      const parsed = await Parser.parseMessage(message);
      const backingOut = script().httpServer2 ? 'close' : 'cancel';
      if (parsed.exchangeId !== exchangeId || !['order', backingOut].includes(parsed.kind)) {
        throw new Refusal(400, `Send an order or a ${backingOut} of this exchange.`);
      }
    }
    await handler.receive(message, replyTo);
  }

  async function read(request: IncomingMessage, { pathname, searchParams }: URL): Promise<unknown[]> {
    if (pathname === '/offerings') return pageOf(handler.offerings, searchParams);
    const customer = await requester(request);
    if (pathname === '/balances') return pageOf(await handler.balancesOf(customer), searchParams);
    const exchanges = await handler.exchangesOf(customer);
    const ids = exchanges.map(([rfq]) => rfq.metadata.id);
    if (pathname === '/exchanges') return script().httpServer2 ? exchanges : pageOf(ids, searchParams);
    const messages = exchanges[ids.findIndex((id) => pathname === `/exchanges/${id}`)];
    if (!messages) throw new Refusal(404, 'There is no such exchange.');
    return messages;
  }

  async function answer(request: IncomingMessage): Promise<[status: number, body?: object]> {
    const url = new URL(request.url ?? '/', 'http://localhost');
    const exchangeId = /^\/exchanges\/(\w+)$/.exec(url.pathname)?.[1];
    if (request.method === 'OPTIONS') return [204];
    if (request.method === 'GET') return [200, { data: await read(request, url) }];
    if (request.method === 'POST' && url.pathname === '/exchanges') await submit(request);
    else if (request.method === 'PUT' && exchangeId) await submit(request, exchangeId);
    else throw new Refusal(404, 'There is no such route.');
    return [202];
  }

  return async (request, response) => {
    const [status, body] = await answer(request).catch(
      (error: unknown) =>
        [
          error instanceof Refusal ? error.status : 400,
          script().httpServer2 ? { errors: [{ detail: messageOf(error) }] } : { message: messageOf(error) },
        ] as const,
    );
    response.writeHead(status, {
      'content-type': 'application/json',
      'access-control-allow-origin': '*',
      'access-control-allow-methods': 'GET, POST, PUT',
      'access-control-allow-headers': 'authorization, content-type',
    });
    response.end(body && JSON.stringify(body));
  };
}
