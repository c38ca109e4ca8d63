import { HOUR } from '../../../../base/time.ts';
import { isWrite, timeOf } from '../../../../protocols/dwn/messages.ts';
import { ServerFault } from '../../../../protocols/dwn/wire/json-rpc.ts';
import { verdictOf } from '../../../../protocols/dwn/wire/verdicts.ts';
import { arrivalsOf } from '../../arrivals.ts';
import type { PeerContext } from '../../context.ts';
import type { Outgoing, SentPeriod } from '../../tables.ts';
import type { Arrival, Peer, Sender } from '../peer.ts';
import { bulkPull, planBulkPull } from './bulk-pull.ts';
import { downloadData } from './download.ts';
import { createDuplicateEditRepair } from './duplicate-edits.ts';
import { fetchEssentials } from './essentials.ts';
import { createRequests } from './requests.ts';
import { mergePeriods } from './sent-periods.ts';
import { createSubscription } from './subscription.ts';
import { removeUndeletedRecord } from './undeleted-records.ts';
import { uploadAll } from './upload.ts';

const ROWS_AT_ONCE = 64;
const WORTH_A_BULK_PULL = 8;
/** For other devices' clocks. What a bulk pull misses all the same is read one by one. */
const CLOCK_MARGIN = HOUR;

/** The published `@web5/dwn-server`, with the ways round its limits and defects. */
export function createStockPeer(link: PeerContext): Peer {
  const { row, inbox, tasks } = link;
  const requests = createRequests(link);
  const subscription = createSubscription(link);
  const duplicateEdits = createDuplicateEditRepair(link, requests);

  async function read(cid: string): Promise<Arrival | undefined> {
    // An unknown message may be one whose HTTP read is never answered, so the socket is asked first.
    const overSocket = subscription.isOpen();
    const found = await requests.read(cid, { overSocket }).catch(async (error: unknown) => {
      // Without a socket, only a query finds such a message.
      if (!overSocket && row.pullSince) await link.save({ pullSince: 0, sentPeriods: [] });
      throw error;
    });
    return found && { cid, ...found, complete: !overSocket };
  }

  async function sendMany(rows: Outgoing[], sender: Sender): Promise<void> {
    const sent: SentPeriod[] = [];
    const settle: Sender['settle'] = (outgoing, stored, result) => {
      const { message } = stored;
      if (result.outcome === 'accepted' && isWrite(message)) {
        const from = Date.parse(timeOf(message));
        sent.push({
          from,
          to: from + 1,
          bytes: JSON.stringify(message).length + message.descriptor.dataSize,
        });
      }
      return sender.settle(outgoing, stored, result);
    };
    await uploadAll(link, requests, rows, { ...sender, settle }, subscription.expectEcho);
    if (sent.length > 0)
      await link.save({ sentPeriods: mergePeriods([...(row.sentPeriods ?? []), ...sent]) });
  }

  return {
    rowsAtOnce: () => ROWS_AT_ONCE,
    sendMany,
    send: async (entry) => verdictOf((await requests.send(entry)).status),
    listSince: requests.list,
    fetchData: (stored) => downloadData(link, requests, stored),
    fetchRecord: async (recordId) =>
      (await requests.records({ recordId })).entries.flatMap((entry) => arrivalsOf(entry)),
    subscribe: (subscriber) => subscription.open(subscriber),
    whyNotLive: subscription.obstacle,

    async compare(ours) {
      const { cids, cursor } = await requests.list();
      const [held, theirs] = [new Set(ours), new Set(cids)];
      const onlyTheirs = cids.filter((cid) => !held.has(cid));
      await planBulkPull(link, onlyTheirs.length, cids.length);
      // A replica that was wiped needs back what it sent.
      if (ours.length === 0) await link.save({ sentPeriods: [] });
      return { onlyOurs: ours.filter((cid) => !theirs.has(cid)), onlyTheirs, cursor };
    },

    async fetchInBulk({ previousComparisonAt, take }) {
      await fetchEssentials(link, requests, take);
      // A server that crashed in the middle of a write may hold a record that its log does not list.
      const toTheEnd = previousComparisonAt !== undefined;
      const unknown = (await inbox.dueAfter(0, WORTH_A_BULK_PULL)).filter(({ entry }) => !entry).length;
      if (!toTheEnd && unknown < (subscription.isOpen() ? WORTH_A_BULK_PULL : 1)) return;
      const since = Math.max(
        0,
        Math.min(row.pullSince ?? 0, previousComparisonAt ?? Infinity) - CLOCK_MARGIN,
      );
      if (toTheEnd) await link.save({ sentPeriods: row.sentPeriods?.filter(({ to }) => to > since) });
      await bulkPull(link, requests, { since, toTheEnd, take }).catch((error: unknown) => {
        // One damaged record fails every page that it is on. The others can still be read one by one.
        if (!(error instanceof ServerFault)) throw error;
      });
    },

    fetch(cids) {
      // Over HTTP a read brings its data, which may be large, so those go one at a time.
      const ahead = new Map(subscription.isOpen() ? cids.map((cid) => [cid, read(cid)]) : []);
      for (const reading of ahead.values())
        reading.catch((error: unknown) => tasks.report('fetch a message', error));
      return (cid) => ahead.get(cid) ?? read(cid);
    },

    repairs: {
      noteOlderEdit: duplicateEdits.note,
      ensureDeleted: (recordId, later) => removeUndeletedRecord(link, requests, recordId, later),
      run: duplicateEdits.mendAll,
    },
  };
}
