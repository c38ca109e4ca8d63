import type { MessageEvent } from '@tbd54566975/dwn-sdk-js';
import type { Bytes } from '../../../base/bytes.ts';
import { hasCode, WalletError } from '../../../base/errors.ts';
import { isMessage } from '../messages.ts';
import { encodeRequest, hostOf, parseJson, type RpcRequest } from './json-rpc.ts';
import { packParts } from './parts.ts';
import { patienceFor, type WireTimings } from './timings.ts';

export interface Listener {
  onEvent(event: MessageEvent): void;
  /** Whatever else an extension sends under the subscription's id. */
  onNotice?(notice: unknown): void;
  onEnd(): void;
}

/** One connection, shared by all who use a server. It closes when the last of them is done. */
export interface Socket {
  /** With `data` the request goes as a binary message, which only a server with extensions takes. */
  call(request: RpcRequest, data?: Uint8Array): Promise<unknown>;
  isOpen(): boolean;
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
  const unsent: (string | Bytes)[] = [];
  let bytesUnderWay = 0;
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

  function call(request: RpcRequest, data?: Uint8Array): Promise<unknown> {
    if (closed) return Promise.reject(new WalletError('unavailable', `${hostOf(server)} hung up.`));
    const id = crypto.randomUUID();
    const frame = data
      ? packParts([{ head: { jsonrpc: '2.0', id, ...request }, data }])
      : encodeRequest(id, request);
    bytesUnderWay += data?.length ?? 0;
    // A socket that leaves one request unanswered cannot be trusted to bring events. Uploads may be ahead of it.
    const deadline = setTimeout(() => close('did not answer in time'), patienceFor(bytesUnderWay, timings));
    return new Promise((resolve, reject) => {
      calls.set(id, { resolve, reject });
      if (socket.readyState === socket.OPEN) socket.send(frame);
      else unsent.push(frame);
    }).finally(() => {
      clearTimeout(deadline);
      bytesUnderWay -= data?.length ?? 0;
      calls.delete(id);
      closeIfUnused();
    });
  }

  socket.onopen = () => {
    clearTimeout(connecting);
    for (const frame of unsent.splice(0)) socket.send(frame);
  };
  socket.onmessage = ({ data }) => {
    const frame = parseJson(String(data)) as Frame;
    if (closed || typeof frame?.id !== 'string') return;
    const event = frame.result?.event;
    if (event && isMessage(event.message)) listeners.get(frame.id)?.onEvent(event);
    else if (calls.has(frame.id)) calls.get(frame.id)?.resolve(frame);
    else listeners.get(frame.id)?.onNotice?.(frame.result);
  };
  socket.onerror = () => close('could not be reached');
  socket.onclose = () => close('hung up');

  return {
    call,
    isOpen: () => socket.readyState === socket.OPEN,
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
