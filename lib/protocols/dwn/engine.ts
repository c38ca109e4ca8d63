import {
  AllowAllTenantGate,
  Dwn,
  type EventStream,
  type GenericMessage,
  type MessageSubscriptionHandler,
  type UnionMessageReply,
} from '@tbd54566975/dwn-sdk-js';
import type { DidResolver } from '../did/types.ts';
import { dataStoreOn } from './store/data-store.ts';
import type { Draft } from './store/draft.ts';
import { eventLogOn } from './store/event-log.ts';
import { type MessageStoreOptions, messageStoreOn } from './store/message-store.ts';
import { taskStoreInMemory } from './store/task-store.ts';
import { type EngineStream, toStream } from './streams.ts';
import type { RecordData } from './types.ts';

interface Run extends MessageStoreOptions {
  tenant: string;
  message: GenericMessage;
  data?: RecordData | EngineStream;
  resolver: DidResolver;
  /** The engine emits before the draft is stored, so hold its events back until then. */
  eventStream?: Partial<EventStream>;
  subscriptionHandler?: MessageSubscriptionHandler;
}

// `Dwn.create` would also look on disk for half-done deletes, and a draft leaves none behind.
const Engine = Dwn as unknown as new (config: object) => Dwn;

/** Has the engine judge one message, and apply it to the draft. The data of a read comes as a stream. */
export async function runEngine(
  draft: Draft,
  { tenant, message, data, resolver, eventStream, subscriptionHandler, ...options }: Run,
): Promise<UnionMessageReply> {
  const engine = new Engine({
    didResolver: resolver,
    tenantGate: new AllowAllTenantGate(),
    messageStore: messageStoreOn(draft, options),
    dataStore: dataStoreOn(draft),
    eventLog: eventLogOn(draft),
    eventStream,
    resumableTaskStore: taskStoreInMemory(),
  });
  return await engine.processMessage(tenant, message as unknown, {
    dataStream: data && (await toStream(data)),
    subscriptionHandler,
  });
}
