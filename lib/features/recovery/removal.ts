// Removing an identity from this device or from all, and following a removal that another device asked for.
import { WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { SECOND, sleep } from '../../base/time.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Lifecycle } from '../../runtime/feature.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { Identities } from '../identities/identities.ts';
import type { Identity } from '../identities/types.ts';
import type { SyncControl } from '../sync/types.ts';
import type { IdentityList } from './identity-list.ts';
import { isFoundByPhrase, listLocations } from './list-locations.ts';
import { awaitsOnlyConfirmation, type Stakes, type StakesDependencies, stakesOf } from './stakes.ts';
import type { RecoverySettings, RecoveryTables, RemovalScope } from './tables.ts';

/** After this, the removal waits in the sync queue like any other change. */
const LONGEST_WAIT_FOR_SERVERS = 5 * SECOND;

export type RemovalDependencies = StakesDependencies & {
  db: RecoveryTables & RecoverySettings;
  lifecycle: Lifecycle;
  changes: Changes;
  tasks: Tasks;
  identities: Identities;
  sync: Pick<SyncControl, 'syncNow'>;
};

export interface RemovalPreview extends Stakes {
  /** False where no backup server keeps the identity list, which is all that devices share. */
  reachesOtherDevices: boolean;
  isDerivable: boolean;
}

export interface RemovalNotices {
  /** Removed from all devices elsewhere, and kept here until the user decides. */
  held: (Stakes & Pick<Identity, 'did' | 'name'>)[];
  /** The names of those that this device has erased. */
  erased: string[];
}

const hasServer = ({ servers }: Identity): boolean => servers.length > 0;

export function createRemoval(dependencies: RemovalDependencies, list: IdentityList) {
  const { db, lifecycle, changes, tasks, identities, sync } = dependencies;
  const erasedNames = db.setting['recovery.erasedNames'];
  const inTurn = createKeyedLock();
  const scopes = new Map<string, RemovalScope>();

  async function require(did: string): Promise<Identity> {
    const identity = await identities.get(did);
    if (!identity) throw new WalletError('invalidRequest', 'This identity is not in the wallet.');
    return identity;
  }

  async function erase(did: string, from: RemovalScope): Promise<void> {
    scopes.set(did, from);
    await lifecycle.removeIdentity(did).finally(() => scopes.delete(did));
  }

  /** The DWNs that other devices read: those that keep the list, and the identity's own. */
  async function homesFor(identity: Identity): Promise<Identity[]> {
    const others = listLocations(await identities.list()).filter(({ did }) => did !== identity.did);
    return isFoundByPhrase(identity) && hasServer(identity) ? [...others, identity] : others;
  }

  async function announce(identity: Identity): Promise<void> {
    const homes = await homesFor(identity);
    const carriers = homes.filter(hasServer).map(({ did }) => did);
    // What waits in its own queue is erased with it, so there the removal must arrive first.
    const mustArrive = carriers.join() === identity.did;
    if (mustArrive) await sync.syncNow(identity.did);
    await list.announce(identity, homes, { isRemoved: true });
    if (mustArrive) return sync.syncNow(identity.did);
    const waiting = new AbortController();
    const sending = carriers.map((did) => tasks.run('send a removal', () => sync.syncNow(did)));
    await Promise.race([Promise.all(sending), sleep(LONGEST_WAIT_FOR_SERVERS, waiting.signal)]);
    waiting.abort();
  }

  async function follow(did: string): Promise<void> {
    const [identity, listing] = [await identities.get(did), await db.listedIdentities.get(did)];
    if (!identity || listing?.isRemovalHeld || !(await list.isRemovedEverywhere(did))) return;
    if (await awaitsOnlyConfirmation(dependencies, did))
      await tasks.run('check a backup', () => sync.syncNow(did));
    if (Object.values(await stakesOf(dependencies, did)).some((count) => count > 0)) {
      await db.listedIdentities.put({ did, changedAt: 0, ...listing, isRemovalHeld: true });
      return changes.emit('backup');
    }
    await inTurn('names', async () =>
      erasedNames.set([...new Set([...(await erasedNames.get()), identity.name])]),
    );
    await erase(did, 'allDevices');
  }

  list.onRemoval((did) => void tasks.run('follow a removal', () => list.paused(() => follow(did))));

  return {
    /** Of the removal that is under way. */
    scopeOf: (did: string): RemovalScope => scopes.get(did) ?? 'thisDevice',

    async preview(did: string): Promise<RemovalPreview> {
      const identity = await require(did);
      return {
        ...(await stakesOf(dependencies, did)),
        reachesOtherDevices: (await homesFor(identity)).some(hasServer),
        isDerivable: identity.derivationIndex !== undefined,
      };
    },

    async remove(did: string, from: RemovalScope): Promise<void> {
      // So that the list has it, for the other devices and for "Look again".
      await list.reconcile();
      await list.paused(async () => {
        const identity = await require(did);
        // The identities feature refuses to erase the first, and nothing may be announced before that.
        if (from === 'allDevices' && identity.derivationIndex !== 0) await announce(identity);
        await erase(did, from);
      });
    },

    /** Calls off a removal that is held here. Devices that have erased the identity get it again. */
    async keep(did: string): Promise<void> {
      await list.paused(async () => {
        const identity = await require(did);
        await list.announce(identity, await homesFor(identity), { isRemoved: false });
      });
      await list.reconcile();
      changes.emit('backup');
    },

    async notices(): Promise<RemovalNotices> {
      const listings = await db.listedIdentities
        .filter(({ isRemovalHeld }) => isRemovalHeld === true)
        .primaryKeys();
      const held = (await identities.list())
        .filter(({ did }) => listings.includes(did))
        .map(async ({ did, name }) => ({ did, name, ...(await stakesOf(dependencies, did)) }));
      return { held: await Promise.all(held), erased: await erasedNames.get() };
    },

    async dismiss(): Promise<void> {
      await inTurn('names', () => erasedNames.set([]));
      changes.emit('backup');
    },
  };
}
