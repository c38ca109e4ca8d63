import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { breaksReplyHeader, hasLargeData, isWrite, unpack } from '../../../../protocols/dwn/messages.ts';
import { cidOf } from '../../../../protocols/dwn/sdk/content-ids.ts';
import type { MessageWithData, StoredMessage } from '../../../../protocols/dwn/types.ts';
import type { LinkContext } from '../../context.ts';

/** `gone`: the server has since replaced it. `unreadable`: it cannot hand the data over. */
export type Download = MessageWithData | 'gone' | 'unreadable';

/** Gets the data of a known message, by a way that the server will answer. */
export async function downloadData(
  link: LinkContext,
  { cid, message, data }: StoredMessage,
): Promise<Download> {
  if (data || !isWrite(message)) return { message, data };
  let found: MessageWithData | undefined;
  if (!breaksReplyHeader(message) || (await link.info()).escapesReplyHeader) {
    found = await link.remote.read(cid);
    if (!found) return 'gone';
  } else {
    const { entries } = await link.remote.records({ recordId: message.recordId });
    found = entries.map(unpack).find((entry) => cidOf(entry.message) === cid);
    if (found && hasLargeData(message)) return 'unreadable';
  }
  if (found?.data) return { message, data: found.data };
  // A first write outlives its data, as the proof of who made the record.
  return (await RecordsWrite.isInitialWrite(message).catch(() => true)) ? { message } : 'gone';
}
