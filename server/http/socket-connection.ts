// One WebSocket: its requests and its subscriptions. A client that stops reading cannot make it grow.
import { Readable } from 'node:stream';
import type { Logger } from 'pino';
import type { WebSocket } from 'ws';
import { createKeyedLock } from '../../lib/base/locks.ts';
import { LARGEST_BODY } from '../../lib/protocols/dwn/extensions.ts';
import { unpackParts } from '../../lib/protocols/dwn/wire/parts.ts';
import {
  type ExtensionMethod,
  methodsOn,
  paramsOf,
  type Rpc,
  RpcError,
  type RpcMethods,
  type RpcRequest,
  refuseSubscribe,
  type SocketTransport,
} from '../dwn/json-rpc.ts';
import type { Answer, Body, Processor } from '../dwn/types.ts';
import { Refused } from '../refused.ts';

/** Past this many requests whose answers are not yet sent, the socket is not read. */
const OPEN_REQUESTS = 8;
/** Past this much unsent, the socket is dropped. Its client catches up from its cursor. */
const EVENT_BACKLOG = 2 * 2 ** 20;

const LARGEST_TEXT = 262_144;
export const LARGEST_FRAME = LARGEST_BODY + 16_384;

interface Parts {
  rpc: Rpc;
  process: Processor;
  log: Logger;
  client: string;
  methods: Map<string, ExtensionMethod>;
  mostSubscriptions: number;
}

/** Gives the methods for one request, whose body is the data of a binary message. */
function socketMethods(
  socket: WebSocket,
  { process, methods, mostSubscriptions: limit }: Parts,
): (body?: Body) => RpcMethods {
  const subscriptions = new Map<unknown, { close?(): unknown }>();
  let backlog = 0;
  socket.on('close', () => {
    for (const { close } of subscriptions.values()) close?.();
    subscriptions.clear();
  });

  async function notify(id: unknown, result: object): Promise<void> {
    if (backlog > EVENT_BACKLOG) {
      socket.terminate();
      return;
    }
    const text = JSON.stringify({ jsonrpc: '2.0', id, result });
    const { length } = text;
    backlog += length;
    await new Promise((sent) => socket.send(text, sent));
    backlog -= length;
  }

  async function processMessage(request: RpcRequest, body?: Body): Promise<Answer> {
    const { target, message } = paramsOf(request);
    if (message.descriptor.method === 'Write' && !body) {
      throw new RpcError('invalidParams', 'RecordsWrite is not supported via ws');
    }
    refuseSubscribe(message);
    return process(target, message, { body });
  }

  async function subscribe(request: RpcRequest): Promise<Answer> {
    const { target, message } = paramsOf(request);
    const id = request.subscription?.id;
    const hasId = typeof id === 'string' || typeof id === 'number';
    if (!hasId || message.descriptor.method !== 'Subscribe') return processMessage(request);
    return hold(id, (onGap) =>
      process(target, message, { subscriber: { onEvent: (event) => notify(id, { event }), onGap } }),
    );
  }

  async function hold(id: unknown, open: (onGap: () => void) => Promise<Answer>): Promise<Answer> {
    if (typeof id !== 'string' && typeof id !== 'number')
      throw new RpcError('invalidParams', 'subscription.id must be a string or a number.');
    if (subscriptions.has(id)) {
      throw new RpcError('invalidParams', `the subscribe id: ${id} is in use by an active subscription`);
    }
    if (subscriptions.size >= limit) {
      throw new Refused(
        { reason: 'tooManySubscriptions', limit },
        `A socket may hold ${limit} subscriptions.`,
      );
    }
    // Its place is taken at once, since other requests run meanwhile.
    const held: { close?(): unknown } = {};
    subscriptions.set(id, held);
    try {
      const answer = await open(() => socket.close(1012, 'Events may have been missed.'));
      held.close = answer.reply.subscription?.close;
      return answer;
    } finally {
      if (subscriptions.get(id) !== held || socket.readyState === socket.CLOSED) held.close?.();
      else if (!held.close) subscriptions.delete(id);
    }
  }

  async function unsubscribe({ subscription }: RpcRequest): Promise<Answer> {
    if (!subscription) throw new RpcError('invalidRequest', 'subscribe options do not exist');
    const held = subscriptions.get(subscription.id);
    if (!held) throw new RpcError('invalidParams', `subscription ${subscription.id} does not exist.`);
    subscriptions.delete(subscription.id);
    held.close?.();
    // The published server's shape, though it is not that of a DWN reply.
    return { reply: { status: 200, detail: 'Accepted' } as unknown as Answer['reply'] };
  }

  const lock = createKeyedLock();
  const transport: SocketTransport = {
    notify,
    subscribe: hold,
    inOrder: (work) => lock('', work),
    pushed: new Set(),
  };
  return (body) =>
    new Map([
      ...methodsOn(methods, { socket: transport, body }),
      ['dwn.processMessage', (request) => processMessage(request, body)],
      ['rpc.subscribe.dwn.processMessage', subscribe],
      ['rpc.subscribe.close', unsubscribe],
    ]);
}

interface Frame {
  request?: string | RpcRequest;
  body?: Body;
}

/** A malformed one has no request, and is answered as such. */
function binaryFrame(bytes: Uint8Array): Frame {
  const { head, data } = unpackParts(bytes, 1)?.[0] ?? {};
  if (!head) return {};
  return { request: Object(head), body: data && { length: data.length, read: () => Readable.from([data]) } };
}

export function serveSocket(socket: WebSocket, parts: Parts): void {
  const methods = socketMethods(socket, parts);
  const waiting: Frame[] = [];
  let open = 0;

  async function answerWaiting(): Promise<void> {
    open++;
    while (waiting.length > 0 && socket.readyState === socket.OPEN) {
      const { request, body } = waiting.shift() as Frame;
      const { response } = await parts.rpc(request, parts.client, methods(body));
      await new Promise((sent) => socket.send(JSON.stringify(response), sent));
    }
    open--;
    socket.resume();
  }

  function fail(error: unknown): void {
    parts.log.debug({ error }, 'A socket failed');
    socket.terminate();
  }

  socket.on('message', (data: Buffer, isBinary) => {
    // The published server also reads JSON from a binary message. A part never starts with a brace.
    const isPart = isBinary && data[0] === 0;
    if (!isPart && data.length > LARGEST_TEXT) return socket.close(1009);
    waiting.push(isPart ? binaryFrame(data) : { request: data.toString() });
    if (open < OPEN_REQUESTS) answerWaiting().catch(fail);
    else socket.pause();
  });
  // Each ping queues a pong.
  socket.on('ping', () => open === 0 && socket.bufferedAmount > 2 * EVENT_BACKLOG && socket.terminate());
  // The library has begun to close the socket, with a code that names the cause.
  socket.on('error', (error) => parts.log.debug({ error }, 'A socket sent a bad frame'));
}
