import type { RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import type { IdentityDirectory } from '../identities/types.ts';
import type { PaymentTables } from '../payments/tables.ts';
import { blind } from '../replica/private-protocol.ts';
import type { Replica } from '../replica/types.ts';
import type { Outbox } from '../sharing/outbox/outbox.ts';
import type { SyncTables } from '../sync/tables.ts';
import type { RecordSyncState, SyncControl } from '../sync/types.ts';
import { LIST_COLLECTION } from './list-entry.ts';

export interface StakesDependencies {
  db: PaymentTables & SyncTables;
  identities: Pick<IdentityDirectory, 'encryptionKey'>;
  replica: Pick<Replica, 'find'>;
  sharing: { outbox: Pick<Outbox, 'countKept'> };
  sync: Pick<SyncControl, 'statesOf'>;
}

/** What erasing an identity here would destroy. */
export interface Stakes {
  /** Records and wallet entries that its servers are not known to hold, and versions that lost a conflict. */
  unsentChanges: number;
  /** Messages for other people, which only this device can still deliver. */
  undeliveredMessages: number;
  paymentsUnderWay: number;
}

async function recordStatesOf(
  { identities, replica, sync }: StakesDependencies,
  did: string,
): Promise<RecordSyncState[]> {
  const listTag = blind((await identities.encryptionKey(did)).privateKey, LIST_COLLECTION);
  const cids = (await replica.find(did, {}, { head: 0 }))
    .filter(({ message }) => (message as RecordsWriteMessage).descriptor.tags?.collection !== listTag)
    .map(({ cid }) => cid);
  return sync.statesOf(did, cids);
}

/** Whether nothing waits to be sent, and a server has only yet to confirm what it holds. */
export async function awaitsOnlyConfirmation(
  dependencies: StakesDependencies,
  did: string,
): Promise<boolean> {
  const open = (await recordStatesOf(dependencies, did)).filter((state) => state !== 'backedUp');
  return open.length > 0 && open.every((state) => state === 'unchecked');
}

export async function stakesOf(dependencies: StakesDependencies, did: string): Promise<Stakes> {
  const { db, sharing } = dependencies;
  const unsent = (await recordStatesOf(dependencies, did)).filter((state) => state !== 'backedUp');
  const conflicts = await db.syncConflicts
    .where({ did })
    .and(({ kind }) => kind === 'lost')
    .count();
  const exchanges = await db.exchanges.where({ did }).toArray();
  return {
    unsentChanges:
      unsent.length + conflicts + exchanges.filter(({ unshared, pending }) => unshared && !pending).length,
    undeliveredMessages: await sharing.outbox.countKept(did),
    paymentsUnderWay: exchanges.filter(({ pending }) => pending).length,
  };
}
