import { isReservedProtocol } from '../dwn/reserved-protocols.ts';
import { dataCidOf } from '../dwn/sdk/content-ids.ts';
import type { StoredMessage } from '../dwn/types.ts';
import type { LinkContext } from './context.ts';
import { downloadData } from './download.ts';
import { isWrite } from './messages.ts';
import type { ConflictRow } from './tables.ts';

/** Nothing for the wallet's own records, where the later change is simply the right one. */
export function conflictOf(
  did: string,
  { cid, message, data }: StoredMessage,
  lostTo: ConflictRow['lostTo'],
): ConflictRow | undefined {
  if (!data || !isWrite(message)) return undefined;
  const { protocol } = message.descriptor;
  if (protocol && isReservedProtocol(protocol)) return undefined;
  return { did, cid, message, data, lostTo, keptAt: Date.now() };
}

/** Keeps another device's edit that a change of ours is about to destroy on the server. */
export async function keepPulledLoser(
  link: LinkContext,
  loser: StoredMessage,
  lostTo: ConflictRow['lostTo'],
): Promise<void> {
  const download = await downloadData(link, loser);
  const conflict = typeof download === 'object' && conflictOf(link.did, { ...loser, ...download }, lostTo);
  if (!conflict) return;
  // The replica checked the signature, but turned the message down before it came to the data.
  const dataCid = await dataCidOf(conflict.data);
  if (dataCid === conflict.message.descriptor.dataCid) await link.db.syncConflicts.put(conflict);
}
