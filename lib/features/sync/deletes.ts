// Where a delete meets a later edit, the engine leaves both sides as they are for good: one refuses the
// edit, the other the delete. Only a newer delete mends that, and these functions make it.
import { type GenericMessage, RecordsDelete, type RecordsDeleteMessage } from '@tbd54566975/dwn-sdk-js';
import { isDelete, timeOf } from '../../protocols/dwn/messages.ts';
import { type Verdict, verdictOf } from '../../protocols/dwn/wire/verdicts.ts';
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

/** Signs the delete anew, dated just after another version. */
export async function deleteAfter(
  link: Pick<LinkContext, 'signer'>,
  deletion: RecordsDeleteMessage,
  after: GenericMessage,
) {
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
): Promise<Verdict> {
  return link.peer.send(await deleteAfter(link, deletion, later));
}

/** The server holds the delete, and we a later version. */
export async function deleteHere(
  link: LinkContext,
  deletion: RecordsDeleteMessage,
  later: GenericMessage,
): Promise<Verdict> {
  // The engine finds a delete too old before it asks whether its author may delete at all.
  if (!(await link.replica.authorizesDelete(link.did, deletion, link.server))) {
    return { outcome: 'refused', reason: 'This delete was made by someone who may not delete the record.' };
  }
  return verdictOf((await link.replica.process(link.did, await deleteAfter(link, deletion, later))).status);
}
