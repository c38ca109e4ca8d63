// A stock server that gets two edits at the same moment, or crashes during one, can hold both. It then fails
// every read of the record, until a newer version comes.

import { isWrite, timeOf, unpack } from '../../../../protocols/dwn/messages.ts';
import { cidOf } from '../../../../protocols/dwn/sdk/content-ids.ts';
import { ServerFault } from '../../../../protocols/dwn/wire/json-rpc.ts';
import type { LinkContext } from '../../context.ts';
import { restate } from './re-signed-edits.ts';

/** A record that the server keeps failing on is left to the next comparison. */
const MOST_TRIES = 3;

export function createDoubles(link: LinkContext) {
  const { did, replica, remote, outbox } = link;
  const failuresByRecord = new Map<string, number>();

  /** Resolves to false while the server may still lack our version. */
  async function mend(recordId: string): Promise<boolean> {
    const { cid, message } = (await replica.latest(did, recordId)) ?? {};
    if (!cid || !message || !isWrite(message)) return true;
    if ((await outbox.get([cid]))[0]) return false;
    const { entries } = await remote.records({ recordId });
    const isDoubled = entries.length > 1 && entries.some((entry) => cidOf(unpack(entry).message) === cid);
    if (!isDoubled || entries.some((entry) => timeOf(entry) > timeOf(message))) return true;
    const restated = await restate(message, did, await link.signer());
    // It comes back to the replica like any other version.
    if (restated) await remote.send({ message: restated });
    return true;
  }

  return {
    /** The server has offered an older version than ours. */
    suspect: (recordId: string): void => void failuresByRecord.set(recordId, 0),

    async mendAll(): Promise<void> {
      for (const [recordId, failures] of [...failuresByRecord]) {
        // Taken off first, so that a suspicion that comes meanwhile stays.
        failuresByRecord.delete(recordId);
        try {
          if (!(await mend(recordId))) failuresByRecord.set(recordId, failures);
        } catch (error) {
          const isRecordsFault = error instanceof ServerFault;
          const count = failures + Number(isRecordsFault);
          if (count < MOST_TRIES) failuresByRecord.set(recordId, count);
          if (!isRecordsFault) throw error;
        }
      }
    },
  };
}
