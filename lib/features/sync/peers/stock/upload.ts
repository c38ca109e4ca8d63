import { type GenericMessage, PermissionsProtocol, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { openData } from '../../../../base/crypto/sealed-blob.ts';
import { WalletError } from '../../../../base/errors.ts';
import { formatBytes } from '../../../../base/format.ts';
import { hasLargeData, isDelete, isWrite } from '../../../../protocols/dwn/messages.ts';
import { sizeOf } from '../../../../protocols/dwn/sdk/content-ids.ts';
import type { UnopenedMessage } from '../../../../protocols/dwn/types.ts';
import { hostOf } from '../../../../protocols/dwn/wire/json-rpc.ts';
import { type Verdict, verdictOf } from '../../../../protocols/dwn/wire/verdicts.ts';
import type { PeerContext } from '../../context.ts';
import type { Outgoing } from '../../tables.ts';
import type { Sender, SendOutcome } from '../peer.ts';
import { isUnreadable, UNREADABLE } from './reply-header.ts';
import type { Requests } from './requests.ts';
import { removeUndeletedRecord } from './undeleted-records.ts';

const AT_ONCE = 4;

/** Messages of different threads can go side by side. One without a thread goes alone. */
function threadOf({ message }: UnopenedMessage): string | undefined {
  if (!isWrite(message) || hasLargeData(message)) return undefined;
  if (message.descriptor.protocol === PermissionsProtocol.uri) return undefined;
  return message.contextId?.split('/')[0] ?? message.recordId;
}

export async function requireWithinLimit(link: PeerContext, { data }: UnopenedMessage): Promise<void> {
  const { maxFileSize = Infinity } = await link.info();
  if (!data || sizeOf(data) <= maxFileSize) return;
  const sizes = `${formatBytes(maxFileSize)}, and this one has ${formatBytes(sizeOf(data))}`;
  throw new WalletError('tooLarge', `${hostOf(link.server)} takes records of up to ${sizes}.`);
}

/** The stock server takes one message in each request, so a few requests go side by side. */
export async function uploadAll(
  link: PeerContext,
  requests: Requests,
  rows: Outgoing[],
  sender: Sender,
  onSend: (message: GenericMessage) => void,
): Promise<void> {
  const { outbox } = link;

  async function upload(stored: UnopenedMessage): Promise<Verdict> {
    const { message, data } = stored;
    await requireWithinLimit(link, stored);
    onSend(message);
    // An edit often keeps its data. Sending that again is slow, and if cut off can destroy the server's copy.
    if (hasLargeData(message) && !(await RecordsWrite.isInitialWrite(message))) {
      const verdict = verdictOf((await requests.send({ message })).status);
      if (verdict.outcome !== 'needsData') return verdict;
    }
    return verdictOf((await requests.send({ message, data: data && (await openData(data)) })).status);
  }

  async function uploadDelete(stored: UnopenedMessage, recordId: string): Promise<Verdict> {
    await outbox.update(stored.cid, { awaitsReply: true });
    const verdict = await upload(stored);
    const isDeleted = verdict.outcome === 'accepted' || verdict.outcome === 'notFound';
    if (!isDeleted) await outbox.update(stored.cid, { awaitsReply: false });
    else if (sender.canSign) await removeUndeletedRecord(link, requests, recordId);
    return verdict;
  }

  async function deliver(row: Outgoing, stored: UnopenedMessage): Promise<SendOutcome> {
    const { message, data } = stored;
    if (sender.canSign) await sender.receiveServerVersion(row);
    if (!(await sender.confirm(row, stored))) return { outcome: 'withdrawn' };
    if (isDelete(message)) return uploadDelete(stored, message.descriptor.recordId);
    const verdict = await upload(stored);
    const cannotReturn = data && isUnreadable(message) && !(await link.info()).escapesReplyHeader;
    return cannotReturn ? { ...verdict, unreadable: UNREADABLE } : verdict;
  }

  const underWay = new Map<string | undefined, Promise<unknown>>();
  const failures: unknown[] = [];

  async function finishGroup(): Promise<void> {
    await Promise.all(underWay.values());
    underWay.clear();
    if (failures.length > 0) throw failures[0];
  }

  for (const queued of rows) {
    if (underWay.size === 0) await link.yieldToUser();
    const next = await sender.read(queued);
    if (!next) continue;
    const { row, stored } = next;
    const thread = threadOf(stored);
    if (!thread || underWay.has(thread)) await finishGroup();
    const sending = deliver(row, stored)
      .catch((error: unknown): SendOutcome => ({ outcome: 'failed', error }))
      .then((result) => sender.settle(row, stored, result))
      .catch((error: unknown) => failures.push(error));
    underWay.set(thread, sending);
    if (!thread || underWay.size >= AT_ONCE) await finishGroup();
  }
  await finishGroup();
}
