import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import type { AddressGuard } from '../../../base/addresses.ts';
import { hasCode, WalletError } from '../../../base/errors.ts';
import { request } from '../../../base/http.ts';
import { isWrite } from '../messages.ts';
import type { Reply } from '../types.ts';
import { headerTooLarge, post } from './http-transport.ts';
import { encodeRequest, processMessage, type RpcRequest, replyOf, subscribeTo } from './json-rpc.ts';
import { closeSubscription, ignoreLostSocket, type Listener, openSocket, type Socket } from './socket.ts';
import { createThrottle } from './throttle.ts';
import { WIRE_TIMINGS } from './timings.ts';
import type { DwnClient, RemoteSubscription } from './types.ts';

// Node takes 16 KB of headers in all, and the browser adds its own.
const HEADER_LIMIT = 15_000;

export interface SocketDwnClient extends DwnClient {
  /** Any message but a write. The reply never has data. */
  sendOverSocket(
    server: string,
    target: string,
    message: GenericMessage,
    guard?: AddressGuard,
  ): Promise<Reply>;
  /** A method of an extension. Over HTTP the request must fit a header, and `data` is the body. */
  call(
    server: string,
    request: RpcRequest,
    options?: { overSocket?: boolean; data?: Uint8Array; signal?: AbortSignal },
  ): Promise<Reply & Record<string, unknown>>;
  /** Like `subscribe`, by any method. */
  listen(
    server: string,
    request: RpcRequest,
    listener: Listener & { guard?: AddressGuard },
  ): Promise<RemoteSubscription & { reply: Record<string, unknown> }>;
  /** Whether a socket to the server is open anyway. */
  isConnected(server: string): boolean;
  /** Whether the server's rate limit has just held requests back. */
  isSlowedBy(server: string): boolean;
}

/** `stopped` ends every socket and request. */
export function createDwnClient(stopped: AbortSignal, timings = WIRE_TIMINGS): SocketDwnClient {
  const sockets = new Map<string, Socket>();
  const throttle = createThrottle();
  stopped.addEventListener('abort', () => {
    for (const socket of sockets.values()) socket.stop();
  });

  function socketTo(server: string, guard?: AddressGuard): Socket {
    const url = URL.parse(server);
    if (!url || !/^https?:$/.test(url.protocol)) {
      throw new WalletError('invalidRequest', `${server.slice(0, 100)} is not a web address.`);
    }
    guard?.(url);
    if (stopped.aborted) throw new WalletError('unavailable', `${url.host} is no longer connected.`);
    const socket = sockets.get(url.href) ?? openSocket(url.href, timings, () => sockets.delete(url.href));
    sockets.set(url.href, socket);
    return socket;
  }

  const sendOverSocket: SocketDwnClient['sendOverSocket'] = (server, target, message, guard) =>
    throttle.run(server, stopped, async () => ({
      ...replyOf(server, await socketTo(server, guard).call(processMessage(target, message))),
      data: undefined,
    }));

  const isReachable = (server: string, guard?: AddressGuard): Promise<boolean> =>
    request(server, { method: 'HEAD', guard, timeout: timings.request, signal: stopped }).then(
      (response) => response.ok,
      (error: unknown) => (hasCode(error, 'unavailable') ? false : Promise.reject(error)),
    );

  const listen: SocketDwnClient['listen'] = async (server, call, { guard, onEnd, ...listener }) => {
    const socket = socketTo(server, guard);
    const id = crypto.randomUUID();
    let open = false;
    // Events may come before the reply does.
    socket.listen(id, { ...listener, onEnd: () => open && onEnd() });
    try {
      const reply = replyOf(server, await socket.call({ ...call, subscription: { id } }));
      open = reply.status.code === 200;
      const close = (): void => {
        if (open) socket.call(closeSubscription(id)).catch(ignoreLostSocket);
        open = false;
        socket.unlisten(id);
      };
      return { status: reply.status, reply, close };
    } finally {
      if (!open) socket.unlisten(id);
    }
  };

  return {
    sendOverSocket,
    listen,
    isConnected: (server) => sockets.get(URL.parse(server)?.href ?? '')?.isOpen() ?? false,
    isSlowedBy: throttle.isSlowed,

    call(server, call, { overSocket, data, signal: cancelled } = {}) {
      const signal = cancelled ? AbortSignal.any([cancelled, stopped]) : stopped;
      return throttle.run(server, signal, async () =>
        overSocket
          ? { ...replyOf(server, await socketTo(server).call(call, data)), data: undefined }
          : { ...(await post(server, encodeRequest(crypto.randomUUID(), call), { data, signal }, timings)) },
      );
    },

    async send(server, target, { message, data }, { guard, signal: cancelled } = {}) {
      const signal = cancelled ? AbortSignal.any([cancelled, stopped]) : stopped;
      const header = encodeRequest(crypto.randomUUID(), processMessage(target, message));
      const overHttp = (): Promise<Reply> =>
        throttle.run(server, signal, () => post(server, header, { data, guard, signal }, timings));
      if (header.length <= HEADER_LIMIT) return overHttp();
      if (!isWrite(message)) {
        return sendOverSocket(server, target, message, guard).catch((error: unknown) =>
          hasCode(error, 'unavailable') ? overHttp() : Promise.reject(error),
        );
      }
      // A write cannot take the socket. A server that balks at the header may hang up without a word.
      return overHttp().catch(async (error: unknown) => {
        const hungUp = error instanceof WalletError && error.cause;
        throw hungUp && !signal.aborted && (await isReachable(server, guard))
          ? headerTooLarge(server)
          : error;
      });
    },

    subscribe: (server, target, message, listener) => listen(server, subscribeTo(target, message), listener),
  };
}
