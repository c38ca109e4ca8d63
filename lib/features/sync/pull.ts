import { HOUR } from '../../base/time.ts';
import { recordIdOf, timeOf } from '../../protocols/dwn/messages.ts';
import { ServerFault } from '../../protocols/dwn/wire/json-rpc.ts';
import { NotAdmitted } from '../../protocols/dwn/wire/verdicts.ts';
import type { LinkContext } from './context.ts';
import { bulkPull } from './peers/stock/bulk-pull.ts';
import type { Arrival, Receiver } from './receive.ts';
import type { Incoming } from './tables.ts';

const WORTH_A_BULK_PULL = 8;
const AT_ONCE = 8;
/** For other devices' clocks. What a bulk pull misses all the same is read one by one. */
const CLOCK_MARGIN = HOUR;

export interface PullOptions {
  /** Also those that wait and whose time has not come. */
  retryAll: boolean;
  /** Something was stored since the last pull, which those that wait may have lacked. */
  afterProgress: boolean;
  /** Also takes whatever a query finds that changed since this time, listed or not. */
  scanSince?: number;
  hasSocket(): boolean;
}

/** Works through a link's inbox. */
export async function pull(link: LinkContext, receiver: Receiver, options: PullOptions): Promise<void> {
  const { did, replica, remote, inbox } = link;
  const startedAt = Date.now();

  async function identify({ cid, entry }: Incoming): Promise<Arrival | undefined> {
    if (entry) return { cid, ...entry };
    // An unknown message may be one whose HTTP read is never answered, so the socket is asked first.
    const overSocket = options.hasSocket();
    const found = await remote.read(cid, { overSocket }).catch(async (error: unknown) => {
      // Without a socket, only a query finds such a message.
      if (!overSocket && link.row.pullSince) await link.save({ pullSince: 0 });
      throw error;
    });
    return found && { cid, ...found, complete: !overSocket };
  }

  async function fetchAll(rows: Incoming[]): Promise<void> {
    if (rows.length === 0) return;
    await link.turn();
    const held = await replica.has(
      did,
      rows.map(({ cid }) => cid),
    );
    await receiver.forget(rows.filter((_, index) => held[index]).map(({ cid }) => cid));
    const wanted = rows.filter((_, index) => !held[index]);
    // Over HTTP a read brings its data, which may be large, so those go one at a time.
    const ahead = options.hasSocket() ? wanted.map(identify) : [];
    for (const arrival of ahead) arrival.catch(() => {});
    for (const [index, row] of wanted.entries()) {
      try {
        const arrival = await (ahead[index] ?? identify(row));
        await (arrival ? receiver.receive(arrival) : inbox.remove([row.cid]));
      } catch (error) {
        if (error instanceof ServerFault || (error as { code?: string }).code === 'tooLarge') {
          await inbox.update(row.cid, { ...inbox.blocked(row), reason: (error as Error).message });
          continue;
        }
        if (!(error instanceof NotAdmitted)) await inbox.failed(row);
        throw error;
      }
    }
  }

  /** Unreadable versions of records that have since changed, which may have cured them. */
  async function overtaken(): Promise<Incoming[]> {
    const recordOf = ({ entry }: Incoming): string => (entry && recordIdOf(entry.message)) ?? '';
    const unreadable = await inbox.list(['unreadable']);
    if (unreadable.length === 0) return [];
    const waiting = new Set((await inbox.list(['blocked', 'stuck'])).map(recordOf));
    const isOvertaken = async (row: Incoming): Promise<boolean> => {
      const ours = await replica.latest(did, recordOf(row));
      return (
        waiting.has(recordOf(row)) ||
        Boolean(ours && row.entry && timeOf(ours.message) >= timeOf(row.entry.message))
      );
    };
    const verdicts = await Promise.all(unreadable.map(isOvertaken));
    return unreadable.filter((_, index) => verdicts[index]);
  }

  let seen = receiver.storedCount();
  const first = await inbox.dueAfter(0, WORTH_A_BULK_PULL);
  const unknown = first.filter(({ entry }) => !entry).length;
  const { scanSince } = options;
  if (scanSince !== undefined || unknown >= (options.hasSocket() ? WORTH_A_BULK_PULL : 1)) {
    const since = Math.min(link.row.pullSince ?? 0, scanSince ?? Infinity);
    await bulkPull(link, receiver, {
      since: Math.max(0, since - CLOCK_MARGIN),
      toTheEnd: scanSince !== undefined,
    }).catch((error: unknown) => {
      // One damaged record fails every page that it is on. The others can still be read one by one.
      if (!(error instanceof ServerFault)) throw error;
    });
  }
  for (let rows = await inbox.dueAfter(0, AT_ONCE); rows.length > 0; ) {
    await fetchAll(rows);
    rows = await inbox.dueAfter(rows.at(-1)?.order ?? Infinity, AT_ONCE);
  }
  if (first.length > 0) await fetchAll(await overtaken());
  for (let isFirst = true; isFirst || receiver.storedCount() > seen; isFirst = false) {
    const afterProgress = options.afterProgress || receiver.storedCount() > seen;
    seen = receiver.storedCount();
    const rows = await inbox.retriable({ all: options.retryAll || afterProgress });
    for (let start = 0; start < rows.length; start += AT_ONCE)
      await fetchAll(rows.slice(start, start + AT_ONCE));
  }

  await link.save({
    pullSince: startedAt,
    succeededAt: Date.now(),
    filledAt: link.row.filledAt ?? Date.now(),
  });
}
