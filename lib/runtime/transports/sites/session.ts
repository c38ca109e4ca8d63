import * as v from 'valibot';
import { reportOf, WalletError } from '../../../base/errors.ts';
import { BATCH_CHARACTERS, batched } from '../../../provider/batch.ts';
import {
  type BackgroundMessage,
  type BridgeMessage,
  type Delivery,
  deliveryOf,
  type PageCall,
  type Witness,
} from '../../../provider/wire.ts';
import type { DwnCall } from './call.ts';
import type { Dispatch } from './dispatcher.ts';
import type { Caller } from './sender.ts';
import { createTransfers, type Transfers } from './transfers.ts';

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

// The bridge copies these from the page unchecked.
const pageFields = v.object({
  method: v.string(),
  via: v.picklist(['provider', 'agent']),
  data: v.optional(v.object({ size: count, inline: v.optional(v.string()) })),
});

export interface SiteSession {
  receive(messages: BridgeMessage[]): void;
  /** The page has gone, or has lost its port. */
  end(): void;
}

export interface SessionDependencies {
  /** Missing for an origin that may not use the wallet. */
  caller: Caller | undefined;
  dispatch: Dispatch;
  post(batch: Delivery[]): void;
  stayAwake(work: Promise<unknown>): Promise<unknown>;
}

/** Serves one document for as long as its port lasts. */
export function createSiteSession({ caller, dispatch, post, stayAwake }: SessionDependencies): SiteSession {
  const running = new Map<number, { controller: AbortController; transfers: Transfers }>();
  let hasEnded = false;
  const enqueue = batched<Delivery>((messages) => {
    if (!hasEnded) post(messages);
  });

  function send(message: BackgroundMessage): void {
    const { json, ...label } = deliveryOf(message);
    // The answer to a query has no bound of its own.
    for (let start = 0; start < json.length; start += BATCH_CHARACTERS) {
      const piece = json.slice(start, start + BATCH_CHARACTERS);
      const continues = start + piece.length < json.length || undefined;
      enqueue({ ...label, json: piece, continues }, piece.length);
    }
  }

  function callFor(request: PageCall & Witness): DwnCall {
    if (!caller) throw new WalletError('forbidden', 'A page with an opaque origin cannot use the wallet.');
    if (!v.is(pageFields, request)) throw new WalletError('invalidRequest', 'The request is malformed.');
    const { id, data, hasGesture, pressedAt, madeAt, resent, position } = request;
    const controller = new AbortController();
    const transfers = createTransfers(id, send, controller.signal);
    running.set(id, { controller, transfers });
    return {
      ...caller,
      hasGesture,
      pressedAt,
      madeAt,
      resent,
      position,
      requestId: `${caller.origin}/${request.documentId}/${id}`,
      signal: controller.signal,
      emit: (type, detail) => send({ kind: 'event', type, detail }),
      push: (item, reached) => send({ kind: 'item', id, item, position: reached }),
      readData: data && (() => transfers.read(data)),
      deliver: transfers.deliver,
    };
  }

  async function answer(request: PageCall & Witness): Promise<void> {
    const { id } = request;
    try {
      send({ kind: 'result', id, result: await dispatch(request, callFor(request)) });
    } catch (error) {
      send({ kind: 'error', id, error: reportOf(error) });
    }
    running.delete(id);
  }

  function abort(id: number): void {
    running.get(id)?.controller.abort(new WalletError('rejected', 'The page no longer waits for this.'));
  }

  return {
    receive(messages) {
      const answers: Promise<void>[] = [];
      for (const message of messages) {
        if (message.kind === 'call') answers.push(answer(message));
        else if (message.kind === 'cancel') abort(message.id);
        else running.get(message.id)?.transfers.receive(message);
      }
      if (answers.length > 0) void stayAwake(Promise.all(answers));
    },

    end() {
      hasEnded = true;
      for (const id of running.keys()) abort(id);
    },
  };
}
