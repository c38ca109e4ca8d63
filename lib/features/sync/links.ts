import { createKeyedLock } from '../../base/locks.ts';
import type { SyncContext } from './context.ts';
import { createLink, type Link } from './link.ts';
import type { Registrar } from './servers/registration.ts';
import { keysOfLink, type LinkRow } from './tables.ts';

type Pair = Pick<LinkRow, 'did' | 'server'>;

export type Links = ReturnType<typeof createLinks>;

/** One link for each server of each identity. */
export function createLinks(context: SyncContext, registrar: Registrar) {
  const { db, identities } = context;
  const exclusively = createKeyedLock();
  let running: Link[] | undefined;
  let loading: Promise<Link[]> | undefined;
  let isStopped = false;
  /** Removed, but their rows are still there. They would be in the way of a new link to the same server. */
  const toErase = new Set<Link>();

  async function erase(link: Link): Promise<void> {
    const { row } = link.context;
    const tables = [db.syncInbox, db.syncOutbox, db.syncDeliveries, db.syncPieces];
    await db.transaction('rw', [db.syncLinks, ...tables], () =>
      Promise.all([
        db.syncLinks.delete(row.id),
        ...tables.map((table) =>
          table
            .where(':id')
            .between(...keysOfLink(row.id))
            .delete(),
        ),
      ]),
    );
    toErase.delete(link);
  }

  async function reconcile(): Promise<Link[]> {
    const all = await identities.list();
    const wanted = all.flatMap(({ did, servers }) =>
      [...new Set(servers)].map((server) => ({ did, server })),
    );
    const same = (a: Pair, b: Pair): boolean => a.did === b.did && a.server === b.server;
    running ??= (await db.syncLinks.toArray()).map((row) => createLink(context, registrar, row));
    for (const link of running) {
      if (wanted.some((pair) => same(pair, link.context))) continue;
      link.stop();
      toErase.add(link);
    }
    running = running.filter((link) => !toErase.has(link));
    for (const link of toErase) await erase(link);
    for (const pair of wanted) {
      if (running.some((link) => same(pair, link.context))) continue;
      // What was stored before this is found by the link's first comparison.
      const id = await db.syncLinks.add({ ...pair });
      running = [...running, createLink(context, registrar, { id, ...pair })];
    }
    if (isStopped) for (const link of running) link.stop();
    return running;
  }

  /** Brings the links in line with the identities. */
  function refresh(): Promise<Link[]> {
    const attempt = exclusively('links', reconcile);
    loading = attempt;
    // The caller gets the error. The next one must not.
    attempt.catch(() => {
      if (loading === attempt) loading = undefined;
    });
    return attempt;
  }

  return {
    refresh,
    /** Without waiting, and nothing before the first load. */
    known: (): Link[] | undefined => running,

    async of(did?: string): Promise<Link[]> {
      return (await (loading ?? refresh())).filter(({ context }) => !did || context.did === did);
    },

    stop(): void {
      isStopped = true;
      for (const link of running ?? []) link.stop();
    },
  };
}
