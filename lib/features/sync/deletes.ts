// Where a delete meets a later edit, the engine leaves both sides as they are for good: one refuses the
// edit, the other the delete. Only a newer delete mends that, and these functions make it.
import { type GenericMessage, RecordsDelete, type RecordsDeleteMessage } from '@tbd54566975/dwn-sdk-js';
import { isDelete, timeOf } from '../../protocols/dwn/messages.ts';
import type { Reply } from '../../protocols/dwn/types.ts';
import type { LinkContext } from './context.ts';

/**
 * A mending delete is dated this many microseconds after the version that it overrules. So it wins
 * whatever the clocks say, and the device that made that version can tell that it lost.
 */
const OVERRULING_STEP = 7;

/** `time` is as the engine writes it, with six decimals. */
function stepAfter(time: string): string {
  const microseconds = Number(time.slice(20, 26)) + OVERRULING_STEP;
  const second = new Date(Date.parse(`${time.slice(0, 19)}Z`) + Math.floor(microseconds / 1e6) * 1000);
  return `${second.toJSON()?.slice(0, 19)}.${String(microseconds % 1e6).padStart(6, '0')}Z`;
}

export const overrules = (message: GenericMessage, version: GenericMessage): boolean =>
  isDelete(message) && timeOf(message) === stepAfter(timeOf(version));

export async function renew(link: LinkContext, deletion: RecordsDeleteMessage, after: GenericMessage) {
  const { recordId, prune } = deletion.descriptor;
  const messageTimestamp = stepAfter(timeOf(after));
  const { message } = await RecordsDelete.create({
    recordId,
    prune,
    messageTimestamp,
    signer: await link.signer(),
  });
  return { message };
}

/** We hold the delete, and the server a later version. The replica has no use for a second delete. */
export async function deleteOnServer(
  link: LinkContext,
  deletion: RecordsDeleteMessage,
  later: GenericMessage,
): Promise<Reply['status']> {
  return (await link.remote.send(await renew(link, deletion, later))).status;
}

/** The server holds the delete, and we a later version. */
export async function deleteHere(
  link: LinkContext,
  deletion: RecordsDeleteMessage,
  later: GenericMessage,
): Promise<Reply['status']> {
  // The engine finds a delete too old before it asks whether its author may delete at all.
  if (!(await link.replica.authorizesDelete(link.did, deletion, link.server))) {
    return { code: 401, detail: 'This delete was made by someone who may not delete the record.' };
  }
  return (await link.replica.process(link.did, await renew(link, deletion, later))).status;
}
