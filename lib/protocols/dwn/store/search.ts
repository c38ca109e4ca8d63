import type { Table } from 'dexie';
import type { MessageRow } from '../../../features/replica/tables.ts';
import type { Scan } from './scans.ts';
import { sortKey } from './terms.ts';

export interface Page {
  property: string;
  descending: boolean;
  /** The sort key of the last row of the page before. */
  after?: string;
  limit: number;
}

type Messages = Table<MessageRow, number>;
type Accept = (row: MessageRow) => boolean;
/** Reads about `budget` more entries, and gives the rows once it has all that the page needs. */
type Step = (budget: number) => Promise<MessageRow[] | undefined>;

const FIRST_BUDGET = 256;
/** Keeps a reply of 1 KB records under 64 KB, past which Chromium takes several times longer for each. */
const ROWS_AT_ONCE = 13;

export const sortKeyOf = (row: MessageRow, property: string): string =>
  sortKey(row.indexes[property], row.cid);

/** Walks a range that is in the page's order, and so can stop when the page is full. */
function walk(messages: Messages, scan: Scan, prefix: string, page: Page, accept: Accept): Step {
  const found: MessageRow[] = [];
  let { from, to } = scan;
  const passed = (key: string): void => {
    if (page.descending && prefix + key < to) to = prefix + key;
    if (!page.descending && prefix + key > from) from = prefix + key;
  };
  if (page.after !== undefined) passed(page.after);
  return async (budget) => {
    for (let left = budget; left > 0; left -= ROWS_AT_ONCE) {
      if (from >= to) return found;
      const count = Math.min(left, ROWS_AT_ONCE);
      const range = messages.where('terms').between(from, to, false, false);
      const rows = await (page.descending ? range.reverse() : range).limit(count).toArray();
      found.push(...rows.filter(accept));
      if (rows.length < count || found.length >= page.limit) return found;
      passed(sortKeyOf(rows.at(-1) as MessageRow, page.property));
    }
    return undefined;
  };
}

/** Takes a range in another order, which helps only when all of it fits the budget. */
function takeWhole(messages: Messages, { from, to }: Scan, accept: Accept): Step {
  return async (budget) => {
    if (from >= to) return [];
    const range = () => messages.where('terms').between(from, to);
    if (budget !== Infinity && (await range().limit(budget).primaryKeys()).length === budget)
      return undefined;
    return (await range().toArray()).filter(accept);
  };
}

/**
 * Nothing says beforehand which scan is cheapest, so they take turns with a growing budget and the first
 * to finish wins. That costs a small multiple of the best one, and usually the first turn ends it.
 */
export async function search(
  messages: Messages,
  scans: Scan[],
  page: Page,
  accept: Accept,
): Promise<MessageRow[]> {
  const inOrder = scans.filter((scan) => scan.order?.property === page.property);
  const steps = [
    ...inOrder.map((scan) => walk(messages, scan, scan.order?.prefix ?? '', page, accept)),
    ...scans.filter((scan) => !inOrder.includes(scan)).map((scan) => takeWhole(messages, scan, accept)),
  ];
  const hasChoice = steps.length > 1 || inOrder.length > 0;
  for (let budget = hasChoice ? Math.min(page.limit, FIRST_BUDGET) : Infinity; ; budget *= 4) {
    for (const step of steps) {
      const rows = await step(budget);
      if (rows) return rows;
    }
  }
}
