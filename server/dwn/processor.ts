import type { EventStream, GenericMessage, UnionMessageReply } from '@tbd54566975/dwn-sdk-js';

import { type Change, isChange } from '../../lib/protocols/dwn/change.ts';
import { runEngine } from '../../lib/protocols/dwn/engine.ts';
import { hasLargeData, isWrite } from '../../lib/protocols/dwn/messages.ts';
import type { Reply } from '../../lib/protocols/dwn/types.ts';
import type { ServerContext } from '../module.ts';
import { discardBlob, writeBlob } from '../store/blobs.ts';
import { asEngineStream } from '../store/storage.ts';
import { statedSize } from './changes.ts';
import type { Answer, Body, Processor, Subscriber } from './types.ts';

/** Data is read this far past its stated size, and the engine then refuses it as not matching. */
const SURPLUS_BYTES = 65_536;

async function* upTo(limit: number, body: Body): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const piece of body.read()) {
    yield piece;
    size += piece.length;
    if (size > limit) return;
  }
}

async function gather(pieces: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const all = [];
  for await (const piece of pieces) all.push(piece);
  return Buffer.concat(all);
}

function withoutData(reply: UnionMessageReply): Answer {
  if (!reply.entry?.data) return { reply };
  const { data, ...entry } = reply.entry;
  return { reply: { ...reply, entry }, data: ('content' in data ? data.content : data) as Answer['data'] };
}

export function createProcessor({ database, store, log, bus, changes }: ServerContext): Processor {
  const { admit, requireSize, prepare, rehearse, commit } = changes;

  async function writeLarge(change: Change, source: AsyncIterable<Uint8Array>): Promise<Reply['status']> {
    const expected = await rehearse(change);
    if (expected.code >= 300) return expected;
    const blob = await writeBlob(database.writer, change.tenant, source);
    try {
      return await commit({ ...change, data: asEngineStream(blob) });
    } finally {
      await discardBlob(database.writer, blob.id).catch((error) =>
        log.warn({ error }, 'Left data to expire'),
      );
    }
  }

  async function change(tenant: string, message: GenericMessage, body?: Body): Promise<Reply['status']> {
    if (!body || !isWrite(message)) return commit(await prepare(tenant, message));
    const size = statedSize(message);
    requireSize(message, body.length);
    const source = upTo(size + SURPLUS_BYTES, body);
    if (size > 0 && hasLargeData(message)) return writeLarge(await prepare(tenant, message), source);
    return commit(await prepare(tenant, message, await gather(source)));
  }

  async function read(prepared: Change, subscriber?: Subscriber): Promise<UnionMessageReply> {
    let stop = (): void => {};
    const live = subscriber && {
      subscriptionHandler: subscriber.onEvent,
      eventStream: {
        async subscribe(tenant, id, listener) {
          stop = await bus.subscribe(tenant, listener, subscriber.onGap);
          return { id, close: async () => stop() };
        },
      } satisfies Partial<EventStream>,
    };
    try {
      return await store.read(prepared.tenant, (draft) => runEngine(draft, { ...prepared, ...live }));
    } catch (error) {
      stop();
      throw error;
    }
  }

  return async (tenant, message, { body, subscriber } = {}) => {
    await admit(tenant);
    if (isChange(message)) return { reply: { status: await change(tenant, message, body) } };

    return withoutData(await read(await prepare(tenant, message), subscriber));
  };
}
