import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { inPartsOf } from '../../base/lists.ts';
import {
  hasLargeData,
  isDelete,
  isWrite,
  labelOf,
  mayBeInitialWrite,
  recordIdOf,
  timeOf,
} from '../../protocols/dwn/messages.ts';
import type { MessageWithData, StoredMessage } from '../../protocols/dwn/types.ts';
import {
  mayPassLater,
  NO_FIRST_VERSION,
  type Verdict,
  verdictOf,
} from '../../protocols/dwn/wire/verdicts.ts';
import { keepPulledLoser } from './conflicts/conflicts.ts';
import type { LinkContext } from './context.ts';
import { deleteHere, deleteOnServer } from './deletes.ts';
import { noteHeld } from './listing.ts';
import { reSignedTime } from './peers/adapters.ts';
import type { Arrival } from './peers/peer.ts';
import { nextOrder } from './queue.ts';
import type { Incoming } from './tables.ts';

/** A call of the user's waits for at most two such parts. */
const STORED_AT_ONCE = 64;
const DONE: Verdict = { outcome: 'accepted', reason: '' };
const TOO_EARLY: Verdict = { outcome: 'blocked', reason: NO_FIRST_VERSION };

export type Receiver = ReturnType<typeof createReceiver>;

/** Takes a server's messages into the replica, and deals with each one that the replica turns down. */
export function createReceiver(link: LinkContext, onRepairDue: () => void) {
  const { did, server, replica, peer, inbox, outbox } = link;
  let stored = 0;

  async function apply(entries: MessageWithData[]): Promise<Verdict[]> {
    const bare = entries.map(({ message, data }) => ({ message, data }));
    // All are handed in at once, so that one part is judged while the part before it goes to disk.
    const parts = inPartsOf(STORED_AT_ONCE, bare).map((part) =>
      replica.applyPulled(did, part, { source: server }),
    );
    const verdicts = (await Promise.all(parts)).flat().map(verdictOf);
    stored += verdicts.filter(({ outcome }) => outcome === 'accepted').length;
    return verdicts;
  }

  async function setAside(
    { cid, message, data, complete }: Arrival,
    changes: Partial<Incoming>,
  ): Promise<void> {
    const entry = { message, data, complete };
    const row = { link: link.row.id, cid, order: nextOrder(), state: 'due' as const };
    const [present] = await inbox.get([cid]);
    await inbox.put({ ...row, ...present, entry, label: labelOf(message), ...changes });
  }

  /** Whether our unsent change was made without knowing this older version. */
  async function wasOverlooked({ cid, message }: Arrival, ours: StoredMessage): Promise<boolean> {
    const [row] = await outbox.get([ours.cid]);
    if (!row?.base || row.base.cids.includes(cid) || link.row.overtakenEdits?.includes(cid)) return false;
    return timeOf(message) > (reSignedTime(row.base.time) ?? row.base.time);
  }

  /** For a message that met a newer version or a delete. Resolves to what is left of the refusal. */
  async function reconcile(arrival: Arrival, verdict: Verdict): Promise<Verdict> {
    const { cid, message } = arrival;
    const recordId = recordIdOf(message);
    if (!recordId) return DONE;
    const versions = await replica.versions(did, recordId);
    const ours = versions.at(-1);
    if (!ours) return TOO_EARLY;
    if (versions.some((version) => version.cid === cid)) return DONE;
    if (isWrite(message) && (verdict.outcome === 'afterDelete' || (await wasOverlooked(arrival, ours))))
      await keepPulledLoser(link, arrival);
    const isStronger = (one: GenericMessage, other: GenericMessage): boolean =>
      isDelete(one) &&
      (isWrite(other) || (isDelete(other) && one.descriptor.prune && !other.descriptor.prune));
    if (isDelete(message) && isStronger(message, ours.message)) {
      // It came just before the record's first version did.
      if (verdict.outcome === 'notFound') return TOO_EARLY;
      const answer = await deleteHere(link, message, ours.message);
      // Another server's link has just done the same.
      return answer.outcome === 'notFound' ? DONE : answer;
    }
    if (
      isDelete(ours.message) &&
      isStronger(ours.message, message) &&
      timeOf(message) >= timeOf(ours.message)
    ) {
      const answer = await deleteOnServer(link, ours.message, message);
      if (answer.outcome === 'notFound') await peer.repairs?.ensureDeleted(recordId, message);
      // If it is superseded, the server has a later version still, whose own arrival brings us here again.
      return answer.outcome === 'notFound' || answer.outcome === 'superseded' ? DONE : answer;
    }
    if (isWrite(message) && isWrite(ours.message) && peer.repairs) {
      peer.repairs.noteOlderEdit(recordId);
      onRepairDue();
    }
    // While our delete is still to be sent, the push looks for this afterwards.
    if (isWrite(message) && isDelete(ours.message) && !(await outbox.get([ours.cid]))[0])
      await peer.repairs?.ensureDeleted(recordId);
    return DONE;
  }

  /** Resolves to whether the message is dealt with. */
  async function settle(arrival: Arrival, first: Verdict): Promise<boolean> {
    const isOutdated = ['superseded', 'notFound', 'afterDelete'].includes(first.outcome);
    const verdict = isOutdated ? await reconcile(arrival, first) : first;
    // The engine judges by today's rules before it sees that it holds a message.
    if (verdict.outcome === 'accepted' || (await replica.has(did, [arrival.cid]))[0]) return true;
    const { reason } = verdict;
    const [row] = await inbox.get([arrival.cid]);
    if (mayPassLater(verdict)) await setAside(arrival, { ...inbox.blocked(row), reason });
    else await setAside(arrival, { state: 'refused', reason, entry: undefined });
    return false;
  }

  async function forget(cids: string[]): Promise<void> {
    if (cids.length === 0) return;
    await link.db.transaction('rw', [link.db.syncInbox, link.db.syncOutbox], async () => {
      await noteHeld(link, cids);
      await inbox.remove(cids);
    });
    link.changed();
  }

  async function receiveComplete(arrivals: Arrival[]): Promise<void> {
    if (arrivals.length === 0) return;
    const verdicts = await apply(arrivals);
    const done: string[] = [];
    for (const [index, arrival] of arrivals.entries()) {
      const verdict = verdicts[index];
      if (verdict && (await settle({ ...arrival, complete: true }, verdict))) done.push(arrival.cid);
    }
    await forget(done);
  }

  return {
    /** How many messages the replica has taken, to tell whether a pass got anywhere. */
    storedCount: (): number => stored,
    forget,
    setAside,
    receiveComplete,

    /** One message, whose data may still be on the server. */
    async receive(arrival: Arrival): Promise<void> {
      const { cid, message } = arrival;
      if (arrival.complete || arrival.data || !isWrite(message)) return receiveComplete([arrival]);
      // An edit may keep data that we hold, or be one that we cannot take anyway.
      if (hasLargeData(message) && !(await mayBeInitialWrite(message))) {
        const [verdict] = await apply([arrival]);
        if (verdict && verdict.outcome !== 'needsData')
          return (await settle(arrival, verdict)) ? forget([cid]) : undefined;
      }
      const download = await peer.fetchData(arrival);
      if (download.outcome === 'gone') return inbox.remove([cid]);
      if (download.outcome === 'unreadable')
        return setAside(arrival, { state: 'unreadable', reason: download.reason });
      return receiveComplete([{ cid, ...download.entry }]);
    },
  };
}
