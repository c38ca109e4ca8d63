import { createEmitter, type Subscribe } from '../../base/emitter.ts';
import { explain, WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { Identities } from '../identities/identities.ts';
import type { Identity } from '../identities/types.ts';
import type { PrivateRecords } from '../replica/types.ts';
import type { SyncControl } from '../sync/types.ts';
import type { Keyring } from '../vault/types.ts';
import {
  hasNewerDocument,
  LIST_COLLECTION,
  LIST_FORMAT,
  type ListEntry,
  listEntrySchema,
  profileHashOf,
} from './list-entry.ts';
import { isFoundByPhrase, listLocations } from './list-locations.ts';
import { createListings } from './listings.ts';
import { isBehind, mergeProfiles, ownVersions, timesOf } from './profile-merge.ts';
import { covers, createRemovalEntries, type RemovalEntry } from './removal-entries.ts';
import type { Listing, RecoverySettings, RecoveryTables, RemovalScope } from './tables.ts';

export interface IdentityListDependencies {
  db: RecoveryTables & RecoverySettings;
  changes: Changes;
  tasks: Tasks;
  vault: Pick<Keyring, 'isUnlocked' | 'onLockChange'>;
  identities: Identities;
  privateRecords: PrivateRecords;
  sync: Pick<SyncControl, 'syncNow'>;
}

export interface IdentityList {
  /** Takes in what other devices have listed, and lists what has changed here. */
  reconcile(): Promise<void>;
  /** Call it before adopting an identity under a stand-in name, which must never replace the real one. */
  expect(did: string): Promise<void>;
  wasRemoved(did: string): Promise<boolean>;
  /** Call it before the identity's rows are erased, so that the list does not bring it back. */
  noteRemoval(did: string, from: RemovalScope): Promise<void>;
  /** Lets the identities that were removed from this device only come back. */
  forgetLocalRemovals(): Promise<void>;
  /** Tells the other devices to remove an identity, or to keep it after all. Call it while paused. */
  announce(identity: Identity, homes: Identity[], decision: { isRemoved: boolean }): Promise<void>;
  isRemovedEverywhere(did: string): Promise<boolean>;
  /** An identity that this device holds was removed from all devices. */
  onRemoval: Subscribe<string>;
  /** Runs `work` with no reconciling under way. */
  paused<Result>(work: () => Promise<Result>): Promise<Result>;
  problem(): string | undefined;
}

/** The copies of one identity's entry, by the DID whose DWN holds each. */
type Copies = Map<string, ListEntry>;

function isRemovedEverywhere(removal?: RemovalEntry, held?: Identity, copies: Copies = new Map()): boolean {
  return covers(removal, [held, ...[...copies.values()].map(({ snapshot }) => snapshot)]);
}

/** Mirrors the user's identities, encrypted, in the DWNs that the phrase leads to. */
export function createIdentityList(dependencies: IdentityListDependencies): IdentityList {
  const { db, changes, tasks, vault, identities, privateRecords, sync } = dependencies;
  const entries = privateRecords.collection(LIST_COLLECTION, listEntrySchema);
  const removals = createRemovalEntries(privateRecords);
  const removalHeard = createEmitter<string>();
  const listings = createListings(db);
  const inTurn = createKeyedLock();
  const settling = new Set<string>();
  let queued: Promise<void> | undefined;
  let problem: string | undefined;

  async function noteOwnChange(did: string, latest: number): Promise<Listing | undefined> {
    const [known, identity] = await Promise.all([listings.get(did), identities.get(did)]);
    const changedAt = Math.max(Date.now(), latest + 1, (known?.changedAt ?? 0) + 1);
    if (!identity)
      return known?.profileHash && !known.isRemoved ? { ...known, changedAt, isRemoved: true } : known;
    const snapshot = await identities.snapshot(did);
    const profileHash = profileHashOf(snapshot);
    const isSame = known && !known.isRemoved && (known.profileHash ?? profileHash) === profileHash;
    return {
      did,
      profileHash,
      fields: ownVersions(snapshot, known?.isRemoved ? undefined : known, changedAt),
      derivationIndex: identity.derivationIndex,
      changedAt: isSame ? known.changedAt : changedAt,
    };
  }

  async function takeIn(did: string, entry: ListEntry, listing?: Listing): Promise<Listing | undefined> {
    const { snapshot: theirs, changedAt, derivationIndex } = entry;
    if (listing?.isRemoved) return listing;
    const ours = listing?.profileHash ? await identities.snapshot(did) : undefined;
    const latest = Math.max(changedAt, listing?.changedAt ?? 0);
    // Version 0.1.0 empties the entry when it removes the identity from itself. It is then listed again.
    if (!theirs) return listing && ours ? { ...listing, changedAt: latest } : listing;
    if (theirs.did !== did) return listing;
    const { snapshot, fields, tookAny } = mergeProfiles(theirs, entry, ours, listing?.fields);
    const isFirstHeard = listing?.changedAt === 0;
    if (!tookAny && !isFirstHeard && !hasNewerDocument(theirs, ours)) {
      return listing && { ...listing, fields, changedAt: latest };
    }
    await identities.applySnapshot(snapshot);
    const profileHash = profileHashOf(await identities.snapshot(did));
    return { did, profileHash, fields, derivationIndex, changedAt: latest };
  }

  /** A stand-in name is listed only once the servers are known to have no real one. */
  async function settle(did: string, homes: string[]): Promise<void> {
    const servers = await Promise.all(homes.map(async (home) => (await identities.get(home))?.servers ?? []));
    if (settling.has(did) || servers.some(({ length }) => length === 0)) return;
    settling.add(did);
    // After a failure the next change or unlock tries again, and the sync screen shows what is wrong.
    void tasks.run('list a stand-in name', async () => {
      try {
        await Promise.all(homes.map((home) => sync.syncNow(home)));
        await inTurn('list', () =>
          db.listedIdentities
            .where({ did })
            .and(({ changedAt }) => changedAt === 0)
            .modify({ changedAt: 1 }),
        );
        await reconcile();
      } finally {
        settling.delete(did);
      }
    });
  }

  async function reconcileOne(
    did: string,
    copies: Copies,
    homes: string[],
    removal?: RemovalEntry,
  ): Promise<void> {
    const listed = [...copies.values()];
    if (listed.some(({ format }) => format > LIST_FORMAT)) {
      throw new WalletError(
        'unavailable',
        'Another of your devices runs a newer Bearer Wallet. Update this one to see its identities.',
      );
    }
    const identity = await identities.get(did);
    if (removal && isRemovedEverywhere(removal, identity, copies)) {
      if (identity) return removalHeard.emit(did);
      const derivationIndex = listed[0]?.derivationIndex ?? (await listings.get(did))?.derivationIndex;
      return listings.put({
        did,
        changedAt: removal.changedAt,
        derivationIndex,
        isRemoved: true,
        from: 'allDevices',
      });
    }
    let listing = await noteOwnChange(did, Math.max(0, ...listed.map(({ changedAt }) => changedAt)));
    // The removal was called off, or the identity was imported again.
    if (listing?.from === 'allDevices' && removal) listing = undefined;
    if (listing?.from) return;
    for (const entry of listed.toSorted((one, other) => other.changedAt - one.changedAt)) {
      listing = await takeIn(did, entry, listing);
      if (!entry.snapshot && !listing?.profileHash) break;
    }
    if (!listing?.profileHash && !listing?.isRemoved) return;
    await listings.put(listing);
    if (listing.changedAt === 0) return settle(did, homes);

    const { derivationIndex, isRemoved, fields } = listing;
    const snapshot = isRemoved ? undefined : await identities.snapshot(did);
    const fieldTimes = snapshot && timesOf(fields);
    for (const home of new Set([...homes, ...copies.keys()])) {
      const copy = copies.get(home);
      const lacksChange = copy && (snapshot ? isBehind(copy, fields) : copy.changedAt < listing.changedAt);
      if (copy && !lacksChange && !hasNewerDocument(snapshot, copy.snapshot)) continue;
      // Version 0.1.0 takes an entry in only if it is later as a whole.
      const changedAt = Math.max(listing.changedAt, lacksChange ? copy.changedAt + 1 : 0);
      await entries.put(home, did, { format: LIST_FORMAT, changedAt, fieldTimes, derivationIndex, snapshot });
    }
  }

  const allHomes = async (): Promise<Identity[]> => (await identities.list()).filter(isFoundByPhrase);

  async function readRemoval(did: string): Promise<boolean> {
    const homes = await allHomes();
    const [removal, copies] = [(await removals.read(homes)).get(did), (await readCopies(homes)).get(did)];
    return isRemovedEverywhere(removal, await identities.get(did), copies);
  }

  async function readCopies(homes: Identity[]): Promise<Map<string, Copies>> {
    const copies = new Map<string, Copies>();
    for (const { did: home } of homes) {
      for (const { key, value } of await entries.list(home)) {
        copies.set(key, (copies.get(key) ?? new Map()).set(home, value));
      }
    }
    return copies;
  }

  async function reconcileAll(): Promise<void> {
    if (!(await vault.isUnlocked())) return;
    const all = await identities.list();
    // An imported identity's DWN is not read: whoever else has its keys could plant entries there.
    const homes = all.filter(isFoundByPhrase);
    const copies = await readCopies(homes);
    const removed = await removals.read(homes);
    const known = await db.listedIdentities.toCollection().primaryKeys();
    const failures: unknown[] = [];
    for (const did of new Set([...all.map((identity) => identity.did), ...copies.keys(), ...known])) {
      const own = homes.some((home) => home.did === did) ? [did] : [];
      await reconcileOne(
        did,
        copies.get(did) ?? new Map(),
        [...listLocations(all).map((location) => location.did), ...own],
        removed.get(did),
      ).catch((error) => failures.push(error));
    }
    for (const failure of failures.slice(1)) tasks.report('reconcile the identity list', failure);
    if (failures.length > 0) throw failures[0];
  }

  function reconcile(): Promise<void> {
    queued ??= inTurn('list', async () => {
      queued = undefined;
      const outcome = await reconcileAll().then(
        () => undefined,
        (error: unknown) => {
          tasks.report('reconcile the identity list', error);
          return explain(error);
        },
      );
      if (outcome !== problem) changes.emit('backup');
      problem = outcome;
    });
    return queued;
  }

  const reconcileSoon = (): void => void tasks.run('reconcile the identity list', reconcile);
  identities.onChange(() => {
    changes.emit('backup');
    reconcileSoon();
  });
  entries.onChange(reconcileSoon);
  removals.onChange(reconcileSoon);
  vault.onLockChange(reconcileSoon);
  reconcileSoon();

  return {
    reconcile,
    problem: () => problem,
    paused: (work) => inTurn('list', work),
    async expect(did) {
      if (!(await identities.get(did))) await db.listedIdentities.put({ did, changedAt: 0 });
    },
    onRemoval: removalHeard.subscribe,
    isRemovedEverywhere: readRemoval,
    forgetLocalRemovals: listings.forgetLocalRemovals,
    async announce({ did, createdAt, derivationIndex }, homes, { isRemoved }) {
      const [earlier, known] = [(await removals.read(await allHomes())).get(did), await listings.get(did)];
      const changedAt = Math.max(
        Date.now(),
        createdAt,
        (earlier?.changedAt ?? 0) + 1,
        (known?.changedAt ?? 0) + 1,
      );
      for (const home of homes) await removals.put(home.did, did, { changedAt, isRemoved });
      if (!isRemoved) return;
      // This takes imported keys off the servers, and keeps a restore by version 0.1.0 from bringing it back.
      for (const home of (await readCopies(await allHomes())).get(did)?.keys() ?? []) {
        await entries.put(home, did, { format: LIST_FORMAT, changedAt, derivationIndex });
      }
    },
    async noteRemoval(did, from) {
      const [identity, known] = await Promise.all([identities.get(did), listings.get(did)]);
      if (!identity && (!known || known.isRemoved)) return;
      const changedAt = Math.max(Date.now(), (known?.changedAt ?? 0) + 1);
      await listings.noteRemoval(did, {
        changedAt,
        derivationIndex: (identity ?? known)?.derivationIndex,
        from: identity && from,
      });
    },
    async wasRemoved(did) {
      if ((await listings.get(did))?.isRemoved || (await readRemoval(did))) return true;
      const copies = (await readCopies(await allHomes())).get(did);
      return copies !== undefined && [...copies.values()].every(({ snapshot }) => !snapshot);
    },
  };
}
