import { fromBase64Url, toBase64Url } from '../base/bytes.ts';
import { messageOf, WalletError } from '../base/errors.ts';
import { checkDataSize } from '../base/record-size.ts';
import { type Binary, readChunk, sizeOf } from './chunks.ts';
import type { Emit, SiteInput, SiteMethodName, SiteResult, SubscriptionItem } from './contract.ts';
import { checkRequestSize, checkWaitingCalls, tooDeep } from './limits.ts';
import { type Logged, logRefusals } from './page-refusals.ts';
import {
  type BackgroundMessage,
  INLINE_BYTES,
  type PageMessage,
  PIECE_BYTES,
  REFUSED_IN_PAGE,
  type Via,
} from './wire.ts';

export interface CallOptions {
  via?: Via;
  data?: Binary;
  /** Ends the call, and closes its prompt. */
  signal?: AbortSignal;
  /** Gets each item of a call that has many answers, and the means to end that call. */
  onItem?(item: SubscriptionItem, cancel: () => void): void;
}

export interface Answer<Result> {
  result: Result;
  data?: Binary;
}

/** The page's end of the line to the wallet. */
export interface Channel {
  call<Name extends SiteMethodName>(
    method: Name,
    input: SiteInput<Name>,
    options?: CallOptions,
  ): Promise<Answer<SiteResult<Name>>>;
  logged: Logged;
  receive(message: BackgroundMessage): void;
}

interface OpenCall extends CallOptions {
  resolve(answer: Answer<unknown>): void;
  reject(error: Error): void;
  received?: Binary;
  parts?: Blob[];
}

function toJson(input: unknown): string {
  let json: string;
  try {
    json = JSON.stringify(input);
  } catch (error) {
    if (!(error instanceof TypeError)) throw tooDeep();
    throw new WalletError('invalidRequest', `The request cannot be written as JSON: ${error.message}`);
  }
  checkRequestSize(json ?? '');
  return json ?? 'null';
}

export function createChannel(send: (message: PageMessage) => void, onEvent: Emit): Channel {
  const calls = new Map<number, OpenCall>();
  let lastId = 0;
  const loggedErrors = new WeakSet<object>();
  const logged = logRefusals(loggedErrors, (via, input) =>
    send({ kind: 'call', id: ++lastId, method: REFUSED_IN_PAGE, via, input }),
  );

  function cancel(id: number): void {
    if (calls.delete(id)) send({ kind: 'cancel', id });
  }

  async function upload(id: number, call: OpenCall, offset: number): Promise<void> {
    try {
      const bytes = await readChunk(call.data as Binary, offset);
      for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
        const chunk = toBase64Url(bytes.subarray(at, at + PIECE_BYTES));
        send({ kind: 'transfer', id, offset: offset + at, chunk });
      }
    } catch (error) {
      cancel(id);
      call.reject(new WalletError('invalidRequest', `The data could not be read: ${messageOf(error)}`));
    }
  }

  function download(call: OpenCall, message: BackgroundMessage & { kind: 'chunk' }): void {
    const { id, offset, last } = message;
    const bytes = fromBase64Url(message.chunk);
    // A call that was sent again starts over.
    if (offset === 0) call.parts = [];
    if (offset === 0 && last) {
      call.received = bytes;
      return;
    }
    // Blobs live outside the page's heap, and joining them copies nothing.
    call.parts?.push(new Blob([bytes]));
    if (last) call.received = new Blob(call.parts);
    else send({ kind: 'transfer', id, offset });
  }

  async function start<Name extends SiteMethodName>(
    method: Name,
    input: SiteInput<Name>,
    options: CallOptions,
  ): Promise<Answer<SiteResult<Name>>> {
    const { data, via = 'provider' } = options;
    const json = toJson(input);
    const size = data ? sizeOf(data) : 0;
    checkDataSize(size);
    let inline: string | undefined;
    if (data && size <= INLINE_BYTES) {
      inline = toBase64Url(data instanceof Blob ? await readChunk(data, 0) : data);
    }
    checkWaitingCalls(calls.size);
    const id = ++lastId;
    return new Promise<Answer<SiteResult<Name>>>((resolve, reject) => {
      calls.set(id, { ...options, resolve: resolve as OpenCall['resolve'], reject });
      send({ kind: 'call', id, method, via, input: json, data: data && { size, inline } });
      options.signal?.addEventListener('abort', () => {
        cancel(id);
        reject(options.signal?.reason);
      });
    });
  }

  return {
    logged,
    call: (method, input, options = {}) =>
      logged(method, options.via ?? 'provider', input, () => start(method, input, options)),

    receive(message) {
      if (message.kind === 'event') return onEvent(message.type, message.detail);
      const { id } = message;
      const call = calls.get(id);
      if (!call) return;
      if (message.kind === 'item') return call.onItem?.(message.item, () => cancel(id));
      if (message.kind === 'pull') return void upload(id, call, message.offset);
      if (message.kind === 'chunk') return download(call, message);
      calls.delete(id);
      if (message.kind === 'result') return call.resolve({ result: message.result, data: call.received });
      const error = new WalletError(message.error.code, message.error.message);
      loggedErrors.add(error);
      call.reject(error);
    },
  };
}
