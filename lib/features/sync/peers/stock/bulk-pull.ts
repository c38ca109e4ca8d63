import type { GenericMessage, PaginationCursor } from '@tbd54566975/dwn-sdk-js';
import { isMessage, isWrite, unpack } from '../../../../protocols/dwn/messages.ts';
import { cidOf } from '../../../../protocols/dwn/sdk/content-ids.ts';
import type { LinkContext } from '../../context.ts';
import type { Arrival, Receiver } from '../../receive.ts';

const PAGE = 300;
/** A call of the user's waits for at most one batch. */
const BATCH = 100;

function arrivalOf(entry: GenericMessage, complete = false): Arrival {
  const { message, data } = unpack(entry);
  const cid = cidOf(message);
  return { cid, message, data, complete: complete || Boolean(data) || !isWrite(message) };
}

/** A query's entry or an event, with its record's first write before it. */
export function arrivalsOf(entry: GenericMessage, initialWrite: unknown): Arrival[] {
  const first = isMessage(initialWrite) ? [arrivalOf(initialWrite, true)] : [];
  return [...first, arrivalOf(entry)];
}

/**
 * Fetches what the inbox lacks by the page, since a query brings small data inline and costs the server
 * one signature check. Deletes and large data are left for one read each.
 */
export async function bulkPull(
  link: LinkContext,
  receiver: Receiver,
  { since, toTheEnd }: { since: number; toTheEnd: boolean },
): Promise<void> {
  const { did, remote, replica, inbox } = link;

  async function take(arrivals: Arrival[]): Promise<void> {
    await link.turn();
    const cids = arrivals.map(({ cid }) => cid);
    const [held, rows] = await Promise.all([replica.has(did, cids), inbox.get(cids)]);
    await receiver.forget(cids.filter((_, index) => held[index] && rows[index]));
    const wanted = arrivals.filter((_, index) => !held[index] && (rows[index]?.state ?? 'due') === 'due');
    await receiver.receiveComplete(wanted.filter(({ complete }) => complete));
    for (const arrival of wanted) if (!arrival.complete) await receiver.setAside(arrival, {});
  }

  const from = new Date(since).toISOString().replace('Z', '000Z');
  function fetchPage(cursor?: PaginationCursor): ReturnType<typeof remote.records> {
    const page = remote.records({ dateUpdated: { from } }, { limit: PAGE, ...(cursor && { cursor }) });
    page.catch(() => {}); // It is fetched ahead, and fails where it is awaited.
    return page;
  }

  let next: ReturnType<typeof fetchPage> | undefined = fetchPage();
  await take((await remote.protocols()).map((message) => arrivalOf(message)));
  const visited = new Set<string>();
  while (next) {
    const { entries, cursor }: Awaited<typeof next> = await next;
    next = cursor && !visited.has(cursor.messageCid) ? fetchPage(cursor) : undefined;
    if (cursor) visited.add(cursor.messageCid);
    for (let start = 0; start < entries.length; start += BATCH) {
      const batch = entries.slice(start, start + BATCH);
      await take(batch.flatMap((entry) => arrivalsOf(entry, entry.initialWrite)));
    }
    if (!toTheEnd && (await inbox.dueAfter(0, 1)).length === 0) return;
  }
}
