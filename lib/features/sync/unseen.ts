import { recordIdOf } from '../../protocols/dwn/messages.ts';
import type { StoredMessage } from '../../protocols/dwn/types.ts';
import type { LinkContext } from './context.ts';
import { arrivalsOf } from './peers/stock/bulk-pull.ts';
import type { Receiver } from './receive.ts';
import type { Outgoing } from './tables.ts';

/**
 * A server forgets the version that a change replaces. Between two polls, or behind a socket that has gone
 * silent, that may be an edit which this device has not seen. Receiving it first keeps whichever loses.
 */
export async function receiveUnseen(
  { remote }: LinkContext,
  receiver: Receiver,
  { cid, base }: Outgoing,
  { message }: StoredMessage,
): Promise<void> {
  const { entries } = await remote.records({ recordId: recordIdOf(message) });
  for (const theirs of entries.flatMap((entry) => arrivalsOf(entry, undefined))) {
    if (theirs.cid !== cid && !base?.cids.includes(theirs.cid)) await receiver.receive(theirs);
  }
}
