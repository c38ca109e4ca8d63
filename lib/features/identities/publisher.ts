import { explain, WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { backoffDelay, HOUR, SECOND } from '../../base/time.ts';
import { compareDocuments } from '../../protocols/did/compare.ts';
import { isDidDht } from '../../protocols/did/dht/identifier.ts';
import { askRelays, putPacket } from '../../protocols/did/dht/relays.ts';
import { fetchDidWebDocument } from '../../protocols/did/methods/web.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { IdentityVault } from './identity-keys.ts';
import { latestPacket, withPublished } from './revisions.ts';
import { putFirstPacket } from './server-relays.ts';
import { hasEditableDocument } from './servers.ts';
import type { IdentityStore } from './store.ts';
import type { IdentityRow } from './tables.ts';
import type { WalletResolver } from './wallet-resolver.ts';

export const REPUBLISH_ALARM = 'identity.republish';
const ALARM_MINUTES = 5;
/** The DHT forgets a record after about two hours. */
const REPUBLISH_AFTER = HOUR;
/** After this many quick tries the alarm takes over. */
const QUICK_RETRIES = 12;
/** Few, so that a look-up that the user waits for is never far back in a limited relay's queue. */
const AT_ONCE = 3;

export interface Publisher {
  /**
   * did:dht: adopts a newer document if the relays have one, and puts the newest. did:web: checks the
   * hosted file. Throws unless the document is then public.
   */
  publishNow(did: string): Promise<void>;
  /** The same in the background, again until it succeeds. */
  publishSoon(did: string): void;
}

interface PublisherDependencies {
  store: IdentityStore;
  vault: IdentityVault;
  resolver: Pick<WalletResolver, 'relays' | 'serverRelays' | 'onRelaysChange'>;
  platform: Pick<Platform, 'every' | 'stayAwake'>;
  tasks: Tasks;
}

function isDue({ pending, problem, publishedAt = 0 }: IdentityRow): boolean {
  return Boolean(pending || problem) || Math.abs(Date.now() - publishedAt) >= REPUBLISH_AFTER;
}

function describeFailure(cause: unknown): string {
  const needsKey = cause instanceof WalletError && cause.code === 'locked';
  return needsKey
    ? 'Another device changed this identity too. Unlock to publish both changes.'
    : explain(cause);
}

export function createPublisher({
  store,
  vault,
  resolver,
  platform,
  tasks,
}: PublisherDependencies): Publisher {
  const lock = createKeyedLock();
  const retries = new Map<string, { failures: number; cancel?(): void }>();

  async function putOnRelays(did: string): Promise<void> {
    const servers = await resolver.serverRelays.of(await store.require(did));
    const relays = [...new Set([...(await resolver.relays.chosen()), ...servers])];
    // Always read first: a packet numbered by today's clock would bury an edit made on another device.
    const { packet: theirs, answered, problems } = await askRelays(relays, did, { hurry: true, fresh: true });
    const unanswered = new WalletError('unavailable', problems.join(' '));
    if (answered === 0 && servers.length === 0) throw unanswered;
    const before = await store.update(did, (row) => (theirs ? withPublished(vault.keys, row, theirs) : row));
    const ours = latestPacket(before);
    if (!ours) return;
    if (answered > 0) await putPacket(relays, did, ours);
    else {
      // A server that is cut off from its own relays cannot say "not found", but it can take a first document.
      const taken = await Promise.all(servers.map((server) => putFirstPacket(server, did, ours)));
      if (!taken.includes(true)) throw unanswered;
    }
    await store.update(did, async (row) => ({
      ...(await withPublished(vault.keys, row, ours)),
      publishedAt: Date.now(),
      problem: undefined,
    }));
    const hadFaded = !before.pending && theirs !== ours;
    if (hadFaded) store.announce(did);
  }

  /** The user hosts a did:web, so all that we can do is look. */
  async function checkHosting(did: string): Promise<void> {
    const hosted = await fetchDidWebDocument(did);
    const { document, problem, publishedAt } = await store.require(did);
    const parts = compareDocuments(document, hosted).map(({ part }) => part);
    if (parts.length > 0) {
      throw new WalletError('unavailable', `The did.json on your website differs in: ${parts.join(', ')}.`);
    }
    await store.update(did, (row) => ({ ...row, publishedAt: Date.now(), problem: undefined }));
    if (problem || !publishedAt) store.announce(did);
  }

  function publishNow(did: string): Promise<void> {
    return lock(did, async () => {
      const row = await store.find(did);
      if (!row || !hasEditableDocument(did)) return;
      try {
        await platform.stayAwake(isDidDht(did) ? putOnRelays(did) : checkHosting(did));
        retries.get(did)?.cancel?.();
        retries.delete(did);
      } catch (cause) {
        if (isDidDht(did)) retryLater(did);
        await store.update(did, (current) => ({ ...current, problem: describeFailure(cause) }));
        throw cause;
      }
    });
  }

  /** The failure is on the identity's row, where the screens show it. */
  const tryPublishing = (did: string): Promise<void> =>
    tasks.run('publish an identity', () => publishNow(did));

  function retryLater(did: string): void {
    const { failures = 0, cancel } = retries.get(did) ?? {};
    cancel?.();
    if (failures >= QUICK_RETRIES) return;
    const delay = backoffDelay(failures + 1, SECOND, 20 * SECOND);
    retries.set(did, {
      failures: failures + 1,
      cancel: tasks.after('publish an identity', delay, () => publishNow(did)),
    });
  }

  const publishEach = (isWanted: (row: IdentityRow) => boolean): Promise<void> =>
    tasks.run('publish identities', async () => {
      const waiting = (await store.list()).filter(isWanted);
      async function publishNext(): Promise<void> {
        for (let row = waiting.shift(); row; row = waiting.shift()) await tryPublishing(row.did);
      }
      await Promise.all(Array.from({ length: AT_ONCE }, publishNext));
    });

  platform.every(REPUBLISH_ALARM, ALARM_MINUTES, () => publishEach(isDue));
  resolver.onRelaysChange(() => void publishEach(() => true));
  // On unlocking, so that the user starts from what their other devices have published.
  vault.onLockChange(({ unlocked }) => void (unlocked && publishEach(() => true)));
  void publishEach(isDue);

  return { publishNow, publishSoon: (did) => void tryPublishing(did) };
}
