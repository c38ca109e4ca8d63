import { nextOrder, type Queue } from './queue.ts';
import type { Incoming, LinkRow } from './tables.ts';

const byOrder = (a: Incoming, b: Incoming): number => a.order - b.order;

/**
 * A link's inbox. What a first sync has only heard of stays in memory, since a row for each would cost more than
 * storing the record. A stop loses nothing: every worker begins with a comparison, and the first sync has not ended.
 */
export function createInbox(stored: Queue<Incoming>, link: LinkRow): Queue<Incoming> {
  /** By CID, in order. They are all due, and none of them is stored. */
  const listed = new Map<string, Incoming>();
  const others = (cids: string[]): string[] => cids.filter((cid) => !listed.has(cid));

  function listedAfter(order: number, limit: number): Incoming[] {
    const rows: Incoming[] = [];
    for (const row of listed.values()) if (row.order > order && rows.push(row) >= limit) break;
    return rows;
  }

  async function put(row: Incoming): Promise<void> {
    await stored.put(row);
    listed.delete(row.cid);
  }

  /** A row is stored once there is more to say of it. */
  async function store(cid: string): Promise<void> {
    const row = listed.get(cid);
    if (row) await put(row);
  }

  return {
    ...stored,
    put,
    update: (cid, changes) => store(cid).then(() => stored.update(cid, changes)),
    failed: (row) => store(row.cid).then(() => stored.failed(row)),

    async addMissing(cids) {
      if (link.filledAt) return stored.addMissing(others(cids));
      const present = await stored.among(cids);
      for (const cid of cids) {
        if (!present.has(cid) && !listed.has(cid))
          listed.set(cid, { link: link.id, cid, state: 'due', order: nextOrder() });
      }
    },
    remove: (cids) => stored.remove(cids.filter((cid) => !listed.delete(cid))),

    async get(cids) {
      const held = cids.map((cid) => listed.get(cid));
      const rest = await stored.get(others(cids));
      return held.map((row) => row ?? rest.shift());
    },
    async among(cids) {
      const held = cids.filter((cid) => listed.has(cid));
      return new Set([...held, ...(await stored.among(others(cids)))]);
    },
    isEmpty: async () => listed.size === 0 && (await stored.isEmpty()),
    cids: async () => [...listed.keys(), ...(await stored.cids())],
    count: async (...states) => (states.includes('due') ? listed.size : 0) + (await stored.count(...states)),
    async list(states, limit = Infinity) {
      const held = states.includes('due') ? listedAfter(0, limit) : [];
      return [...held, ...(await stored.list(states, limit))];
    },
    dueAfter: async (order, limit) =>
      [...listedAfter(order, limit), ...(await stored.dueAfter(order, limit))].sort(byOrder).slice(0, limit),
  };
}
