// The published server's JSON-RPC, the same over HTTP and over a socket.
import { randomUUID } from 'node:crypto';
import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import type { Logger } from 'pino';
import { refusalOf } from '../../lib/protocols/dwn/refusals.ts';
import { isTenantName } from '../access/gate.ts';
import type { RateLimit } from '../access/rate-limit.ts';
import type { Metrics } from '../metrics.ts';
import { Refused } from '../refused.ts';
import type { Answer, Body } from './types.ts';

export const RPC_CODES = {
  invalidRequest: -32600,
  methodNotFound: -32601,
  invalidParams: -32602,
  internal: -32603,
  badRequest: -50400,
};

export const SERVER_FAILED = 'The server failed. Its operator can see why in its log.';

export class RpcError extends Error {
  readonly code: number;

  constructor(kind: keyof typeof RPC_CODES, message: string) {
    super(message);
    this.code = RPC_CODES[kind];
  }
}

export interface RpcRequest {
  id?: unknown;
  method?: unknown;
  params?: { target?: unknown; message?: GenericMessage; [name: string]: unknown } | null;
  subscription?: { id?: unknown } | null;
}

export interface RpcResponse {
  jsonrpc: '2.0';
  id: unknown;
  result?: { reply: Answer['reply'] };
  error?: { code: number; message: string };
}

export type RpcMethods = Map<string, (request: RpcRequest) => Promise<Answer>>;

/** What a request's transport offers to its method. */
export interface Transport {
  body?: Body;
  /** Only on a socket. */
  socket?: SocketTransport;
}

export interface SocketTransport {
  /** Sends `{ id, result }` unasked, and resolves once that has left. A client that stops reading is dropped. */
  notify(id: unknown, result: object): Promise<void>;
  /** Takes one of the socket's subscriptions. `open` gives the way to end it as `reply.subscription.close`. */
  subscribe(id: unknown, open: (onGap: () => void) => Promise<Answer>): Promise<Answer>;
  /** Requests run side by side. One that calls this before its first wait gets its turn in the order of arrival. */
  inOrder<Result>(work: () => Promise<Result>): Promise<Result>;
  /** The signatures of the messages that came over this socket, and need not be announced to it. */
  pushed: Set<string | undefined>;
}

export function socketIn({ socket }: Transport): SocketTransport {
  if (!socket) throw new RpcError('invalidRequest', 'This method needs a WebSocket.');
  return socket;
}

/** Its reply has a `status`, and any other members. */
export type ExtensionMethod = (
  request: RpcRequest,
  transport: Transport,
) => Promise<Answer & { reply: Answer['reply'] & Record<string, unknown> }>;

export const methodsOn = (methods: Map<string, ExtensionMethod>, transport: Transport): RpcMethods =>
  new Map([...methods].map(([name, method]) => [name, (request) => method(request, transport)]));

function parse(text: string | undefined): RpcRequest {
  if (!text) throw new RpcError('badRequest', 'request payload required.');
  try {
    return Object(JSON.parse(text));
  } catch {
    throw new RpcError('badRequest', 'The request is not JSON.');
  }
}

export function paramsOf({ params }: RpcRequest): { target: string; message: GenericMessage } {
  const { target, message } = params ?? {};
  if (!isTenantName(target)) throw new RpcError('invalidParams', 'params.target must be a DID.');
  if (typeof message?.descriptor !== 'object' || message.descriptor === null) {
    throw new RpcError('invalidParams', 'params.message must be a DWN message, with a descriptor.');
  }
  return { target, message };
}

export function refuseSubscribe({ descriptor }: GenericMessage): void {
  if (descriptor.method !== 'Subscribe') return;
  throw new RpcError('invalidRequest', 'subscribe methods must contain a subscriptionRequest context');
}

export type Rpc = ReturnType<typeof createRpc>;

/** Every request gets an answer. The cause of a failure goes to the log, and never to the client. */
export function createRpc(log: Logger, metrics: Metrics, rateLimit: RateLimit) {
  function failureOf(error: unknown): Pick<RpcResponse, 'result' | 'error'> {
    if (error instanceof Refused) return { result: { reply: { status: error.status } } };
    if (error instanceof RpcError) return { error: { code: error.code, message: error.message } };
    log.error({ error }, 'A request failed');
    return { error: { code: RPC_CODES.internal, message: SERVER_FAILED } };
  }

  function count(method: string, { result }: Pick<RpcResponse, 'result'>): void {
    const status = result?.reply.status;
    metrics.requests.inc(status ? { method, status: status.code ?? 0 } : { method, error: 1 });
    const refusal = status && status.code >= 400 && refusalOf(status);
    if (refusal) metrics.refusals.inc({ reason: refusal.reason });
  }

  return async (
    given: string | RpcRequest | undefined,
    client: string,
    methods: RpcMethods,
  ): Promise<{ response: RpcResponse; data?: Answer['data'] }> => {
    let request: RpcRequest = {};
    let outcome: Pick<RpcResponse, 'result' | 'error'>;
    let data: Answer['data'];
    try {
      request = typeof given === 'object' ? given : parse(given);
      rateLimit(client);
      const method = methods.get(request.method as string);
      if (!method) throw new RpcError('methodNotFound', 'There is no such method.');
      const answer = await method(request);
      if (answer.reply.status.code === 500) throw new Error(answer.reply.status.detail);
      outcome = { result: { reply: answer.reply } };
      data = answer.data;
    } catch (error) {
      outcome = failureOf(error);
    }
    count(methods.has(request.method as string) ? String(request.method) : 'unknown', outcome);
    const id = ['string', 'number'].includes(typeof request.id) ? request.id : randomUUID();
    return { response: { jsonrpc: '2.0', id, ...outcome }, data };
  };
}
