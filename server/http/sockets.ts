import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { type WebSocket, WebSocketServer } from 'ws';
import { SECOND } from '../../lib/base/time.ts';
import { clientOf, type RateLimit } from '../access/rate-limit.ts';
import type { Rpc } from '../dwn/json-rpc.ts';
import type { Processor } from '../dwn/types.ts';
import type { Metrics } from '../metrics.ts';
import type { ServerContext } from '../module.ts';
import { Refused } from '../refused.ts';
import { LARGEST_FRAME, serveSocket } from './socket-connection.ts';

const HEARTBEAT = 30 * SECOND;

function refuseUpgrade(stream: Duplex, { status }: Refused): void {
  const body = JSON.stringify({ status });
  const head = `HTTP/1.1 ${status.code} Refused\r\nconnection: close\r\ncontent-type: application/json`;
  stream.on('error', () => stream.destroy());
  stream.end(`${head}\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`, () => stream.destroy());
}

/** Takes WebSockets up to the limit, and drops those that stop answering. */
export function createSockets(
  { settings, log, methods }: ServerContext,
  parts: { rpc: Rpc; process: Processor; metrics: Metrics; rateLimit: RateLimit },
) {
  const { limits, proxies } = settings;
  const server = new WebSocketServer({ noServer: true, maxPayload: LARGEST_FRAME });
  const silent = new WeakSet<WebSocket>();
  const heartbeat = setInterval(() => {
    for (const socket of server.clients) {
      if (silent.has(socket)) socket.terminate();
      else socket.ping();
      silent.add(socket);
    }
  }, HEARTBEAT).unref();

  function admit(client: string): void {
    parts.rateLimit(client);
    if (server.clients.size < limits.sockets) return;
    throw new Refused({ reason: 'tooManySockets', limit: limits.sockets }, 'This server has no socket free.');
  }

  return {
    upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
      const client = clientOf(request, proxies);
      try {
        admit(client);
      } catch (error) {
        parts.metrics.refusals.inc({ reason: (error as Refused).status.refusal.reason });
        refuseUpgrade(stream, error as Refused);
        return;
      }
      server.handleUpgrade(request, stream, head, (socket) => {
        parts.metrics.sockets.inc();
        socket.on('close', () => parts.metrics.sockets.dec());
        // A pong may wait behind a long upload.
        for (const sign of ['pong', 'message']) socket.on(sign, () => silent.delete(socket));
        serveSocket(socket, {
          ...parts,
          log,
          client,
          methods,
          mostSubscriptions: limits.subscriptionsPerSocket,
        });
      });
    },

    close(): void {
      clearInterval(heartbeat);
      server.close();
      for (const socket of server.clients) socket.close(1001, 'The server is stopping.');
    },
  };
}
