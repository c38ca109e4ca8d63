import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url } from '../../base/bytes.ts';
import { coalesce } from '../../base/coalesce.ts';
import { hasCode } from '../../base/errors.ts';
import { isDelete, isWrite, labelOf, mayBeInitialWrite, recordIdOf } from '../../protocols/dwn/messages.ts';
import type { Commit, UnopenedMessage } from '../../protocols/dwn/types.ts';
import { ServerFault } from '../../protocols/dwn/wire/json-rpc.ts';
import { isRefusal } from '../../protocols/dwn/wire/server-refusal.ts';
import { mayPassLater, NO_FIRST_VERSION, NO_ROOM } from '../../protocols/dwn/wire/verdicts.ts';
import { outgoing } from './commit-hook.ts';
import type { LinkContext } from './context.ts';
import { isDoneOnceListed } from './listing.ts';
import { NotAdmitted, type Sender, type SendOutcome } from './peers/peer.ts';
import type { Receiver } from './receive.ts';
import { type Outgoing, SUPERSEDED } from './tables.ts';

const REMEMBERED_OVERTAKEN_EDITS = 64;
/** A record can be edited again between any two reads. */
const TRIES_TO_READ_LATEST = 5;

export interface PushOptions {
  /** A new record that was stored just now, with nothing waiting before it. It need not be read back. */
  fresh?: Commit;
  /** Also those that wait and whose time has not come. */
  retryAll: boolean;
  /** False while the server may hold an edit that we have not seen, and that ours would destroy. */
  mayReplace(): boolean;
  /** False while the wallet is locked. */
  canSign: boolean;
}

