// A stock server's query cannot leave out given records, and brings their data. It can leave out periods of
// time, so the wallet remembers when the records that it sent are dated, and asks for the time between.
import { SECOND } from '../../../../base/time.ts';
import type { SentPeriod } from '../../tables.ts';

/** Records that are dated closer together than this share a period. */
const LONGEST_PAUSE = 5 * SECOND;
/** Each period costs one more query. Those with the most bytes are kept. */
const MOST_PERIODS = 24;

export function mergePeriods(periods: SentPeriod[]): SentPeriod[] {
  const merged: SentPeriod[] = [];
  for (const period of [...periods].sort((a, b) => a.from - b.from)) {
    const last = merged.at(-1);
    if (last && period.from - last.to <= LONGEST_PAUSE) {
      last.to = Math.max(last.to, period.to);
      last.bytes += period.bytes;
    } else merged.push({ ...period });
  }
  const largest = new Set([...merged].sort((a, b) => b.bytes - a.bytes).slice(0, MOST_PERIODS));
  return merged.filter((period) => largest.has(period));
}

const timestamp = (time: number): string => new Date(time).toISOString().replace('Z', '000Z');

/** All time from `since` on, less the periods, as ranges for a query. */
export function rangesBetween(periods: SentPeriod[], since: number): { from: string; to?: string }[] {
  const ranges = [];
  let start = since;
  for (const { from, to } of periods) {
    if (from > start) ranges.push({ from: timestamp(start), to: timestamp(from) });
    start = Math.max(start, to);
  }
  return [...ranges, { from: timestamp(start) }];
}
