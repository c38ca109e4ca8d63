// One WebSocket: its requests and its subscriptions. A client that stops reading cannot make it grow.
import type { Logger } from 'pino';
import type { WebSocket } from 'ws';
import {
  type ExtensionMethod,
  methodsOn,
  paramsOf,
  type Rpc,
  RpcError,
  type RpcMethods,
  type RpcRequest,
  refuseSubscribe,
} from '../dwn/json-rpc.ts';
import type { Answer, Processor } from '../dwn/processor.ts';
import { Refused } from '../refused.ts';

/** Past this many requests whose answers are not yet sent, the socket is not read. */
const OPEN_REQUESTS = 8;
/** Past this much unsent, the socket is dropped. Its client catches up from its cursor. */
const EVENT_BACKLOG = 2 * 2 ** 20;

interface Parts {
  rpc: Rpc;
  process: Processor;
  log: Logger;
  client: string;
  methods: Map<string, ExtensionMethod>;
  mostSubscriptions: number;
}

function socketMethods(socket: WebSocket, { process, methods, mostSubscriptions: limit }: Parts): RpcMethods {
  const subscriptions = new Map<unknown, { close?(): unknown }>();
  let backlog = 0;
  socket.on('close', () => {
    for (const { close } of subscriptions.values()) close?.();
    subscriptions.clear();
  });

  function notify(id: unknown, result: object): void {
    if (backlog > EVENT_BACKLOG) {
      socket.terminate();
      return;
    }
    const text = JSON.stringify({ jsonrpc: '2.0', id, result });
    const { length } = text;
    backlog += length;
    socket.send(text, () => {
      backlog -= length;
    });
  }

  async function processMessage(request: RpcRequest): Promise<Answer> {
    const { target, message } = paramsOf(request);
    if (message.descriptor.method === 'Write') {
      throw new RpcError('invalidParams', 'RecordsWrite is not supported via ws');
    }
    refuseSubscribe(message);
    return process(target, message);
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

  async function hold(id: string | number, open: (onGap: () => void) => Promise<Answer>): Promise<Answer> {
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

  return new Map([
    ...methodsOn(methods, { socket: { notify, subscribe: hold } }),
    ['dwn.processMessage', processMessage],
    ['rpc.subscribe.dwn.processMessage', subscribe],
    ['rpc.subscribe.close', unsubscribe],
  ]);
}

export function serveSocket(socket: WebSocket, parts: Parts): void {
  const methods = socketMethods(socket, parts);
  const waiting: string[] = [];
  let open = 0;

  async function answerWaiting(): Promise<void> {
    open++;
    while (waiting.length > 0 && socket.readyState === socket.OPEN) {
      const { response } = await parts.rpc(waiting.shift(), parts.client, methods);
      await new Promise((sent) => socket.send(JSON.stringify(response), sent));
    }
    open--;
    socket.resume();
  }

  function fail(error: unknown): void {
    parts.log.debug({ error }, 'A socket failed');
    socket.terminate();
  }

  socket.on('message', (data) => {
    waiting.push(data.toString());
    if (open < OPEN_REQUESTS) answerWaiting().catch(fail);
    else socket.pause();
  });
  // Each ping queues a pong.
  socket.on('ping', () => open === 0 && socket.bufferedAmount > 2 * EVENT_BACKLOG && socket.terminate());
  // The library has begun to close the socket, with a code that names the cause.
  socket.on('error', (error) => parts.log.debug({ error }, 'A socket sent a bad frame'));
}
