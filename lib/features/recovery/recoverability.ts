// What would bring an identity back if this device were lost, going by what relays and servers have taken.
import { WalletError } from '../../base/errors.ts';
import { WALLET_PROTOCOL } from '../../protocols/dwn/reserved-protocols.ts';
import type { Identity, IdentityDirectory } from '../identities/types.ts';
import { blind } from '../replica/private-protocol.ts';
import type { Replica } from '../replica/types.ts';
import type { SyncControl } from '../sync/types.ts';
import type { BackupSaving } from './backup/saving.ts';
import type { Directory } from './directory/directory.ts';
import { LIST_COLLECTION } from './list-entry.ts';
import { listLocations } from './list-locations.ts';
import { GAP } from './relay-scan.ts';

export interface RecoverabilityDependencies {
  identities: Pick<IdentityDirectory, 'list' | 'encryptionKey'>;
  replica: Pick<Replica, 'find'>;
  sync: Pick<SyncControl, 'statesOf'>;
}

export interface Recoverability {
  /**
   * `always`: the first identity. `withServer`: a server that the phrase leads to holds its entry of the list.
   * `whilePublished`: only until the relays forget, some hours after the last device was online.
   */
  byPhrase: 'always' | 'withServer' | 'whilePublished' | 'no';
  /** When the last backup file was saved, if this identity is in it. */
  inFileOf?: number;
}

export function createRecoverability(
  { identities, replica, sync }: RecoverabilityDependencies,
  directory: Directory,
  saving: BackupSaving,
): (did: string) => Promise<Recoverability> {
  async function serverHoldsEntry(home: Identity, did: string): Promise<boolean> {
    const key = blind((await identities.encryptionKey(home.did)).privateKey, LIST_COLLECTION, did);
    const entries = await replica.find(home.did, {
      protocol: WALLET_PROTOCOL,
      author: home.did,
      tags: { key },
    });
    const states = await sync.statesOf(
      home.did,
      entries.slice(-1).map(({ cid }) => cid),
    );
    return states[0] === 'backedUp';
  }

  async function byPhrase(identity: Identity, all: Identity[]): Promise<Recoverability['byPhrase']> {
    if (identity.derivationIndex === 0) return 'always';
    let isPublished = await directory.isOnRelays(identity);
    for (const home of listLocations(all)) {
      if (!(await serverHoldsEntry(home, identity.did))) continue;
      if (Number(home.derivationIndex) <= GAP || (await directory.isOnItsServer(home))) return 'withServer';
      isPublished ||= await directory.isOnRelays(home);
    }
    return isPublished ? 'whilePublished' : 'no';
  }

  return async (did) => {
    const all = await identities.list();
    const identity = all.find((held) => held.did === did);
    if (!identity) throw new WalletError('invalidRequest', 'This identity is not in the wallet.');
    return { byPhrase: await byPhrase(identity, all), inFileOf: await saving.lastSavedWith(did) };
  };
}
