import { hasLargeData, isWrite, mayBeInitialWrite, unpack } from '../../../../protocols/dwn/messages.ts';
import { cidOf } from '../../../../protocols/dwn/sdk/content-ids.ts';
import type { MessageWithData, StoredMessage } from '../../../../protocols/dwn/types.ts';
import type { PeerContext } from '../../context.ts';
import type { Download } from '../peer.ts';
import { breaksReplyHeader, UNREADABLE } from './reply-header.ts';
import type { Requests } from './requests.ts';

/** Gets the data of a known message, by a way that the server will answer. */
export async function downloadData(
  link: PeerContext,
  requests: Requests,
  { cid, message, data }: StoredMessage,
): Promise<Download> {
  if (data || !isWrite(message)) return { outcome: 'found', entry: { message, data } };
  let found: MessageWithData | undefined;
  if (!breaksReplyHeader(message) || (await link.info()).escapesReplyHeader) {
    found = await requests.read(cid);
    if (!found) return { outcome: 'gone' };
  } else {
    const { entries } = await requests.records({ recordId: message.recordId });
    found = entries.map(unpack).find((entry) => cidOf(entry.message) === cid);
    if (found && hasLargeData(message)) return { outcome: 'unreadable', reason: UNREADABLE };
  }
  if (found?.data) return { outcome: 'found', entry: { message, data: found.data } };
  // A first write outlives its data, as the proof of who made the record.
  return (await mayBeInitialWrite(message)) ? { outcome: 'found', entry: { message } } : { outcome: 'gone' };
}