/** Sends a link's outbox. It needs no signature. Resolves to whether the server took anything. */
export async function push(link: LinkContext, receiver: Receiver, options: PushOptions): Promise<boolean> {
  const { db, did, replica, peer, outbox, inbox } = link;
  const readStored = coalesce((cids: string[]) => replica.readMany(did, cids));
  const remove = coalesce(async (cids: string[]) => void (await outbox.remove(cids)));
  const seenBy = ({ base }: Outgoing): string[] | undefined =>
    base && [...base.cids, ...(link.row.overtakenEdits ?? [])];
  let accepted = 0;
  /** In bytes, once the server has said that its quota is reached. */
  let roomLeft = Infinity;
  let mayHaveMadeRoom = false;

  /** Shown at once. What is behind it still goes, because a delete there may make the room. */
  const waitingForRoom = (row: Outgoing): Partial<Outgoing> => ({
    ...outbox.blocked(row),
    state: 'stuck',
    reason: NO_ROOM,
    lacksRoom: true,
  });

  const isPastSizeLimit = (message: GenericMessage): boolean =>
    isWrite(message) && message.descriptor.dataSize > (link.row.info?.maxFileSize ?? Infinity);

  /** A browser uploads all of a record before it reads the refusal. An edit may shrink one, so it is tried. */
  async function cannotFit({ message, data }: UnopenedMessage): Promise<boolean> {
    if (roomLeft === Infinity || !data || !isWrite(message) || isPastSizeLimit(message)) return false;
    return (
      message.descriptor.dataSize + JSON.stringify(message).length > roomLeft && mayBeInitialWrite(message)
    );
  }

  async function isFirstVersionUnsent(recordId: string): Promise<boolean> {
    const writes = (await replica.versions(did, recordId)).filter(({ message }) => isWrite(message));
    return (await outbox.get(writes.map(({ cid }) => cid))).some(Boolean);
  }

  function noteDelivery({ link: id, cid }: Outgoing, at: number): Promise<void> {
    return db.transaction('rw', db.syncOutbox, db.syncDeliveries, async () => {
      if (await db.syncOutbox.get([id, cid])) await db.syncDeliveries.put({ link: id, cid, at });
    });
  }

  /**
   * A server forgets the version that a change replaces. Between two polls, or behind a socket that has gone
   * silent, that may be an edit which this device has not seen. Receiving it first keeps whichever loses.
   */
  async function receiveServerVersion(row: Outgoing): Promise<string[]> {
    if (!row.base) return [];
    // A row from version 0.1.0 does not name its record.
    const stored = row.recordId ? undefined : await readStored(row.cid);
    const recordId = row.recordId ?? (stored && recordIdOf(stored.message));
    const versions = recordId ? await peer.fetchRecord(recordId) : [];
    for (const theirs of versions) {
      if (theirs.cid !== row.cid && !seenBy(row)?.includes(theirs.cid)) await receiver.receive(theirs);
    }
    return versions.map(({ cid }) => cid);
  }

  /** The unsent edit made on this device that has taken the place of this row's. */
  async function laterEdit({ recordId, base }: Outgoing) {
    for (let tries = 0; recordId && tries < TRIES_TO_READ_LATEST; tries++) {
      const latest = await replica.latest(did, recordId);
      if (!latest || !isWrite(latest.message)) return undefined;
      const [[row], stored] = await Promise.all([outbox.get([latest.cid]), replica.read(did, latest.cid)]);
      if (row && stored)
        return row.state === 'due' && row.base?.time === base?.time ? { row, stored } : undefined;
    }
    return undefined;
  }

  /** So that it is not taken for another device's edit when the server shows it. */
  async function noteOvertaken(cid: string): Promise<void> {
    const { overtakenEdits = [] } = link.row;
    if (overtakenEdits.includes(cid)) return;
    link.row.overtakenEdits = [...overtakenEdits, cid].slice(-REMEMBERED_OVERTAKEN_EDITS);
    await db.syncLinks.update(link.row.id, { overtakenEdits: link.row.overtakenEdits });
  }

  const isStored = async (cid: string): Promise<boolean> => Boolean((await replica.has(did, [cid]))[0]);

  async function confirm(row: Outgoing, { message }: UnopenedMessage): Promise<boolean> {
    if (!row.base) return true;
    if (!(await isStored(row.cid))) {
      // It goes all the same. Otherwise a record that is edited faster than the server answers never would.
      if (!(await laterEdit(row))) return false;
      await noteOvertaken(row.cid);
    }
    // Before it goes: the reply may be lost, or come after a pull has taken the row off the outbox.
    if (isWrite(message)) await noteDelivery(row, Date.now());
    return true;
  }

  async function afterFailure(
    row: Outgoing,
    message: GenericMessage,
    error: unknown,
  ): Promise<Partial<Outgoing>> {
    if (error instanceof ServerFault) return { ...outbox.blocked(row), reason: error.message };
    if (hasCode(error, 'tooLarge')) {
      return {
        state: 'refused',
        reason: error.message,
        isOversized: isPastSizeLimit(message) || isRefusal(error, 'recordTooLarge'),
      };
    }
    if (!(error instanceof NotAdmitted || isRefusal(error, 'rateLimited'))) await outbox.failed(row);
    throw error;
  }

  /** What becomes of the row. Nothing means that it is done. */
  async function changesFor(
    row: Outgoing,
    message: GenericMessage,
    result: SendOutcome,
  ): Promise<Partial<Outgoing> | undefined> {
    if (result.outcome === 'withdrawn') return undefined;
    if (result.outcome === 'failed') return afterFailure(row, message, result.error);
    const { outcome, reason, unreadable } = result;
    if (outcome === 'accepted') accepted++;
    if (outcome === 'accepted' && (row.base || isDelete(message))) {
      roomLeft = Infinity;
      mayHaveMadeRoom = true;
    }
    if (result.roomLeft !== undefined) {
      roomLeft = result.roomLeft;
      return waitingForRoom(row);
    }
    if (outcome === 'accepted' || outcome === 'superseded') {
      if (unreadable) return { state: 'unreadable', reason: unreadable };
      return outcome === 'superseded' && row.local && row.base ? { state: SUPERSEDED } : undefined;
    }
    if (outcome === 'notFound' && isDelete(message)) {
      if (!(await isFirstVersionUnsent(message.descriptor.recordId))) return undefined;
      return { ...outbox.blocked(row), reason: NO_FIRST_VERSION };
    }
    return mayPassLater(result) ? { ...outbox.blocked(row), reason } : { state: 'refused', reason };
  }

  async function settle(row: Outgoing, { message }: UnopenedMessage, result: SendOutcome): Promise<void> {
    const changes = await changesFor(row, message, result);
    const isReceipt = result.outcome !== 'withdrawn' && (!changes || changes.state === SUPERSEDED);
    if (isReceipt) link.evidence.note([row.cid]);
    if (result.outcome === 'accepted' && row.base && !(await isStored(row.cid))) await noteOvertaken(row.cid);
    if (changes)
      await outbox.update(row.cid, {
        lacksRoom: undefined,
        isOversized: undefined,
        ...changes,
        label: labelOf(message),
      });
    else await remove(row.cid);
    link.changed();
  }

  async function sendWith(rows: Outgoing[], read: Sender['read']): Promise<void> {
    const { canSign } = options;
    await peer.sendMany(rows, { canSign, read, seenBy, receiveServerVersion, confirm, settle });
    link.changed();
  }

  async function sendAll(rows: Outgoing[]): Promise<void> {
    if (rows.length === 0) return;
    const listed = await inbox.among(rows.map(({ cid }) => cid));
    await sendWith(rows, async (row) => {
      if (row.base && !options.mayReplace()) return undefined;
      const stored = await readStored(row.cid);
      if (stored && !(listed.has(row.cid) && isDoneOnceListed(row))) {
        if (!(await cannotFit(stored))) return { row, stored };
        await outbox.update(row.cid, { ...waitingForRoom(row), label: labelOf(stored.message) });
        return undefined;
      }
      await remove(row.cid);
      return stored ? undefined : laterEdit(row);
    });
  }

  if (options.fresh?.encodedData !== undefined) {
    const { cid, message, encodedData } = options.fresh;
    const stored = { cid, message, data: fromBase64Url(encodedData) };
    await sendWith([outgoing(options.fresh, link.row)], async (row) => ({ row, stored }));
  }
  for (let rows = await outbox.dueAfter(0, peer.rowsAtOnce()); rows.length > 0; ) {
    await sendAll(rows);
    rows = await outbox.dueAfter(rows.at(-1)?.order ?? Infinity, peer.rowsAtOnce());
  }
  if (await outbox.isEmpty()) return accepted > 0;
  for (let seen = 0, all = options.retryAll; ; all = false) {
    const afterProgress = accepted > seen;
    seen = accepted;
    const hasRoom = mayHaveMadeRoom;
    mayHaveMadeRoom = false;
    const isUnblocked = ({ lacksRoom = false }: Outgoing): boolean => lacksRoom && hasRoom;
    await sendAll(
      await outbox.retriable({ all: all || (options.retryAll && afterProgress), afterProgress, isUnblocked }),
    );
    if (accepted === seen) return accepted > 0;
  }
}
