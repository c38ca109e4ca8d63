import { once } from 'node:events';
import { request as forward, type IncomingMessage, type ServerResponse } from 'node:http';
import { connect } from 'node:net';
import type { Duplex, Readable } from 'node:stream';
import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { isLoopbackHost } from '../lib/base/addresses.ts';
import { listenOnLoopback } from './http.ts';

export type Fault =
  /** The request never reaches the server. The connection is cut, or left hanging. */
  | 'drop'
  | 'stall'
  /** The server does its work, and the client never hears of it. */
  | 'dropReply'
  | 'stallReply'
  /** The proxy answers with this HTTP status. */
  | number
  /** The proxy answers in the DWN's place, with this status. */
  | { reply: { code: number; detail: string } }
  /** The request is held up for this many milliseconds, as on a slow link. */
  | { delay: number }
  /** The connection is cut after this many bytes of the body. */
  | { uploadBytes: number }
  | { downloadBytes: number };

export interface ProxiedRequest {
  isSocket: boolean;
  path: string;
  /** The DWN message of an HTTP request. */
  message?: GenericMessage;
  /** The DWN's status code, once the server has answered a request that has a message. */
  status?: number;
  fault?: Fault;
}

export interface FaultProxy {
  url: string;
  /** Every request so far. */
  requests: ProxiedRequest[];
  /** Decides the fate of each new request and socket. Without an argument, all pass. */
  setFaults(choose?: (request: ProxiedRequest) => Fault | undefined): void;
  /** Whether the server is working on an HTTP request. */
  isServerBusy(): boolean;
  /** Cuts every open connection. */
  cut(): void;
  /** The open WebSockets stay open and carry nothing more, as behind a router that has forgotten them. */
  muteSockets(): void;
  stop(): Promise<void>;
}

function parse(json: unknown) {
  try {
    return JSON.parse(String(json));
  } catch {
    return undefined;
  }
}

function cutAfter(bytes: number, stream: Readable, cut: () => void): void {
  let seen = 0;
  stream.on('data', (chunk: Buffer) => {
    seen += chunk.length;
    if (seen > bytes) cut();
  });
}

function noteStatus(entry: ProxiedRequest, reply: IncomingMessage): void {
  const note = (json: unknown): void => {
    entry.status = parse(json)?.result?.reply?.status?.code;
  };
  if (reply.headers['dwn-response']) {
    note(reply.headers['dwn-response']);
  } else {
    const chunks: Buffer[] = [];
    reply.on('data', (chunk) => chunks.push(chunk)).on('end', () => note(Buffer.concat(chunks)));
  }
}

/** Stands between a client and a DWN server on loopback, and fails in the ways that networks do. */
export async function startFaultProxy(targetUrl: string): Promise<FaultProxy> {
  const { hostname: host, port } = new URL(targetUrl);
  if (!isLoopbackHost(host)) throw new Error(`The fault proxy stays on loopback, and ${host} is not.`);
  const requests: ProxiedRequest[] = [];
  const connections = new Set<Duplex>();
  const tunnels = new Map<Duplex, Duplex>();
  let atServer = 0;
  let choose: Parameters<FaultProxy['setFaults']>[0];

  function admit(request: IncomingMessage, isSocket: boolean): ProxiedRequest {
    const message = parse(request.headers['dwn-request'])?.params?.message;
    const entry: ProxiedRequest = { isSocket, path: request.url ?? '/', message };
    entry.fault = choose?.(entry);
    requests.push(entry);
    return entry;
  }

  function relay(request: IncomingMessage, response: ServerResponse): void {
    const entry = admit(request, false);
    const { fault } = entry;
    if (typeof fault === 'object' && 'reply' in fault) {
      const { id } = parse(request.headers['dwn-request']) ?? {};
      request.resume();
      response.writeHead(200, { 'content-type': 'application/json' });
      response.end(JSON.stringify({ jsonrpc: '2.0', id, result: { reply: { status: fault.reply } } }));
    } else if (typeof fault === 'object' && 'delay' in fault) {
      setTimeout(() => request.destroyed || pass(entry, request, response), fault.delay);
    } else pass(entry, request, response);
  }

  function pass(entry: ProxiedRequest, request: IncomingMessage, response: ServerResponse): void {
    const { fault, path } = entry;
    const hangUp = (): void => void request.socket.destroy();
    if (fault === 'drop' || fault === 'stall' || typeof fault === 'number') {
      if (fault === 'drop') hangUp();
      if (typeof fault === 'number') response.writeHead(fault).end();
      return;
    }
    const { method, headers } = request;
    const upstream = forward({ host, port, path, method, headers }, (reply) => {
      reply.on('error', hangUp);
      noteStatus(entry, reply);
      if (fault === 'dropReply') reply.resume().on('end', hangUp);
      if (fault === 'dropReply' || fault === 'stallReply') return;
      reply.pipe(response.writeHead(reply.statusCode ?? 502, reply.headers));
      if (typeof fault === 'object' && 'downloadBytes' in fault) cutAfter(fault.downloadBytes, reply, hangUp);
    });
    atServer++;
    void Promise.allSettled([once(upstream, 'response')]).then(() => atServer--);
    request.pipe(upstream.on('error', hangUp));
    if (typeof fault === 'object' && 'uploadBytes' in fault) cutAfter(fault.uploadBytes, request, hangUp);
    // A request that has arrived whole is seen through, so that its status is known.
    response.on('close', () => {
      if (!request.complete || (response.headersSent && !response.writableFinished)) upstream.destroy();
    });
  }

  function tunnel(request: IncomingMessage, client: Duplex): void {
    const { fault, path } = admit(request, true);
    client.on('error', () => {});
    if (fault) {
      if (fault !== 'stall' && fault !== 'stallReply') client.destroy();
      return;
    }
    const server = connect({ host, port: Number(port), noDelay: true }).on('error', () => {});
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    server.write(`GET ${path} HTTP/1.1\r\n${headers.join('')}\r\n`);
    client.pipe(server).pipe(client);
    tunnels.set(client, server);
    server.on('close', () => client.destroy());
    client.on('close', () => {
      tunnels.delete(client);
      server.destroy();
    });
  }

  const { url, server, stop } = await listenOnLoopback(relay);
  server.on('upgrade', tunnel).on('connection', (socket) => {
    connections.add(socket);
    socket.once('close', () => connections.delete(socket));
  });

  return {
    url,
    requests,
    stop,
    isServerBusy: () => atServer > 0,
    setFaults(chooser) {
      choose = chooser;
    },
    cut() {
      for (const connection of connections) connection.destroy();
    },
    muteSockets() {
      for (const [client, upstream] of tunnels) {
        client.unpipe().resume();
        upstream.unpipe().resume();
      }
    },
  };
}
