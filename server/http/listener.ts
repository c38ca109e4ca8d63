import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { MINUTE, SECOND, sleep } from '../../lib/base/time.ts';
import { clientOf, type RateLimit } from '../access/rate-limit.ts';
import { createRpc } from '../dwn/json-rpc.ts';
import type { Processor } from '../dwn/types.ts';
import type { Metrics } from '../metrics.ts';
import type { ServerContext } from '../module.ts';
import { answerRpc } from './rpc-route.ts';
import { createSockets } from './sockets.ts';

const DRAIN_TIME = 3 * SECOND;
const HTTP_CONNECTIONS = 10_000;

/** Listens, and gives the address and the way to stop. */
export async function listen(
  context: ServerContext,
  parts: { process: Processor; metrics: Metrics; rateLimit: RateLimit },
): Promise<{ url: string; close(): Promise<void> }> {
  const { settings, log } = context;
  const { process, metrics, rateLimit } = parts;
  const rpc = createRpc(log, metrics, rateLimit);
  const routes = getRequestListener(context.app.fetch, { overrideGlobalObjects: false });
  const unanswered = new Set<ServerResponse>();

  async function answerMessage(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const start = performance.now();
    try {
      await answerRpc(request, response, {
        rpc,
        process,
        methods: context.methods,
        client: clientOf(request, settings.proxies),
      });
    } catch (error) {
      const hasLeft = (error as NodeJS.ErrnoException).code === 'ERR_STREAM_PREMATURE_CLOSE';
      log[hasLeft ? 'debug' : 'error']({ error }, 'An answer broke off');
      response.destroy();
    }
    const labels = { route: 'post_jsonrpc', code: response.statusCode };
    const milliseconds = performance.now() - start;
    metrics.responses.observe(labels, milliseconds);
    log.debug({ ...labels, milliseconds }, 'Answered');
  }

  function answer(request: IncomingMessage, response: ServerResponse): void {
    unanswered.add(response);
    response.once('close', () => {
      unanswered.delete(response);
      if (!server.listening) server.closeIdleConnections();
    });
    if (request.method === 'POST' && /^\/+(\?|$)/.test(request.url ?? '')) {
      void answerMessage(request, response);
      return;
    }
    if (request.headers.expect) response.writeContinue();
    void routes(request, response);
  }

  // A large upload may take hours, so it is silence that ends a request. Idle connections outlast a proxy's.
  const server = createServer(
    { requestTimeout: 0, headersTimeout: MINUTE, keepAliveTimeout: 75 * SECOND },
    answer,
  );
  server.on('checkContinue', answer).setTimeout(2 * MINUTE);
  server.maxConnections = settings.limits.sockets + HTTP_CONNECTIONS;
  const sockets = createSockets(context, { ...parts, rpc });
  if (settings.hasSockets) server.on('upgrade', sockets.upgrade);
  await once(server.listen({ port: settings.port, host: settings.host, backlog: 4096 }), 'listening');
  server.on('error', (error) => log.error({ error }, 'A connection was not accepted'));

  const host = settings.host.includes(':') ? `[${settings.host}]` : settings.host;
  return {
    url: `http://${host}:${(server.address() as AddressInfo).port}`,
    /** Requests under way get a little time to end. One that is cut off was stored whole or not at all. */
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const response of unanswered) response.shouldKeepAlive = false;
      sockets.close();
      await Promise.race([closed, sleep(DRAIN_TIME)]);
      server.closeAllConnections();
    },
  };
}
