import { hasCode, WalletError } from '../../base/errors.ts';
import { SECOND, sleep } from '../../base/time.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import { COUNTED_INDEXES, type Derivation } from '../identities/derivation.ts';
import type { Identities } from '../identities/identities.ts';
import { isStandIn } from '../identities/revisions.ts';
import type { SyncControl } from '../sync/types.ts';
import type { Directory } from './directory/directory.ts';
import type { IdentityList } from './identity-list.ts';
import { GAP, scanRelays } from './relay-scan.ts';
import { type ProbeDependencies, serverKnows } from './server-probe.ts';

/** A large or slow sync goes on in the background, and the names follow when it ends. */
const LONGEST_WAIT_FOR_NAMES = 10 * SECOND;

export interface RestoreDependencies extends ProbeDependencies {
  tasks: Tasks;
  identities: Identities;
  sync: Pick<SyncControl, 'syncNow'>;
}

export interface RestoreOptions {
  /** For documents that have faded from the relays. */
  server?: string;
  /** Asks the server for later identities too, and not only for the first. */
  searchFurther?: boolean;
}

export interface Restorer {
  /** False, with nothing stored, when neither the relays nor the server know the phrase. */
  restore(options: RestoreOptions): Promise<boolean>;
  /** Adds what the phrase leads to and this device lacks. Resolves how many identities that is. */
  searchAgain(): Promise<number>;
  /** The first identity, for a phrase of which nothing was found. */
  adoptFirst(server?: string): Promise<void>;
}

interface Findings {
  listed: Derivation[];
  published: number[];
  /** Known to the server, and without a document. */
  faded: number[];
}

function standInName(index: number): string {
  if (index === 0) return 'Personal';
  return `Identity ${index < COUNTED_INDEXES ? index + 1 : String(index).slice(-4)}`;
}

const didDhtAt = (index: number): Derivation => ({ index, method: 'dht', curve: 'Ed25519' });

export function createRestorer(
  dependencies: RestoreDependencies,
  list: IdentityList,
  directory: Directory,
): Restorer {
  const { identities, sync, tasks } = dependencies;

  /** What the directory names, and the did:dht documents that counting finds. */
  async function searchRelays(): Promise<Omit<Findings, 'faded'>> {
    const published = await scanRelays(identities);
    const listed = await directory.readRelays();
    // A device that still runs version 0.1.0 counts on from the highest index, and writes no directory.
    const highest = Math.max(0, ...listed.map(({ index }) => index));
    if (highest >= COUNTED_INDEXES) published.push(...(await scanRelays(identities, highest + 1)));
    return { listed, published };
  }

  /**
   * With the other relays out of reach, nothing can be ruled out. But a server that is a relay still has its
   * tenants' documents, and the list in their data names the other identities.
   */
  async function searchServerAlone(options: RestoreOptions, failure: unknown): Promise<Findings> {
    const { server } = options;
    const isRelay = server && (await dependencies.resolver.relays.get()).includes(server);
    if (!isRelay || !hasCode(failure, 'unavailable')) throw failure;
    const published: number[] = [];
    for (const index of await indexesToAsk(server, options)) {
      const result = await identities.lookUp(index);
      if (result.status === 'found' && !isStandIn(result.packet)) published.push(index);
    }
    const faded = await findOnServer(options, published);
    if (published.length + faded.length > 0) return { listed: [], published, faded };
    throw new WalletError(
      'unavailable',
      `${new URL(server).host} does not know this phrase. ${failure.message}`,
    );
  }

  async function adopt(derivation: Derivation): Promise<void> {
    const { index, method } = derivation;
    const did = await identities.didAt(index, derivation);
    if ((await identities.get(did)) || (await list.wasRemoved(did))) return;
    await list.expect(did);
    if (method !== 'dht') await identities.adoptSingleKey(derivation, standInName(index));
    else if (!(await identities.adoptPublished(index, standInName(index)))) await adoptFaded(index);
  }

  async function adoptFaded(index: number, server?: string): Promise<string> {
    await list.expect(await identities.didAt(index));
    return (await identities.adoptFaded(index, standInName(index), server ? [server] : [])).did;
  }

  async function fetchNames(): Promise<void> {
    const waiting = new AbortController();
    // A server that is down keeps nobody from their identities. The sync screen names it.
    await Promise.race([
      tasks.run('sync after a restore', () => sync.syncNow()),
      sleep(LONGEST_WAIT_FOR_NAMES, waiting.signal),
    ]);
    waiting.abort();
    await list.reconcile();
  }

  /** The list comes first: it has their names, and knows which were removed. */
  async function adoptLater(derivations: Derivation[]): Promise<void> {
    await fetchNames();
    const listed = (await identities.list()).length;
    for (const derivation of derivations) await adopt(derivation);
    if ((await identities.list()).length > listed) await fetchNames();
  }

  async function indexesToAsk(server: string, { searchFurther }: RestoreOptions): Promise<Set<number>> {
    const counted = Array.from({ length: searchFurther ? GAP + 1 : 1 }, (_, index) => index);
    const noted = (await directory.readServer(server)).map(({ index }) => index);
    return new Set([...counted, ...noted]);
  }

  async function findOnServer(options: RestoreOptions, published: number[]): Promise<number[]> {
    const { server } = options;
    if (!server) return [];
    const found: number[] = [];
    for (const index of await indexesToAsk(server, options)) {
      if (!published.includes(index) && (await serverKnows(dependencies, server, index))) found.push(index);
    }
    return found;
  }

  return {
    adoptFirst: async (server) => void (await adoptFaded(0, server)),

    async searchAgain() {
      const before = (await identities.list()).length;
      const { listed, published } = await searchRelays();
      await list.forgetLocalRemovals();
      await adoptLater([...published.map(didDhtAt), ...listed]);
      return (await identities.list()).length - before;
    },

    async restore(options) {
      const { listed, published, faded } = await searchRelays().then(
        async (found) => ({ ...found, faded: await findOnServer(options, found.published) }),
        (failure: unknown) => searchServerAlone(options, failure),
      );
      if (listed.length + published.length + faded.length === 0) return false;
      // The listed document may name the server by an old address, so it waits until the data is here.
      await list.paused(async () => {
        for (const index of faded) await sync.syncNow(await adoptFaded(index, options.server));
      });
      if (published.includes(0)) await adopt(didDhtAt(0));
      if (!(await identities.get(await identities.didAt(0)))) await adoptFaded(0);
      await adoptLater([...published.map(didDhtAt), ...listed]);
      await identities.select(await identities.didAt(0));
      return true;
    },
  };
}
