import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { DAY } from '../../../base/time.ts';
import { timestampAfter } from '../../../protocols/dwn/timestamps.ts';
import { invalid, timestampOf } from './engine.ts';
import { placeOf } from './gate.ts';
import type { SeenPlace } from './seen-records.ts';
import type { CallContext } from './types.ts';

export interface KnownRecord {
  /** Where it really lies, by its first write: never by what the site says of it. */
  place?: SeenPlace;
  /** Its newest message in the replica. */
  latest?: GenericMessage;
}

export async function knownRecord(
  { services, did, seenRecords }: CallContext,
  recordId?: string,
): Promise<KnownRecord> {
  if (recordId === undefined) return {};
  const stored = await services.replica.latest(did, recordId);
  return stored
    ? { place: placeOf(stored.initialWrite), latest: stored.message }
    : { place: await seenRecords.placeOf(recordId) };
}

/**
 * The time of the call, unless a device with a fast clock has dated the record ahead. A call that is sent
 * again never moves, or it would overtake its own first copy.
 */
export function timestampFor({ call, timestamp }: CallContext, { latest }: KnownRecord): string {
  const isAhead = latest && latest.descriptor.messageTimestamp > timestampOf((Date.now() + 1) * 1000);
  return isAhead && !call.resent ? timestampAfter(latest) : timestamp;
}

/** The newest message wins, so one signed far ahead would outlast a revocation and beat the user's own. */
export function refuseFarFuture(messageTimestamp: string | undefined): void {
  if (messageTimestamp === undefined || messageTimestamp <= timestampOf((Date.now() + DAY) * 1000)) return;
  throw invalid('a message may be dated at most a day ahead.');
}
