import { SECOND, sleep } from '../../base/time.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { Identities } from '../identities/identities.ts';
import type { SyncControl } from '../sync/types.ts';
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
  /** Adds what other devices have published under this phrase. Resolves how many identities that is. */
  searchAgain(): Promise<number>;
  /** The first identity, for a phrase of which nothing was found. */
  adoptFirst(server?: string): Promise<void>;
}

const standInName = (index: number): string => (index === 0 ? 'Personal' : `Identity ${index + 1}`);

export function createRestorer(dependencies: RestoreDependencies, list: IdentityList): Restorer {
  const { identities, sync, tasks } = dependencies;

  async function adoptPublished(index: number): Promise<void> {
    const did = await identities.didAt(index);
    if ((await identities.get(did)) || (await list.wasRemoved(did))) return;
    await list.expect(did);
    await identities.adoptPublished(index, standInName(index));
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
  async function adoptLater(published: number[]): Promise<void> {
    await fetchNames();
    const listed = (await identities.list()).length;
    for (const index of published) await adoptPublished(index);
    if ((await identities.list()).length > listed) await fetchNames();
  }

  async function findOnServer(
    { server, searchFurther }: RestoreOptions,
    published: number[],
  ): Promise<number[]> {
    const found: number[] = [];
    for (let index = 0; server && index <= (searchFurther ? GAP : 0); index++) {
      if (!published.includes(index) && (await serverKnows(dependencies, server, index))) found.push(index);
    }
    return found;
  }

  return {
    adoptFirst: async (server) => void (await adoptFaded(0, server)),

    async searchAgain() {
      const before = (await identities.list()).length;
      await adoptLater(await scanRelays(identities));
      return (await identities.list()).length - before;
    },

    async restore(options) {
      const published = await scanRelays(identities);
      const faded = await findOnServer(options, published);
      if (published.length + faded.length === 0) return false;
      // The listed document may name the server by an old address, so it waits until the data is here.
      await list.paused(async () => {
        for (const index of faded) await sync.syncNow(await adoptFaded(index, options.server));
      });
      if (published.includes(0)) await adoptPublished(0);
      if (!(await identities.get(await identities.didAt(0)))) await adoptFaded(0);
      await adoptLater(published);
      await identities.select(await identities.didAt(0));
      return true;
    },
  };
}
