import { openData } from '../../base/crypto/sealed-blob.ts';
import { hasCode } from '../../base/errors.ts';
import { recordIdOf, timeOf } from '../../protocols/dwn/messages.ts';
import { ServerFault } from '../../protocols/dwn/wire/json-rpc.ts';
import type { LinkContext } from './context.ts';
import { type Arrival, NotAdmitted } from './peers/peer.ts';
import { awaitedBy } from './prerequisites.ts';
import type { Receiver } from './receive.ts';
import { type Incoming, keysOfLink } from './tables.ts';

const AT_ONCE = 8;

export interface PullOptions {
  /** Also those that wait and whose time has not come. */
  retryAll: boolean;
  /** What has been stored since the last call, as `providedBy` names it. */
  takeProvided(): Set<string>;
  previousComparisonAt?: number;
}

/** Works through a link's inbox. */
export async function pull(link: LinkContext, receiver: Receiver, options: PullOptions): Promise<void> {
  const { did, replica, peer, inbox } = link;
  const startedAt = Date.now();

  async function take(arrivals: Arrival[]): Promise<void> {
    await link.yieldToUser();
    const cids = arrivals.map(({ cid }) => cid);
    const [held, heldBack] = await Promise.all([replica.has(did, cids), inbox.heldBack()]);
    const known = cids.filter((_, index) => held[index]);
    if (known.length > 0) await receiver.forget([...(await inbox.among(known))]);
    const wanted = arrivals.filter(({ cid }, index) => !held[index] && !heldBack.has(cid));
    await receiver.receiveComplete(wanted.filter(({ complete }) => complete));
    for (const arrival of wanted) if (!arrival.complete) await receiver.setAside(arrival, {});
  }

  async function fetchAll(rows: Incoming[]): Promise<void> {
    if (rows.length === 0) return;
    await link.yieldToUser();
    const held = await replica.has(
      did,
      rows.map(({ cid }) => cid),
    );
    await receiver.forget(rows.filter((_, index) => held[index]).map(({ cid }) => cid));
    const wanted = rows.filter((_, index) => !held[index]);
    const fetchOne = peer.fetch(wanted.filter(({ entry }) => !entry).map(({ cid }) => cid));
    for (const row of wanted) {
      try {
        const { cid, entry } = row;
        const data = entry?.data && (await openData(entry.data));
        const arrival = entry ? { cid, ...entry, data } : await fetchOne(cid);
        await (arrival ? receiver.receive(arrival) : inbox.remove([row.cid]));
      } catch (error) {
        if (error instanceof ServerFault || hasCode(error, 'tooLarge')) {
          await inbox.update(row.cid, { ...inbox.blocked(row), reason: error.message });
          continue;
        }
        if (!(error instanceof NotAdmitted)) await inbox.failed(row);
        throw error;
      }
    }
  }

  /** Unreadable versions of records that have since changed, which may have cured them. */
  async function outdatedUnreadable(): Promise<Incoming[]> {
    const recordOf = ({ entry }: Incoming): string => (entry && recordIdOf(entry.message)) ?? '';
    const unreadable = await inbox.list(['unreadable']);
    if (unreadable.length === 0) return [];
    const waiting = new Set((await inbox.list(['blocked', 'stuck'])).map(recordOf));
    const isOutdated = async (row: Incoming): Promise<boolean> => {
      const ours = await replica.latest(did, recordOf(row));
      return (
        waiting.has(recordOf(row)) ||
        Boolean(ours && row.entry && timeOf(ours.message) >= timeOf(row.entry.message))
      );
    };
    const verdicts = await Promise.all(unreadable.map(isOutdated));
    return unreadable.filter((_, index) => verdicts[index]);
  }

  /** Of the downloads that have ended, or that nobody waits for any more. */
  async function dropPieces(): Promise<void> {
    const keys = await link.db.syncPieces
      .where(':id')
      .between(...keysOfLink(link.row.id))
      .primaryKeys();
    if (keys.length === 0) return;
    const rows = await inbox.get(keys.map(([, cid]) => cid));
    await link.db.syncPieces.bulkDelete(keys.filter((_, at) => !rows[at]?.entry || rows[at].entry.complete));
  }

  let seen = receiver.storedCount();
  const hadWork = (await inbox.dueAfter(0, 1)).length > 0;
  await peer.fetchInBulk({ previousComparisonAt: options.previousComparisonAt, take });
  for (let rows = await inbox.dueAfter(0, AT_ONCE); rows.length > 0; ) {
    await fetchAll(rows);
    rows = await inbox.dueAfter(rows.at(-1)?.order ?? Infinity, AT_ONCE);
  }
  if (hadWork) await fetchAll(await outdatedUnreadable());
  for (let isFirst = true; isFirst || receiver.storedCount() > seen; isFirst = false) {
    const provided = options.takeProvided();
    seen = receiver.storedCount();
    const rows = await inbox.retriable({
      all: options.retryAll,
      isUnblocked: (row) => awaitedBy(row).some((key) => provided.has(key)),
    });
    for (let start = 0; start < rows.length; start += AT_ONCE)
      await fetchAll(rows.slice(start, start + AT_ONCE));
  }

  await dropPieces();
  await link.save({
    pullSince: startedAt,
    succeededAt: Date.now(),
    filledAt: link.row.filledAt ?? Date.now(),
  });
}
