import type { Collection, Table, UpdateSpec } from 'dexie';
import { backoffDelay, HOUR } from '../../base/time.ts';
import { areMany, keysIfFew } from '../../runtime/database/many-keys.ts';
import { keysOfLink, type Transfer, type TransferState } from './tables.ts';
import type { Timings } from './timings.ts';

/** A message's tries before it is shown as a problem, and before it lets others go first. */
const TRIES_UNTIL_STUCK = 8;
const TRIES_AT_THE_FRONT = 3;

let lastOrder = 0;

/** Rises within a worker's life, and with the clock from one to the next. */
export function nextOrder(): number {
  lastOrder = Math.max(lastOrder + 1, Date.now() * 1000);
  return lastOrder;
}

const allOfLink = <Row>(
  table: Table<Row, [number, string]>,
  link: number,
): Collection<Row, [number, string]> => table.where('[link+cid]').between(...keysOfLink(link));

/** A link's row for each of these messages. Of many, it asks only for those that a list of the keys shows. */
export async function rowsOfLink<Row extends { cid: string }>(
  table: Table<Row, [number, string]>,
  link: number,
  cids: string[],
): Promise<(Row | undefined)[]> {
  const keys = areMany(cids) ? await keysIfFew(allOfLink(table, link), cids.length) : undefined;
  const present = keys && new Set(keys.map(([, cid]) => cid));
  const asked = present ? cids.filter((cid) => present.has(cid)) : cids;
  const rows = await table.bulkGet(asked.map((cid): [number, string] => [link, cid]));
  const found = new Map(rows.map((row) => [row?.cid, row]));
  return cids.map((cid) => found.get(cid));
}

export type Queue<Row extends Transfer> = ReturnType<typeof createQueue<Row>>;

/** One link's rows in the outbox or the inbox. */
export function createQueue<Row extends Transfer>(
  table: Table<Row, [number, string]>,
  link: number,
  timings: Timings,
) {
  const keyOf = (cid: string): [number, string] => [link, cid];
  const inState = (state: TransferState): Collection<Row, [number, string]> =>
    table.where('[link+state+order]').between([link, state, 0], [link, state, Infinity]);
  const all = (): Collection<Row, [number, string]> => allOfLink(table, link);
  const list = async (states: TransferState[], limit = Infinity): Promise<Row[]> =>
    (await Promise.all(states.map((state) => inState(state).limit(limit).toArray()))).flat();
  /** Does nothing to a row that has gone meanwhile. */
  const update = (cid: string, changes: Partial<Transfer> | Partial<Row>): Promise<number> =>
    table.update(keyOf(cid), changes as UpdateSpec<Row>);

  const get = (cids: string[]): Promise<(Row | undefined)[]> => rowsOfLink(table, link, cids);

  return {
    list,
    update,
    get,
    /** Which of these are in the queue. It reads keys only. */
    async among(cids: string[]): Promise<Set<string>> {
      const keys = areMany(cids) ? await keysIfFew(all(), cids.length) : undefined;
      const found = keys ?? (await table.where('[link+cid]').anyOf(cids.map(keyOf)).primaryKeys());
      return new Set(found.map(([, cid]) => cid));
    },
    put: async (row: Row): Promise<void> => void (await table.put(row)),
    remove: (cids: string[]): Promise<void> => table.bulkDelete(cids.map(keyOf)),
    isEmpty: async (): Promise<boolean> => (await all().limit(1).primaryKeys()).length === 0,
    cids: async () => (await all().primaryKeys()).map(([, cid]) => cid),
    /** Those that are not next in line. It reads keys only. */
    async heldBack(): Promise<Set<string>> {
      const between = (from: unknown[], to: unknown[]) =>
        table.where('[link+state+order]').between(from, to).primaryKeys();
      // The states that sort before `due`, and those after it.
      const keys = await Promise.all([
        between([link], [link, 'due']),
        between([link, 'due', Infinity], [link, '\uffff']),
      ]);
      return new Set(keys.flat().map(([, cid]) => cid));
    },

    async count(...states: TransferState[]): Promise<number> {
      const counts = await Promise.all(states.map((state) => inState(state).count()));
      return counts.reduce((sum, count) => sum + count, 0);
    },

    dueAfter: (order: number, limit: number): Promise<Row[]> =>
      table
        .where('[link+state+order]')
        .between([link, 'due', order], [link, 'due', Infinity], false)
        .limit(limit)
        .toArray(),

    /** Call it in a transaction. A row that is there stays as it is. */
    async addMissing(cids: string[]): Promise<void> {
      const present = await get(cids);
      const missing = cids.filter((_, index) => !present[index]);
      await table.bulkPut(missing.map((cid) => ({ link, cid, state: 'due', order: nextOrder() }) as Row));
    },

    /** The changes that make a row wait. */
    blocked(row: Pick<Transfer, 'attempts' | 'state'> | undefined): Partial<Transfer> {
      const attempts = (row?.attempts ?? 0) + 1;
      const state = row?.state === 'stuck' || attempts >= TRIES_UNTIL_STUCK ? 'stuck' : 'blocked';
      return { state, attempts, retryAt: Date.now() + backoffDelay(attempts, timings.firstRetry, HOUR) };
    },

    /** The waiting rows that are worth another try. */
    async retriable({
      all: everyOne = false,
      afterProgress = false,
      isUnblocked = (_: Row): boolean => false,
    }): Promise<Row[]> {
      const rows = (await list(['blocked', 'stuck'])).sort((a, b) => a.order - b.order);
      const isDue = ({ attempts = 0, retryAt = 0 }: Row): boolean =>
        retryAt <= Date.now() || (afterProgress && attempts < TRIES_UNTIL_STUCK);
      return everyOne ? rows : rows.filter((row) => isDue(row) || isUnblocked(row));
    },

    /** After a failed request. One that fails again and again may be the cause, so it goes to the back. */
    async failed({ cid, attempts = 0 }: Row): Promise<void> {
      const toTheBack = attempts + 1 >= TRIES_AT_THE_FRONT;
      await update(cid, toTheBack ? { attempts: 0, order: nextOrder() } : { attempts: attempts + 1 });
    },

    move: (from: TransferState, to: TransferState) =>
      inState(from).modify((row) => {
        row.state = to;
      }),
  };
}
