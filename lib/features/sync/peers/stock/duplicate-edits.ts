// A stock server that gets two edits at the same moment, or crashes during one, can hold both. It then fails
// every read of the record, until a newer version comes.

import { isWrite, timeOf, unpack } from '../../../../protocols/dwn/messages.ts';
import { cidOf } from '../../../../protocols/dwn/sdk/content-ids.ts';
import { ServerFault } from '../../../../protocols/dwn/wire/json-rpc.ts';
import type { PeerContext } from '../../context.ts';
import { reSign } from './re-signed-edits.ts';
import type { Requests } from './requests.ts';

/** A record that the server keeps failing on is left to the next comparison. */
const MOST_TRIES = 3;

export function createDuplicateEditRepair(link: PeerContext, requests: Requests) {
  const { did, replica, outbox } = link;
  const failuresByRecord = new Map<string, number>();

  /** Resolves to false while the server may still lack our version. */
  async function mend(recordId: string): Promise<boolean> {
    const { cid, message } = (await replica.latest(did, recordId)) ?? {};
    if (!cid || !message || !isWrite(message)) return true;
    if ((await outbox.get([cid]))[0]) return false;
    const { entries } = await requests.records({ recordId });
    const hasDuplicate = entries.length > 1 && entries.some((entry) => cidOf(unpack(entry).message) === cid);
    if (!hasDuplicate || entries.some((entry) => timeOf(entry) > timeOf(message))) return true;
    const copy = await reSign(message, did, await link.signer());
    // It comes back to the replica like any other version.
    if (copy) await requests.send({ message: copy });
    return true;
  }

  return {
    /** The server has offered an older version than ours. */
    note: (recordId: string): void => void failuresByRecord.set(recordId, 0),

    async mendAll(): Promise<void> {
      for (const [recordId, failures] of [...failuresByRecord]) {
        // Taken off first, so that a note that comes meanwhile stays.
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
