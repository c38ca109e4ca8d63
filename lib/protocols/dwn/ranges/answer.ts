// The server's side of a comparison. It keeps nothing between two requests.
import * as v from 'valibot';
import {
  describe,
  isSame,
  isWorthListing,
  type Listed,
  MOST_RANGES,
  type Range,
  type RangeAnswer,
  RangeSchema,
  split,
} from './range.ts';

/** One answer lists no more than this, and a reply ends once its lists have this many. */
const MOST_LISTED = 20_000;

/** In order and apart, so that one request reads no CID twice. */
export const QuestionsSchema = v.pipe(
  v.array(RangeSchema),
  v.minLength(1),
  v.maxLength(MOST_RANGES),
  v.check((ranges) => ranges.every(([from, to], at) => from < to && from >= (ranges[at - 1]?.[1] ?? ''))),
);

/** A server's log as of one moment. */
export interface RangeSource {
  /** Sorted. */
  cids(from: string, to: string): Promise<string[]>;
  list(from: string, to: string): Promise<Listed[]>;
}

/** Answers the first of the ranges, and as many more as fit a reply. */
export async function answerRanges(
  source: RangeSource,
  ranges: Range[],
  mostListed = MOST_LISTED,
): Promise<RangeAnswer[]> {
  const answers: RangeAnswer[] = [];
  let listed = 0;
  for (const theirs of ranges) {
    if (listed >= mostListed) break;
    const [from, to, theirCount] = theirs;
    const cids = await source.cids(from, to);
    if (cids.length === theirCount && isSame(await describe(from, to, cids), theirs)) {
      answers.push('same');
    } else if (cids.length <= mostListed && isWorthListing(cids.length, theirCount)) {
      answers.push({ list: await source.list(from, to) });
      listed += cids.length;
    } else answers.push({ parts: await split(from, to, cids) });
  }
  return answers;
}
