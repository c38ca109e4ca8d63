import { createKeyedLock } from '../../../base/locks.ts';
import { backoffDelay, HOUR, SECOND } from '../../../base/time.ts';
import { putPacket } from '../../../protocols/did/dht/relays.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import { type Derivation, derivationOf } from '../../identities/derivation.ts';
import type { Identity, IdentityDirectory } from '../../identities/types.ts';
import type { WalletResolver } from '../../identities/wallet-resolver.ts';
import type { Keyring } from '../../vault/types.ts';
import { listLocations } from '../list-locations.ts';
import type { RecoverySettings } from '../tables.ts';
import { type DirectoryEntry, derivationsIn, entryOf, indexOf } from './format.ts';
import { readPages, signPages } from './on-relays.ts';
import { keepOnServer, readFromServer, type ServerAccess } from './on-server.ts';

const ALARM = 'recovery.directory';
const ALARM_MINUTES = 5;
const REPUBLISH_AFTER = HOUR;
const DHT_FORGETS_AFTER = 2 * HOUR;
/** After this many quick tries the alarm takes over. */
const QUICK_RETRIES = 12;

export interface DirectoryDependencies extends ServerAccess {
  db: RecoverySettings;
  platform: Pick<Platform, 'every' | 'stayAwake'>;
  changes: Changes;
  tasks: Tasks;
  vault: Pick<Keyring, 'deriveKey' | 'isUnlocked' | 'onLockChange'>;
  identities: Pick<IdentityDirectory, 'list' | 'onChange'>;
  resolver: Pick<WalletResolver, 'relays' | 'onRelaysChange'>;
}

/** The first identity needs none. */
function entryFor(identity?: Identity): DirectoryEntry | undefined {
  const derivation = identity && derivationOf(identity);
  return derivation?.index ? entryOf(derivation) : undefined;
}

const sorted = (entries: DirectoryEntry[]): DirectoryEntry[] => [...new Set(entries)].sort((a, b) => a - b);

/** Keeps the directory published: all that any device has put there, less what was removed from all devices. */
export function createDirectory(dependencies: DirectoryDependencies) {
  const { db, platform, changes, tasks, vault, identities, resolver } = dependencies;
  const published = db.setting['recovery.directory'];
  const onServers = db.setting['recovery.directoryOnServers'];
  const inTurn = createKeyedLock();
  let failures = 0;
  let cancelRetry = (): void => {};

  async function withOurChanges(entries: DirectoryEntry[]): Promise<DirectoryEntry[]> {
    const notes = Object.values(await db.setting['recovery.removedIdentities'].get());
    const removed = notes.filter(({ from }) => from !== 'thisDevice').map((note) => note.derivationIndex);
    const held = (await identities.list()).flatMap((identity) => entryFor(identity) ?? []);
    return sorted([...entries.filter((entry) => !removed.includes(indexOf(entry))), ...held]);
  }

  async function updateRelays(isForced: boolean): Promise<void> {
    const { pages: stored, at } = await published.get();
    const known = stored.flatMap(({ entries }) => entries);
    const isUnlocked = await vault.isUnlocked();
    const hasChanged = isUnlocked && (await withOurChanges(known)).join() !== known.join();
    const isDue = stored.length > 0 && (isForced || Math.abs(Date.now() - at) >= REPUBLISH_AFTER);
    if (!hasChanged && !isDue) return;
    const relays = await resolver.relays.get();
    // While the wallet is locked, the stored packets go out again as they are.
    let pages = stored;
    if (isUnlocked) {
      const theirs = await readPages(vault, relays, { hurry: true, fresh: true });
      const entries = await withOurChanges([...known, ...theirs.flatMap((page) => page.entries)]);
      pages = await signPages(vault, entries, theirs);
    }
    for (const { did, packet } of pages) await putPacket(relays, did, packet);
    await published.set({ pages, at: Date.now() });
    changes.emit('backup');
  }

  async function updateServers(): Promise<void> {
    const location = listLocations(await identities.list())[1];
    const entry = entryFor(location);
    if (!location || entry === undefined || !(await vault.isUnlocked())) return;
    await Promise.all(
      location.servers.map(async (server) => {
        if ((await onServers.get())[server] === entry || !(await keepOnServer(dependencies, server, entry)))
          return;
        await inTurn('setting', async () => onServers.set({ ...(await onServers.get()), [server]: entry }));
        changes.emit('backup');
      }),
    );
  }

  async function publish(isForced = false): Promise<void> {
    try {
      await platform.stayAwake(
        Promise.all([inTurn('relays', () => updateRelays(isForced)), inTurn('servers', updateServers)]),
      );
      failures = 0;
    } catch (error) {
      cancelRetry();
      failures += 1;
      if (failures <= QUICK_RETRIES) {
        const delay = backoffDelay(failures, SECOND, 20 * SECOND);
        cancelRetry = tasks.after('publish the directory', delay, () => publish(isForced));
      }
      throw error;
    }
  }

  const publishSoon = (isForced?: boolean): Promise<void> =>
    tasks.run('publish the directory', () => publish(isForced));
  platform.every(ALARM, ALARM_MINUTES, () => publishSoon());
  identities.onChange(() => void publishSoon());
  resolver.onRelaysChange(() => void publishSoon(true));
  vault.onLockChange(({ unlocked }) => void (unlocked && publishSoon(true)));
  void publishSoon();

  return {
    publishNow: () => publish(true),

    async readRelays(): Promise<Derivation[]> {
      const pages = await readPages(vault, await resolver.relays.get());
      return derivationsIn(pages.flatMap(({ entries }) => entries));
    },

    readServer: async (server: string): Promise<Derivation[]> =>
      derivationsIn(await readFromServer(dependencies, server)),

    /** Whether a relay has lately taken a directory with this identity. */
    async isOnRelays(identity: Identity): Promise<boolean> {
      const [{ pages, at }, entry] = [await published.get(), entryFor(identity)];
      const isListed = entry !== undefined && pages.some(({ entries }) => entries.includes(entry));
      return isListed && Date.now() - at < DHT_FORGETS_AFTER;
    },

    async isOnItsServer(identity: Identity): Promise<boolean> {
      const [kept, entry] = [await onServers.get(), entryFor(identity)];
      return entry !== undefined && identity.servers.some((server) => kept[server] === entry);
    },
  };
}

export type Directory = ReturnType<typeof createDirectory>;
