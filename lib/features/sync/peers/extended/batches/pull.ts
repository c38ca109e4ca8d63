import { DOWNLOAD_PIECE, MOST_PULLED } from '../../../../../protocols/dwn/extensions.ts';
import { isWrite } from '../../../../../protocols/dwn/messages.ts';
import { ServerFault } from '../../../../../protocols/dwn/wire/json-rpc.ts';
import type { PeerContext } from '../../../context.ts';
import type { Incoming } from '../../../tables.ts';
import type { BulkFetch } from '../../peer.ts';
import type { Calls } from './calls.ts';

/** Brings the inbox in two rounds: the messages with their small data, and then the attachments that fit a batch. */
export async function pullInbox(link: PeerContext, calls: Calls, take: BulkFetch['take']): Promise<void> {
  const { did, inbox, replica } = link;

  async function pullAll(cids: string[], inline: number): Promise<void> {
    // The next reply travels while this one is stored. It fails where it is awaited.
    function pullFrom(start: number): ReturnType<Calls['pull']> | undefined {
      const pulling =
        start < cids.length ? calls.pull(cids.slice(start, start + MOST_PULLED), inline) : undefined;
      void Promise.allSettled([pulling]);
      return pulling;
    }
    // A reply is checked while the end of the one before it goes to disk.
    let taking: Promise<void> | undefined;
    try {
      for (let start = 0, next = pullFrom(0); next; ) {
        const arrivals = await next;
        const gone = cids.slice(start, start + arrivals.length).filter((_, at) => !arrivals[at]);
        start += arrivals.length;
        next = pullFrom(start);
        if (gone.length > 0) await inbox.remove(gone);
        const earlier = taking;
        taking = take(arrivals.flatMap((arrival) => arrival ?? []));
        void Promise.allSettled([taking]);
        await earlier;
      }
    } finally {
      await taking;
    }
  }

  /** An edit may keep data that the replica has. */
  async function isAttachment({ entry }: Incoming): Promise<boolean> {
    if (!entry || entry.complete || entry.data || !isWrite(entry.message)) return false;
    const { recordId, descriptor } = entry.message;
    const ours = (await replica.latest(did, recordId))?.message;
    return (
      descriptor.dataSize <= DOWNLOAD_PIECE &&
      !(ours && isWrite(ours) && ours.descriptor.dataCid === descriptor.dataCid)
    );
  }

  try {
    const due = await inbox.list(['due']);
    if (due.length === 0) return;
    await pullAll(
      due.flatMap(({ cid, entry }) => (entry ? [] : cid)),
      0,
    );
    const left = await inbox.list(['due']);
    const verdicts = await Promise.all(left.map(isAttachment));
    await pullAll(
      left.flatMap(({ cid }, at) => (verdicts[at] ? cid : [])),
      DOWNLOAD_PIECE,
    );
  } catch (error) {
    // One damaged record fails its whole batch. The others can still be fetched one by one.
    if (!(error instanceof ServerFault)) throw error;
  }
}
