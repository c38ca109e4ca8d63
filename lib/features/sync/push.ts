import { PermissionsProtocol, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { messageOf, WalletError } from '../../base/errors.ts';
import { formatBytes } from '../../base/format.ts';
import {
  hasLargeData,
  isDelete,
  isUnreadableOnStockServer,
  isWrite,
  labelOf,
} from '../../protocols/dwn/messages.ts';
import { sizeOf } from '../../protocols/dwn/sdk/content-ids.ts';
import type { Reply, StoredMessage } from '../../protocols/dwn/types.ts';
import { hostOf, ServerFault } from '../../protocols/dwn/wire/json-rpc.ts';
import { isAccepted, judgeRefusal, NotAdmitted, wantsData } from '../../protocols/dwn/wire/verdicts.ts';
import type { LinkContext } from './context.ts';
import { isDoneOnceListed } from './listing.ts';
import type { Outgoing, Transfer } from './tables.ts';

const PAGE = 64;
const AT_ONCE = 4;

export const UNREADABLE =
  'The server holds this record but cannot hand it back, because it is over 30 KB and has non-Latin text in its tags or fields.';

export interface PushOptions {
  /** Also those that wait and whose time has not come. */
  retryAll: boolean;
  /** False while the server may hold an edit that we have not seen, and that ours would destroy. */
  mayReplace(): boolean;
  /** Takes in what the server holds of a record that this change would replace. */
  lookBeforeReplacing(row: Outgoing, stored: StoredMessage): Promise<void>;
  onSend(stored: StoredMessage): void;
  /** The server has a delete of this record by now. */
  afterDelete(recordId: string): Promise<void>;
}

/** Messages of different threads can go side by side. One without a thread goes alone. */
function threadOf({ message }: StoredMessage): string | undefined {
  if (!isWrite(message) || hasLargeData(message)) return undefined;
  if (message.descriptor.protocol === PermissionsProtocol.uri) return undefined;
  return message.contextId?.split('/')[0] ?? message.recordId;
}

/** Sends a link's outbox. It works without a key. Resolves to whether the server took anything. */
export async function push(link: LinkContext, options: PushOptions): Promise<boolean> {
  const { db, did, server, replica, remote, outbox, inbox } = link;
  let accepted = 0;

  async function upload(stored: StoredMessage): Promise<Reply['status']> {
    const { message, data } = stored;
    const { maxFileSize = Infinity } = await link.info();
    if (data && sizeOf(data) > maxFileSize) {
      const sizes = `${formatBytes(maxFileSize)}, and this one has ${formatBytes(sizeOf(data))}`;
      throw new WalletError('tooLarge', `${hostOf(server)} takes records of up to ${sizes}.`);
    }
    options.onSend(stored);
    // An edit often keeps its data. Sending that again is slow, and if cut off can destroy the server's copy.
    if (hasLargeData(message) && !(await RecordsWrite.isInitialWrite(message))) {
      const { status } = await remote.send({ message });
      if (!wantsData(status)) return status;
    }
    return (await remote.send({ message, data })).status;
  }

  async function uploadDelete(stored: StoredMessage, recordId: string): Promise<Reply['status']> {
    await outbox.update(stored.cid, { awaitsReply: true });
    const status = await upload(stored);
    if (isAccepted(status) || status.code === 404) await options.afterDelete(recordId);
    else await outbox.update(stored.cid, { awaitsReply: false });
    return status;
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

  /** What becomes of the row. Nothing means that it is done. */
  async function deliver(row: Outgoing, stored: StoredMessage): Promise<Partial<Transfer> | undefined> {
    const { message, data } = stored;
    if (row.base) {
      await options.lookBeforeReplacing(row, stored);
      if (!(await replica.has(did, [row.cid]))[0]) return undefined;
      // Before it goes: the reply may be lost, or come after a pull has taken the row off the outbox.
      if (isWrite(message)) await noteDelivery(row, Date.now());
    }
    const status = await (isDelete(message)
      ? uploadDelete(stored, message.descriptor.recordId)
      : upload(stored));
    if (isAccepted(status)) accepted++;
    if (isAccepted(status) || status.code === 409) {
      if (data && isUnreadableOnStockServer(message) && !(await link.info()).escapesReplyHeader) {
        return { state: 'unreadable', reason: UNREADABLE };
      }
      return status.code === 409 && row.local && row.base ? { state: 'outrun' } : undefined;
    }
    // 404 is the answer both for a record that is deleted already and for one that the server never had.
    if (status.code === 404 && isDelete(message)) {
      if (!(await isFirstVersionUnsent(message.descriptor.recordId))) return undefined;
      return { ...outbox.blocked(row), reason: 'The record’s first version is missing.' };
    }
    const { mayPass, reason } = judgeRefusal(status);
    return mayPass ? { ...outbox.blocked(row), reason } : { state: 'refused', reason };
  }

  async function send(row: Outgoing, stored: StoredMessage): Promise<void> {
    const outcome = await deliver(row, stored).catch(async (error): Promise<Partial<Transfer>> => {
      if (error instanceof ServerFault) return { ...outbox.blocked(row), reason: error.message };
      if (error?.code === 'tooLarge') return { state: 'refused', reason: messageOf(error) };
      if (!(error instanceof NotAdmitted)) await outbox.failed(row);
      throw error;
    });
    if (outcome) await outbox.update(row.cid, { ...outcome, label: labelOf(stored.message) });
    else await outbox.remove([row.cid]);
  }

  async function sendAll(rows: Outgoing[]): Promise<void> {
    const wave = new Map<string | undefined, Promise<void>>();
    const endWave = async (): Promise<void> => {
      const results = await Promise.allSettled(wave.values());
      wave.clear();
      link.changed();
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    };
    const listed = await inbox.get(rows.map(({ cid }) => cid));
    for (const [index, row] of rows.entries()) {
      if (row.base && !options.mayReplace()) continue;
      if (wave.size === 0) await link.turn();
      const stored = await replica.read(did, row.cid);
      if (!stored || (listed[index] && isDoneOnceListed(row))) {
        await outbox.remove([row.cid]);
        continue;
      }
      const thread = threadOf(stored);
      if (!thread || wave.has(thread)) await endWave();
      const sending = send(row, stored);
      sending.catch(() => {}); // `endWave` reports it.
      wave.set(thread, sending);
      if (!thread || wave.size >= AT_ONCE) await endWave();
    }
    await endWave();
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
