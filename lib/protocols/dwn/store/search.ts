import type { Scan } from './scans.ts';
import type { MessageRow, TermIndex } from './storage.ts';
import { sortKey } from './terms.ts';

export interface Page {
  property: string;
  descending: boolean;
  /** The sort key of the last row of the page before. */
  after?: string;
  limit: number;
}

type Accept = (row: MessageRow) => boolean;
/** Reads about `budget` more entries, and gives the rows once it has all that the page needs. */
type Step = (budget: number) => Promise<MessageRow[] | undefined>;

const FIRST_BUDGET = 256;

export const sortKeyOf = (row: MessageRow, property: string): string =>
  sortKey(row.indexes[property], row.cid);

/** Walks a range that is in the page's order, and so can stop when the page is full. */
function walk(index: TermIndex, scan: Scan, prefix: string, page: Page, accept: Accept): Step {
  const found: MessageRow[] = [];
  let { from, to } = scan;
  const passed = (key: string): void => {
    if (page.descending && prefix + key < to) to = prefix + key;
    if (!page.descending && prefix + key > from) from = prefix + key;
  };
  if (page.after !== undefined) passed(page.after);
  return async (budget) => {
    for (let left = budget; left > 0; left -= index.batchSize) {
      if (from >= to) return found;
      const count = Math.min(left, index.batchSize);
      const rows = await index.rows(
        { from, to, includesFrom: false },
        { descending: page.descending, limit: count },
      );
      found.push(...rows.filter(accept));
      if (rows.length < count || found.length >= page.limit) return found;
      passed(sortKeyOf(rows.at(-1) as MessageRow, page.property));
    }
    return undefined;
  };
}

/** Takes a range in another order, which helps only when all of it fits the budget. */
function takeWhole(index: TermIndex, { from, to, tag }: Scan, accept: Accept): Step {
  return async (budget) => {
    if (from >= to) return [];
    if (tag) return (await index.rowsByTag?.({ ...tag, from, to }, budget))?.filter(accept);
    const range = { from, to, includesFrom: true };
    if (budget !== Infinity && (await index.hasAtLeast(range, budget))) return undefined;
    return (await index.rows(range)).filter(accept);
  };
}

/**
 * Nothing says beforehand which scan is cheapest, so they take turns with a growing budget and the first
 * to finish wins. That costs a small multiple of the best one, and usually the first turn ends it.
 */
export async function search(
  index: TermIndex,
  scans: Scan[],
  page: Page,
  accept: Accept,
): Promise<MessageRow[]> {
  const isInOrder = (scan: Scan): boolean => scan.order?.property === page.property;
  const inOrder = scans.filter(isInOrder);
  // Order helps only a page that can fill. Otherwise the narrowest scans, which are listed first, go first.
  const turns = page.limit === Infinity ? scans : [...inOrder, ...scans.filter((scan) => !isInOrder(scan))];
  const steps = turns.map((scan) =>
    isInOrder(scan)
      ? walk(index, scan, scan.order?.prefix ?? '', page, accept)
      : takeWhole(index, scan, accept),
  );
  const hasChoice = steps.length > 1 || inOrder.length > 0;
  for (let budget = hasChoice ? Math.min(page.limit, FIRST_BUDGET) : Infinity; ; budget *= 4) {
    for (const step of steps) {
      const rows = await step(budget);
      if (rows) return rows;
    }
  }
}
