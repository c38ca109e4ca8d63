import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { hasCode } from '../../base/errors.ts';
import { isDelete, isWrite, labelOf, recordIdOf } from '../../protocols/dwn/messages.ts';
import type { StoredMessage } from '../../protocols/dwn/types.ts';
import { ServerFault } from '../../protocols/dwn/wire/json-rpc.ts';
import { mayPassLater, NO_FIRST_VERSION } from '../../protocols/dwn/wire/verdicts.ts';
import type { LinkContext } from './context.ts';
import { isDoneOnceListed } from './listing.ts';
import { NotAdmitted, type SendOutcome } from './peers/peer.ts';
import type { Receiver } from './receive.ts';
import { type Outgoing, SUPERSEDED, type Transfer } from './tables.ts';

const PAGE = 64;

export interface PushOptions {
  /** Also those that wait and whose time has not come. */
  retryAll: boolean;
  /** False while the server may hold an edit that we have not seen, and that ours would destroy. */
  mayReplace(): boolean;
  /** False while the wallet is locked. */
  canSign: boolean;
}

/** Sends a link's outbox. It works without a key. Resolves to whether the server took anything. */
export async function push(link: LinkContext, receiver: Receiver, options: PushOptions): Promise<boolean> {
  const { db, did, replica, peer, outbox, inbox } = link;
  let accepted = 0;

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
  async function receiveServerVersion({ cid, base }: Outgoing, recordId: string): Promise<void> {
    for (const theirs of await peer.fetchRecord(recordId)) {
      if (theirs.cid !== cid && !base?.cids.includes(theirs.cid)) await receiver.receive(theirs);
    }
  }

  async function confirm(row: Outgoing, { message }: StoredMessage): Promise<boolean> {
    const recordId = recordIdOf(message);
    if (!row.base || !recordId) return true;
    if (options.canSign) await receiveServerVersion(row, recordId);
    if (!(await replica.has(did, [row.cid]))[0]) return false;
    // Before it goes: the reply may be lost, or come after a pull has taken the row off the outbox.
    if (isWrite(message)) await noteDelivery(row, Date.now());
    return true;
  }

  async function afterFailure(row: Outgoing, error: unknown): Promise<Partial<Transfer>> {
    if (error instanceof ServerFault) return { ...outbox.blocked(row), reason: error.message };
    if (hasCode(error, 'tooLarge')) return { state: 'refused', reason: error.message };
    if (!(error instanceof NotAdmitted)) await outbox.failed(row);
    throw error;
  }

  /** What becomes of the row. Nothing means that it is done. */
  async function changesFor(
    row: Outgoing,
    message: GenericMessage,
    result: SendOutcome,
  ): Promise<Partial<Transfer> | undefined> {
    if (result.outcome === 'withdrawn') return undefined;
    if (result.outcome === 'failed') return afterFailure(row, result.error);
    const { outcome, reason, unreadable } = result;
    if (outcome === 'accepted') accepted++;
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

  async function settle(row: Outgoing, { message }: StoredMessage, result: SendOutcome): Promise<void> {
    const changes = await changesFor(row, message, result);
    if (changes) await outbox.update(row.cid, { ...changes, label: labelOf(message) });
    else await outbox.remove([row.cid]);
    link.changed();
  }

  async function sendAll(rows: Outgoing[]): Promise<void> {
    const listed = new Set((await inbox.get(rows.map(({ cid }) => cid))).map((row) => row?.cid));
    async function read(row: Outgoing): Promise<StoredMessage | undefined> {
      if (row.base && !options.mayReplace()) return undefined;
      const stored = await replica.read(did, row.cid);
      if (stored && !(listed.has(row.cid) && isDoneOnceListed(row))) return stored;
      await outbox.remove([row.cid]);
      return undefined;
    }
    await peer.sendMany(rows, { canSign: options.canSign, read, confirm, settle });
    link.changed();
  }

  for (let rows = await outbox.dueAfter(0, PAGE); rows.length > 0; ) {
    await sendAll(rows);
    rows = await outbox.dueAfter(rows.at(-1)?.order ?? Infinity, PAGE);
  }
  for (let seen = 0, all = options.retryAll; ; all = false) {
    const afterProgress = accepted > seen;
    seen = accepted;
    await sendAll(await outbox.retriable({ all: all || (options.retryAll && afterProgress), afterProgress }));
    if (accepted === seen) return accepted > 0;
  }
}
