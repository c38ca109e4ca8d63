// One message that changes the replica: its checks that may be slow, and its turn on a draft.
import {
  authenticate,
  DwnError,
  type GenericMessage,
  type ProtocolsConfigureMessage,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { guardForOrigin } from '../../base/addresses.ts';
import { fromBase64Url } from '../../base/bytes.ts';
import { messageOf } from '../../base/errors.ts';
import type { EventRow, MessageRow } from '../../features/replica/tables.ts';
import type { DidResolver, ResolutionResult } from '../did/types.ts';
import { runEngine } from './engine.ts';
import { recordIdOf } from './filters.ts';
import { cidOf, dataCidOf } from './sdk/content-ids.ts';
import type { Draft } from './store/draft.ts';
import { positionAt } from './store/event-log.ts';
import type { Narrow } from './store/message-store.ts';
import { commitOf, withData } from './store/rows.ts';
import { messageKey, protocolTerm, recordTerm } from './store/terms.ts';
import type { Commit, MessageWithData, Reply, Superseded } from './types.ts';

export interface Change extends MessageWithData {
  tenant: string;
  source?: string;
  /** Repeats the answers that it gave while the change was prepared. */
  resolver: DidResolver;
}

export interface Outcome {
  status: Reply['status'];
  commit?: Commit;
}

const CHANGING_METHODS = ['Write', 'Delete', 'Configure'];

export const isChange = (message: GenericMessage): boolean =>
  CHANGING_METHODS.includes(message?.descriptor?.method);

/** A query's entry carries members that are no part of the message. The engine would store them unchecked. */
function bare({ message: entry, data }: MessageWithData): MessageWithData {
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
function signersOf(resolver: DidResolver, source?: string): DidResolver {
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
  entries: MessageWithData[],
  { source, ...options }: { resolver: DidResolver; source?: string },
): Promise<Change[]> {
  const resolver = signersOf(options.resolver, source);
  return Promise.all(
    entries.map(async (entry) => {
      const { message, data } = bare({ ...entry, message: entry.message ?? {} });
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

function markMadeHere(draft: Draft, { tenant, cid }: Commit): void {
  const key = messageKey(tenant, cid);
  draft.messages.set(key, { ...(draft.messages.changes.get(key) as MessageRow), madeHere: true });
}

async function describe(
  draft: Draft,
  { tenant, message, source }: Change,
  removed: MessageRow[],
): Promise<Commit> {
  const key = messageKey(tenant, cidOf(message));
  const row = draft.messages.changes.get(key) as MessageRow;
  const event = draft.events.changes.get(key) as EventRow;
  const wereCurrent = removed.filter(({ indexes }) => indexes.isLatestBaseState !== false);
  const contentBefore = (dataKey: string): Promise<Blob | undefined> => draft.content(dataKey, 'kept');
  const asSuperseded = async (old: MessageRow): Promise<Superseded> => ({
    ...(await withData(old, contentBefore)),
    madeHere: Boolean(old.madeHere),
  });
  return {
    ...(await commitOf(draft, row, positionAt(event.id))),
    superseded: await Promise.all(wereCurrent.map(asSuperseded)),
    ...(source !== undefined && { source }),
  };
}

/**
 * A server keeps the children of a record that was deleted without pruning, but the engine takes a child only
 * while its parent is current. So that a restore loses none, the parent's first write vouches for a pulled one.
 */
async function orphanRule(draft: Draft, { tenant, message, source }: Change): Promise<Narrow | undefined> {
  const { parentId } = (message as RecordsWriteMessage).descriptor;
  if (source === undefined || typeof parentId !== 'string') return undefined;
  const newest = (await draft.find(tenant, [{ recordId: parentId }])).at(-1)?.indexes;
  if (!newest || newest.prune || (newest.method === 'Write' && newest.isLatestBaseState)) return undefined;
  return (filter) => {
    const asksForParent = filter.recordId === parentId && filter.isLatestBaseState && filter.protocol;
    return [asksForParent ? { ...filter, isLatestBaseState: false } : filter];
  };
}

/** Leaves the whole change in the draft, or none of it. Throws only when the database fails. */
export async function applyChange(draft: Draft, change: Change): Promise<Outcome> {
  if (!isChange(change.message)) return { status: { code: 400, detail: 'This message changes nothing.' } };
  const removed: MessageRow[] = [];
  try {
    const narrow = await orphanRule(draft, change);
    const { status } = await runEngine(draft, { ...change, narrow, onDelete: (row) => removed.push(row) });
    if (status.code >= 300) return { status };
    const commit = await describe(draft, change, removed);
    if (change.source === undefined) markMadeHere(draft, commit);
    draft.keep();
    return { status, commit };
  } catch (error) {
    return { status: { code: error instanceof DwnError ? 400 : 500, detail: messageOf(error) } };
  } finally {
    draft.undo();
    draft.throwIfUnreadable();
  }
}
