import { type GenericMessage, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import {
  hasLargeData,
  isDelete,
  isWrite,
  labelOf,
  recordIdOf,
  timeOf,
} from '../../protocols/dwn/messages.ts';
import type { MessageWithData, Reply, StoredMessage } from '../../protocols/dwn/types.ts';
import { isAccepted, isAfterDelete, judgeRefusal, wantsData } from '../../protocols/dwn/wire/verdicts.ts';
import { keepPulledLoser } from './conflicts/conflicts.ts';
import type { LinkContext } from './context.ts';
import { deleteHere, deleteOnServer } from './deletes.ts';
import { noteHeld } from './listing.ts';
import { downloadData } from './peers/stock/download.ts';
import { restatedTime } from './peers/stock/re-signed-edits.ts';
import { removeSurvivor } from './peers/stock/undeleted-records.ts';
import { UNREADABLE } from './push.ts';
import { nextOrder } from './queue.ts';
import type { Incoming } from './tables.ts';

type Status = Reply['status'];

const DONE: Status = { code: 202, detail: 'Accepted' };
const NO_FIRST_VERSION: Status = { code: 400, detail: 'RecordsWriteGetInitialWriteNotFound' };

export interface Arrival extends StoredMessage {
  /** It has all the data that the server has for it. */
  complete?: boolean;
}

export type Receiver = ReturnType<typeof createReceiver>;

/** Takes a server's messages into the replica, and deals with each one that the replica turns down. */
export function createReceiver(link: LinkContext, onOlderEdit: (recordId: string) => void) {
  const { did, server, replica, inbox, outbox } = link;
  let stored = 0;

  async function apply(entries: MessageWithData[]): Promise<Status[]> {
    const bare = entries.map(({ message, data }) => ({ message, data }));
    const statuses = await replica.applyPulled(did, bare, { source: server });
    stored += statuses.filter(isAccepted).length;
    return statuses;
  }

  async function setAside(
    { cid, message, data, complete }: Arrival,
    changes: Partial<Incoming>,
  ): Promise<void> {
    const entry = { message, data, complete };
    const row = { link: link.row.id, cid, order: nextOrder(), state: 'due' as const };
    const [present] = await inbox.get([cid]);
    await link.db.syncInbox.put({ ...row, ...present, entry, label: labelOf(message), ...changes });
  }

  /** Whether our unsent change was made without knowing this older version. */
  async function wasOverlooked({ cid, message }: Arrival, ours: StoredMessage): Promise<boolean> {
    const [row] = await outbox.get([ours.cid]);
    if (!row?.base || row.base.cids.includes(cid)) return false;
    return timeOf(message) > (restatedTime(row.base.time) ?? row.base.time);
  }

  /** For a message that met a newer version or a delete. Resolves to what is left of the refusal. */
  async function reconcile(arrival: Arrival, status: Status): Promise<Status> {
    const { cid, message } = arrival;
    const recordId = recordIdOf(message);
    if (!recordId) return DONE;
    const versions = await replica.versions(did, recordId);
    const ours = versions.at(-1);
    if (!ours) return NO_FIRST_VERSION;
    if (versions.some((version) => version.cid === cid)) return DONE;
    if (isWrite(message) && (isAfterDelete(status) || (await wasOverlooked(arrival, ours))))
      await keepPulledLoser(link, arrival);
    const isStronger = (one: GenericMessage, other: GenericMessage): boolean =>
      isDelete(one) &&
      (isWrite(other) || (isDelete(other) && one.descriptor.prune && !other.descriptor.prune));
    if (isDelete(message) && isStronger(message, ours.message)) {
      // 404: it came just before the record's first version did.
      if (status.code === 404) return NO_FIRST_VERSION;
      const answer = await deleteHere(link, message, ours.message);
      // Another server's link has just done the same.
      return answer.code === 404 ? DONE : answer;
    }
    if (
      isDelete(ours.message) &&
      isStronger(ours.message, message) &&
      timeOf(message) >= timeOf(ours.message)
    ) {
      const answer = await deleteOnServer(link, ours.message, message);
      if (answer.code === 404) await removeSurvivor(link, recordId, message);
      // With 409 the server has a later version still, whose own arrival brings us here again.
      return answer.code === 404 || answer.code === 409 ? DONE : answer;
    }
    if (isWrite(message) && isWrite(ours.message)) onOlderEdit(recordId);
    // While our delete is still to be sent, the push looks for this afterwards.
    if (isWrite(message) && isDelete(ours.message) && !(await outbox.get([ours.cid]))[0])
      await removeSurvivor(link, recordId);
    return DONE;
  }

  /** Resolves to whether the message is dealt with. */
  async function settle(arrival: Arrival, first: Status): Promise<boolean> {
    const isOutdated = first.code === 409 || first.code === 404 || isAfterDelete(first);
    const status = isOutdated ? await reconcile(arrival, first) : first;
    if (isAccepted(status)) return true;
    const { mayPass, reason } = judgeRefusal(status);
    const [row] = await inbox.get([arrival.cid]);
    if (mayPass || status.code === 409) await setAside(arrival, { ...inbox.blocked(row), reason });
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
    const statuses = await apply(arrivals);
    const done: string[] = [];
    for (const [index, arrival] of arrivals.entries()) {
      const status = statuses[index];
      if (status && (await settle({ ...arrival, complete: true }, status))) done.push(arrival.cid);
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
      if (hasLargeData(message) && !(await RecordsWrite.isInitialWrite(message).catch(() => true))) {
        const [status] = await apply([arrival]);
        if (status && !wantsData(status)) return (await settle(arrival, status)) ? forget([cid]) : undefined;
      }
      const download = await downloadData(link, arrival);
      if (download === 'gone') return inbox.remove([cid]);
      if (download === 'unreadable') return setAside(arrival, { state: 'unreadable', reason: UNREADABLE });
      return receiveComplete([{ cid, ...download }]);
    },
  };
}
