// Comparison by ranges finds how two sets of message CIDs differ, in traffic that grows with the difference
// and not with the sets. Each side sorts its CIDs. Where a range has the same fingerprint on both sides it is
// settled. Otherwise it is split, until listing it is cheaper. docs/sync-extensions.md specifies the exchange.
//
// The idea is Negentropy's. Its fingerprint is a sum of hashes, for which colliding sets can be computed, and
// others can write to a DWN. "Backed up" rests on these fingerprints, so they are a plain SHA-256.
import * as v from 'valibot';
import { sha256, toBase64Url, utf8Bytes } from '../../../base/bytes.ts';

export const RANGES = 'ranges';
export const COMPARE_METHOD = 'sync.compare';

/** Every CID sorts between these. */
export const LOWEST = '';
export const HIGHEST = '~';
export const MOST_RANGES = 1000;
export const MOST_PARTS = 16;
const FINGERPRINT_BYTES = 16;

const Bound = v.pipe(v.string(), v.regex(/^(~|[a-z2-7]{0,101})$/));
const Count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

/** The CIDs from the first bound up to, and without, the second: how many there are, and their fingerprint. */
export const RangeSchema = v.strictTuple([Bound, Bound, Count, v.pipe(v.string(), v.length(22))]);
export type Range = v.InferOutput<typeof RangeSchema>;

/** A CID, and its position in the server's log. */
export type Listed = [cid: string, position: number];
export const ListedSchema = v.tuple([v.pipe(v.string(), v.regex(/^b[a-z2-7]{20,100}$/)), Count]);

export type RangeAnswer = 'same' | { list: Listed[] } | { parts: Range[] };

export async function describe(from: string, to: string, sorted: string[]): Promise<Range> {
  const digest = await sha256(utf8Bytes(sorted.join(',')));
  return [from, to, sorted.length, toBase64Url(digest.subarray(0, FINGERPRINT_BYTES))];
}

export const isSame = (one: Range, other: Range): boolean => one[2] === other[2] && one[3] === other[3];

/** With so few CIDs, or so many that differ, another split would cost more than it saves. */
export const isWorthListing = (count: number, otherCount: number): boolean =>
  count <= Math.max(MOST_PARTS, Math.abs(count - otherCount) * MOST_PARTS);

/** The shortest text that sorts after `before`, and not after `after`. */
function boundBetween(before: string, after: string): string {
  let length = 0;
  while (length < before.length && before[length] === after[length]) length++;
  return after.slice(0, length + 1);
}

/** Parts of about equal size that cover the range. `sorted` has at least `parts` CIDs. */
export function split(from: string, to: string, sorted: string[], parts = MOST_PARTS): Promise<Range[]> {
  const startOf = (part: number): number => Math.floor((part * sorted.length) / parts);
  function boundBefore(part: number): string {
    if (part === 0) return from;
    if (part === parts) return to;
    return boundBetween(sorted[startOf(part) - 1] as string, sorted[startOf(part)] as string);
  }
  return Promise.all(
    Array.from({ length: parts }, (_, part) =>
      describe(boundBefore(part), boundBefore(part + 1), sorted.slice(startOf(part), startOf(part + 1))),
    ),
  );
}
