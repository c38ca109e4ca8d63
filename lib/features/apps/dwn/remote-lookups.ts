import {
  DateSort,
  type GenericMessage,
  type PaginationCursor,
  RecordsQuery,
  type RecordsQueryReplyEntry,
  RecordsRead,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { cidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { Reply } from '../../../protocols/dwn/types.ts';
import type { Permission } from '../permissions/types.ts';
import { checked, isWrite, NOT_FOUND, OK } from './engine.ts';
import { fromServer } from './from-server.ts';
import { placeOf } from './gate.ts';
import type { Lookup } from './lookups.ts';
import { remoteLookups } from './remote-filters.ts';
import { askServers } from './servers.ts';
import type { CallContext } from './types.ts';

export interface Page {
  status: Reply['status'];
  entries?: RecordsQueryReplyEntry[];
  cursor?: PaginationCursor;
}

/** A record as a server tells of it: the first write, then the newest if it is another. */
type Writes = [RecordsWriteMessage, ...RecordsWriteMessage[]];

export function writesOf(newest: GenericMessage, initialWrite?: RecordsWriteMessage): Writes {
  if (!initialWrite) return [newest as RecordsWriteMessage];
  return isWrite(newest) ? [initialWrite, newest] : [initialWrite];
}

/**
 * Of records that a server gave, those that the site may see. The wallet notes where they lie. Each write is
 * judged, since a server can pair any two and the wallet decrypts by the newest.
 */
export async function admitted<Entry>(
  context: CallContext,
  permission: Permission,
  entries: Entry[],
  writesIn: (entry: Entry) => Writes,
): Promise<Entry[]> {
  const reach = await context.reach();
  const allowed = await fromServer(() =>
    entries.filter((entry) => writesIn(entry).every((write) => reach.allows(permission, placeOf(write)))),
  );
  await context.seenRecords.note(allowed.map((entry) => writesIn(entry)[0]));
  return allowed;
}

export async function readFromServers(context: CallContext, target: string, lookup: Lookup): Promise<Reply> {
  let best: Reply = { status: NOT_FOUND };
  for (const options of await remoteLookups(context, target, lookup, 'read')) {
    const { message } = await checked(() => RecordsRead.create(options));
    const reply = await askServers(context, target, { message });
    const [first, ...later] = [reply.entry?.initialWrite, reply.entry?.recordsWrite].filter(
      (write) => !!write,
    );
    if (first && (await admitted(context, 'read', [reply], () => [first, ...later])).length > 0) return reply;
    if (!first && reply.status.code >= 300 && best.status === NOT_FOUND) best = { status: reply.status };
  }
  return best;
}

/** Joins pages, from the lookup's cursor on, in the order that a DWN gives: by date, then by CID. */
export function merge(pages: Page[], { dateSort = DateSort.CreatedAscending, pagination }: Lookup): Page {
  const byCid = new Map<string, { entry: RecordsQueryReplyEntry; cursor: PaginationCursor; key: string }>();
  for (const entry of pages.flatMap((page) => page.entries ?? [])) {
    const { encodedData, initialWrite, ...message } = entry;
    const { dateCreated, datePublished = '' } = message.descriptor;
    const cursor = {
      messageCid: cidOf(message),
      value: dateSort.startsWith('created') ? dateCreated : datePublished,
    };
    byCid.set(cursor.messageCid, { entry, cursor, key: cursor.value + cursor.messageCid });
  }
  const direction = dateSort.endsWith('Ascending') ? 1 : -1;
  const sorted = [...byCid.values()].sort((a, b) => (a.key < b.key ? -direction : direction));
  const start = pagination?.cursor && pagination.cursor.value + pagination.cursor.messageCid;
  const onward = start ? sorted.filter(({ key }) => (direction > 0 ? key > start : key < start)) : sorted;
  const taken = onward.slice(0, pagination?.limit);
  const hasMore = taken.length < onward.length || pages.some((page) => page.cursor);
  return {
    status: OK,
    entries: taken.map(({ entry }) => entry),
    cursor: hasMore ? taken.at(-1)?.cursor : undefined,
  };
}

export async function queryServers(context: CallContext, target: string, lookup: Lookup): Promise<Page> {
  const pages = await Promise.all(
    (await remoteLookups(context, target, lookup, 'query')).map(async (options) => {
      const { message } = await checked(() => RecordsQuery.create(options));
      return (await askServers(context, target, { message })) as Page;
    }),
  );
  const refused = pages.find(({ status }) => status.code !== OK.code);
  if (refused) return { status: refused.status };
  const { entries = [], cursor } =
    pages.length === 1 && pages[0] ? pages[0] : await fromServer(() => merge(pages, lookup));
  const writesIn = (entry: RecordsQueryReplyEntry): Writes => writesOf(entry, entry.initialWrite);
  return { status: OK, entries: await admitted(context, 'query', entries, writesIn), cursor };
}
