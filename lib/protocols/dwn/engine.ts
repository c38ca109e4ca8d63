import { AllowAllTenantGate, Dwn, type GenericMessage } from '@tbd54566975/dwn-sdk-js';
import type { DidResolver } from '../did/types.ts';
import { dataStoreOn } from './store/data-store.ts';
import type { Draft } from './store/draft.ts';
import { eventLogOn } from './store/event-log.ts';
import { type MessageStoreOptions, messageStoreOn } from './store/message-store.ts';
import { taskStoreOn } from './store/task-store.ts';
import { fromStream, toStream } from './streams.ts';
import type { RecordData, Reply } from './types.ts';

interface Run extends MessageStoreOptions {
  tenant: string;
  message: GenericMessage;
  data?: RecordData;
  resolver: DidResolver;
}

// `Dwn.create` would also look on disk for half-done deletes, and a draft leaves none behind.
const Engine = Dwn as unknown as new (config: object) => Dwn;

/** Has the engine judge one message, and apply it to the draft. */
export async function runEngine(
  draft: Draft,
  { tenant, message, data, resolver, ...options }: Run,
): Promise<Reply> {
  const engine = new Engine({
    didResolver: resolver,
    tenantGate: new AllowAllTenantGate(),
    messageStore: messageStoreOn(draft, options),
    dataStore: dataStoreOn(draft),
    eventLog: eventLogOn(draft),
    resumableTaskStore: taskStoreOn(draft),
  });
  const reply: Reply = await engine.processMessage(tenant, message as unknown, {
    dataStream: data && (await toStream(data)),
  });
  if (reply.entry?.data) {
    reply.data = await fromStream(reply.entry.data);
    delete reply.entry.data;
  }
  return reply;
}
