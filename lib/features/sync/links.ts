import { hasCode } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import type { SyncContext } from './context.ts';
import { createLink, type Link } from './link.ts';
import type { Registrar } from './servers/registration.ts';
import { keysOfLink, type LinkRow, type Outgoing } from './tables.ts';

type Pair = Pick<LinkRow, 'did' | 'server'>;

export type Links = ReturnType<typeof createLinks>;

const unsentEdits = async ({ context: { outbox } }: Link): Promise<Outgoing[]> =>
  (await outbox.list(['due', 'blocked', 'stuck', 'refused'])).filter(({ local, base }) => local && base);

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

  /**
   * A new link's first comparison finds what is to be sent, but not that it was edited here, or from which
   * version. Conflicts are told by that, so the link takes over the edits that no earlier server has got.
   */
  function add(pair: Pair, earlier: Link[]): Promise<LinkRow> {
    return db.transaction('rw', db.syncLinks, db.syncOutbox, async () => {
      const id = await db.syncLinks.add({ ...pair });
      const [first = [], ...others] = await Promise.all(earlier.map(unsentEdits));
      const otherCids = others.map((rows) => new Set(rows.map(({ cid }) => cid)));
      const rows = first
        .filter(({ cid }) => otherCids.every((cids) => cids.has(cid)))
        .map(({ cid, order, base, recordId, mayBeUnreadable }): Outgoing => {
          return { link: id, state: 'due', local: true, cid, order, base, recordId, mayBeUnreadable };
        });
      await db.syncOutbox.bulkPut(rows);
      return { id, ...pair };
    });
  }

  async function reconcile(): Promise<Link[]> {
    const all = await identities.list();
    const wanted = all.flatMap(({ did, servers }) =>
      [...new Set(servers)].map((server) => ({ did, server })),
    );
    const same = (a: Pair, b: Pair): boolean => a.did === b.did && a.server === b.server;
    running ??= (await db.syncLinks.toArray()).map((row) => createLink(context, registrar, row));
    for (const link of toErase) await erase(link);
    // Identities whose outbox a locked wallet cannot read, and so cannot send either. They move at the unlock.
    const staying = new Set<string>();
    for (const pair of wanted) {
      if (running.some((link) => same(pair, link.context))) continue;
      const earlier = running.filter((link) => link.context.did === pair.did);
      try {
        const link = createLink(context, registrar, await add(pair, earlier));
        running = [...running, link];
      } catch (error) {
        if (!hasCode(error, 'locked')) throw error;
        staying.add(pair.did);
      }
    }
    for (const link of running) {
      if (staying.has(link.context.did) || wanted.some((pair) => same(pair, link.context))) continue;
      link.stop();
      toErase.add(link);
    }
    running = running.filter((link) => !toErase.has(link));
    for (const link of toErase) await erase(link);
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
