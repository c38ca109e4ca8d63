import type {
  GenericMessage,
  MessageSort,
  MessageStore,
  Pagination,
  PaginationCursor,
} from '@tbd54566975/dwn-sdk-js';
import { cidOf } from '../sdk/content-ids.ts';
import type { Draft } from './draft.ts';
import type { Condition } from './match.ts';
import type { Page } from './search.ts';
import type { MessageRow } from './storage.ts';
import { messageKey, recordTerm, sortKey } from './terms.ts';

type WithInlineData = GenericMessage & { encodedData?: string };

/** Gives the conditions to run in place of one of the engine's filters. */
export type Narrow = (filter: Condition) => Condition[];

export interface MessageStoreOptions {
  narrow?: Narrow;
  /** Hears of each row that the engine removes. */
  onDelete?(row: MessageRow): void;
  /** For queries that name no limit themselves. */
  limit?: number;
}

function stopIfAborted({ signal }: { signal?: AbortSignal } = {}): void {
  if (signal?.aborted) throw signal.reason;
}

export function withInlineData({ json, encodedData }: MessageRow): WithInlineData {
  const message = JSON.parse(json) as WithInlineData;
  if (encodedData !== undefined) message.encodedData = encodedData;
  return message;
}

function pageOf(sort: MessageSort, { cursor }: Pagination, limit: number): Page {
  const property =
    (['dateCreated', 'datePublished'] as const).find((name) => sort[name]) ?? 'messageTimestamp';
  const after = cursor && sortKey(cursor.value, cursor.messageCid);
  return { property, descending: Number(sort[property]) < 0, after, limit };
}

export async function findPage(
  draft: Draft,
  tenant: string,
  conditions: Condition[],
  sort: MessageSort,
  pagination: Pagination,
): Promise<{ rows: MessageRow[]; cursor?: PaginationCursor }> {
  const limit = Math.floor(pagination.limit ?? Infinity);
  // One more row tells whether there is another page.
  const page = pageOf(sort, pagination, limit + 1);
  const found = await draft.find(tenant, conditions, page);
  const rows = found.slice(0, limit);
  if (sort.dateCreated || sort.datePublished) {
    // This is a RecordsQuery, whose answer also has the first write of each edited record.
    const edited = rows.filter(({ indexes }) => indexes.entryId !== indexes.recordId);
    await draft.preload(edited.map(({ indexes }) => recordTerm(tenant, String(indexes.recordId))));
  }
  const last = found.length > limit ? rows.at(-1) : undefined;
  return { rows, cursor: last && { messageCid: last.cid, value: last.indexes[page.property] as string } };
}

export function messageStoreOn(
  draft: Draft,
  { narrow = (filter) => [filter], onDelete, limit: defaultLimit }: MessageStoreOptions = {},
): Omit<MessageStore, 'open' | 'close' | 'clear'> {
  return {
    async get(tenant, cid, options) {
      stopIfAborted(options);
      const row = await draft.message(messageKey(tenant, cid));
      return row && withInlineData(row);
    },

    async put(tenant, { encodedData, ...message }: WithInlineData, indexes, options) {
      stopIfAborted(options);
      const cid = cidOf(message);
      const key = messageKey(tenant, cid);
      draft.messages.set(key, { key, tenant, cid, json: JSON.stringify(message), encodedData, indexes });
    },

    async delete(tenant, cid, options) {
      stopIfAborted(options);
      const row = await draft.message(messageKey(tenant, cid));
      if (!row) return;
      draft.messages.set(row.key, null);
      onDelete?.(row);
    },

    async query(tenant, filters, sort = {}, pagination = {}, options = undefined) {
      stopIfAborted(options);
      const conditions = (filters.length > 0 ? filters : [{}]).flatMap(narrow);
      const limit = pagination.limit ?? defaultLimit;
      const { rows, cursor } = await findPage(draft, tenant, conditions, sort, { ...pagination, limit });
      return { messages: rows.map(withInlineData), cursor };
    },
  };
}
