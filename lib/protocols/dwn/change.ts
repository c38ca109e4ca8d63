// One message that changes a DWN: its checks that may be slow, and its turn on a draft.

import {
  authenticate,
  DwnError,
  type EventStream,
  type GenericMessage,
  type ProtocolsConfigureMessage,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { guardForOrigin } from '../../base/addresses.ts';
import { fromBase64Url } from '../../base/bytes.ts';
import { messageOf } from '../../base/errors.ts';
import type { DidResolver, ResolutionResult } from '../did/types.ts';
import { runEngine } from './engine.ts';
import { recordIdOf } from './filters.ts';
import { cidOf, dataCidOf } from './sdk/content-ids.ts';
import type { Draft } from './store/draft.ts';
import type { Narrow } from './store/message-store.ts';
import type { MessageRow, NewEvent } from './store/storage.ts';
import { messageKey, protocolTerm, recordTerm } from './store/terms.ts';
import type { EngineStream } from './streams.ts';
import type { RecordData, Reply } from './types.ts';

interface Incoming {
  message: GenericMessage;
  data?: RecordData | EngineStream;
}

export interface Change extends Incoming {
  tenant: string;
  /** The server that it was pulled from, if any. */
  source?: string;
  /** Repeats the answers that it gave while the change was prepared. */
  resolver: DidResolver;
  eventStream?: Pick<EventStream, 'emit'>;
}

export interface Outcome {
  status: Reply['status'];
  /** The message's row, its place in the log, and the rows that the engine removed for it. */
  accepted?: { row: MessageRow; position: number; removed: MessageRow[] };
}

const CHANGING_METHODS = ['Write', 'Delete', 'Configure'];

export const isChange = (message: GenericMessage): boolean =>
  CHANGING_METHODS.includes(message?.descriptor?.method);

/** A query's entry carries members that are no part of the message. The engine would store them unchecked. */
function withoutReplyMembers({ message: entry, data }: Incoming): Incoming {
  const { encodedData, initialWrite: _, ...message } = entry as GenericMessage & Record<string, unknown>;
  if (data || typeof encodedData !== 'string') return { message, data };
  try {
    return { message, data: fromBase64Url(encodedData) };
  } catch {
    // The engine then refuses it for data that does not match.
    return { message, data: new Uint8Array() };
  }
}

/** Looks each signer up once. The signers of what a server sent may not lead the wallet to private hosts. */
function signerResolver(resolver: DidResolver, source?: string): DidResolver {
  const options = source === undefined ? undefined : { guard: (url: URL) => guardForOrigin(source)(url) };
  const answers = new Map<string, Promise<ResolutionResult>>();
  return {
    resolve(did) {
      const answer = answers.get(did) ?? resolver.resolve(did, options);
      answers.set(did, answer);
      return answer;
    },
  };
}

/**
 * Looks up the signers, checks their signatures and hashes large data, all before the changes take their turn.
 * The engine repeats each step, from caches, and it alone gives the verdict.
 */
export function prepareChanges(
  tenant: string,
  entries: Incoming[],
  { source, ...options }: { resolver: DidResolver; source?: string },
): Promise<Change[]> {
  const resolver = signerResolver(options.resolver, source);
  return Promise.all(
    entries.map(async (entry) => {
      const { message, data } = withoutReplyMembers({ ...entry, message: entry.message ?? {} });
      await Promise.allSettled([
        authenticate(message.authorization, resolver as Parameters<typeof authenticate>[1]),
        data instanceof Blob && dataCidOf(data),
      ]);
      return { tenant, message, data, source, resolver };
    }),
  );
}

/** What the engine is sure to look up for this change. */
export function termsNeededBy({ tenant, message }: Change): string[] {
  if (!isChange(message)) return [];
  const { protocol, parentId, definition } = message.descriptor as Partial<
    RecordsWriteMessage['descriptor'] & Pick<ProtocolsConfigureMessage['descriptor'], 'definition'>
  >;
  const isText = (value: unknown): value is string => typeof value === 'string';
  return [
    ...[recordIdOf(message), parentId].filter(isText).map((id) => recordTerm(tenant, id)),
    ...[protocol, definition?.protocol].filter(isText).map((uri) => protocolTerm(tenant, uri)),
  ];
}

/**
 * Leaves the whole change in the draft, or none of it, after a new savepoint. Throws only when the storage
 * fails, and the draft must then not be stored.
 */
export async function applyChange(draft: Draft, change: Change, narrow?: Narrow): Promise<Outcome> {
  const { tenant, message } = change;
  if (!isChange(message)) return { status: { code: 400, detail: 'This message changes nothing.' } };
  const removed: MessageRow[] = [];
  draft.savepoint();
  try {
    const { status } = await runEngine(draft, { ...change, narrow, onDelete: (row) => removed.push(row) });
    if (status.code >= 300) {
      draft.rollBack();
      return { status };
    }
    const key = messageKey(tenant, cidOf(message));
    const { position } = draft.events.changes.get(key) as NewEvent;
    return { status, accepted: { row: draft.messages.changes.get(key) as MessageRow, position, removed } };
  } catch (error) {
    draft.rollBack();
    return { status: { code: error instanceof DwnError ? 400 : 500, detail: messageOf(error) } };
  } finally {
    draft.throwIfStorageFailed();
  }
}
