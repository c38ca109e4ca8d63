import type { MessageEvent } from '@tbd54566975/dwn-sdk-js';
import { hasCode, WalletError } from '../../../base/errors.ts';
import { isMessage } from '../messages.ts';
import { encodeRequest, hostOf, parseJson, type RpcRequest } from './json-rpc.ts';
import type { WireTimings } from './timings.ts';

export interface Listener {
  onEvent(event: MessageEvent): void;
  onEnd(): void;
}

/** One connection, shared by all who use a server. It closes when the last of them is done. */
export interface Socket {
  call(request: RpcRequest): Promise<unknown>;
  listen(subscriptionId: string, listener: Listener): void;
  unlisten(subscriptionId: string): void;
  /** Hangs up without telling the listeners, so that none of them dials again. */
  stop(): void;
}

type Frame = { id?: string; result?: { event?: MessageEvent } } | null | undefined;

export const closeSubscription = (id: string): RpcRequest => ({
  method: 'rpc.subscribe.close',
  // Without `params` the stock server throws, and never answers.
  params: {},
  subscription: { id },
});

/** For a call whose answer nobody needs. A lost socket tells its listeners by itself. */
export function ignoreLostSocket(error: unknown): void {
  if (!hasCode(error, 'unavailable')) throw error;
}

export function openSocket(server: string, timings: WireTimings, onClosed: () => void): Socket {
  const socket = new WebSocket(server.replace(/^http/i, 'ws').replace(/#.*/, ''));
  const calls = new Map<string, { resolve(response: unknown): void; reject(error: Error): void }>();
  const listeners = new Map<string, Listener>();
  const unsent: string[] = [];
  let closed = false;

  const connecting = setTimeout(() => close('did not answer in time'), timings.connect);
  // The stock server ignores unknown methods such as a ping, but it answers this one, and needs no key.
  const heartbeat = setInterval(
    () => call(closeSubscription('heartbeat')).catch(ignoreLostSocket),
    timings.heartbeat,
  );

  function close(problem: string): void {
    if (closed) return;
    closed = true;
    clearTimeout(connecting);
    clearInterval(heartbeat);
    onClosed();
    socket.close();
    const error = new WalletError('unavailable', `${hostOf(server)} ${problem}.`);
    for (const { reject } of calls.values()) reject(error);
    for (const { onEnd } of [...listeners.values()]) onEnd();
  }

  function closeIfUnused(): void {
    if (calls.size === 0 && listeners.size === 0) close('is no longer connected');
  }

  function call(request: RpcRequest): Promise<unknown> {
    if (closed) return Promise.reject(new WalletError('unavailable', `${hostOf(server)} hung up.`));
    const id = crypto.randomUUID();
    // A socket that leaves one request unanswered cannot be trusted to bring events.
    const deadline = setTimeout(() => close('did not answer in time'), timings.request);
    return new Promise((resolve, reject) => {
      calls.set(id, { resolve, reject });
      if (socket.readyState === socket.OPEN) socket.send(encodeRequest(id, request));
      else unsent.push(encodeRequest(id, request));
    }).finally(() => {
      clearTimeout(deadline);
      calls.delete(id);
      closeIfUnused();
    });
  }

  socket.onopen = () => {
    clearTimeout(connecting);
    for (const text of unsent.splice(0)) socket.send(text);
  };
  socket.onmessage = ({ data }) => {
    const frame = parseJson(String(data)) as Frame;
    if (closed || typeof frame?.id !== 'string') return;
    const event = frame.result?.event;
    if (event && isMessage(event.message)) listeners.get(frame.id)?.onEvent(event);
    else calls.get(frame.id)?.resolve(frame);
  };
  socket.onerror = () => close('could not be reached');
  socket.onclose = () => close('hung up');

  return {
    call,
    stop() {
      listeners.clear();
      close('is no longer connected');
    },
    listen: (id, listener) => void listeners.set(id, listener),
    unlisten(id) {
      listeners.delete(id);
      closeIfUnused();
    },
  };
}
