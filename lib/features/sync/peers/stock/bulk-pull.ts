import type { PaginationCursor } from '@tbd54566975/dwn-sdk-js';
import { arrivalOf, arrivalsOf } from '../../arrivals.ts';
import type { PeerContext } from '../../context.ts';
import type { BulkFetch } from '../peer.ts';
import type { Requests } from './requests.ts';
import { rangesBetween } from './sent-periods.ts';

const PAGE = 300;
/** Below this share of a server's messages, fetching the missing ones beats paging through all. */
const SHARE_WORTH_A_FULL_PULL = 0.05;

/** After a comparison, which found `missing` of the server's `total` messages. */
export async function planBulkPull(link: PeerContext, missing: number, total: number): Promise<void> {
  if (missing > total * SHARE_WORTH_A_FULL_PULL) await link.save({ pullSince: 0 });
}

/**
 * Fetches what the inbox lacks by the page, since a query brings small data inline and costs the server
 * one signature check. Deletes and large data are left for one read each.
 */
export async function bulkPull(
  { inbox, tasks, row }: PeerContext,
  requests: Requests,
  { since, toTheEnd, take }: { since: number; toTheEnd: boolean; take: BulkFetch['take'] },
): Promise<void> {
  const ranges = rangesBetween(row.sentPeriods ?? [], since);
  function fetchPage(cursor?: PaginationCursor): ReturnType<typeof requests.records> {
    const page = requests.records({ dateUpdated: ranges[0] }, { limit: PAGE, ...(cursor && { cursor }) });
    // It is fetched ahead, and fails where it is awaited.
    page.catch((error: unknown) => tasks.report('fetch a page of records', error));
    return page;
  }

  let next: ReturnType<typeof fetchPage> | undefined = fetchPage();
  await take((await requests.protocols()).map((message) => arrivalOf(message)));
  const visited = new Set<string>();
  while (next) {
    const { entries, cursor }: Awaited<typeof next> = await next;
    const onward: PaginationCursor | undefined =
      cursor && !visited.has(cursor.messageCid) ? cursor : undefined;
    if (!onward) ranges.shift();
    next = ranges.length > 0 ? fetchPage(onward) : undefined;
    if (cursor) visited.add(cursor.messageCid);
    await take(entries.flatMap((entry) => arrivalsOf(entry, entry.initialWrite)));
    if (!toTheEnd && (await inbox.dueAfter(0, 1)).length === 0) return;
  }
}
