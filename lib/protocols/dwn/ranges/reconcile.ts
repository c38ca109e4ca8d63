// The wallet's side of a comparison.
import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';
import {
  describe,
  HIGHEST,
  isSame,
  isWorthListing,
  type Listed,
  ListedSchema,
  LOWEST,
  MOST_PARTS,
  MOST_RANGES,
  type Range,
  type RangeAnswer,
  RangeSchema,
  split,
} from './range.ts';

/** Enough for millions of messages that all differ. It ends a comparison with a server that never settles. */
const MOST_REQUESTS = 500;
const MOST_WAITING = 500_000;
/** A part with fewer CIDs than this costs more to describe than to list. */
const SMALLEST_PART = 4;

const Answers = v.pipe(
  v.array(
    v.union([
      v.literal('same'),
      v.object({ list: v.array(ListedSchema) }),
      v.object({ parts: v.pipe(v.array(RangeSchema), v.minLength(2), v.maxLength(MOST_PARTS)) }),
    ]),
  ),
  v.minLength(1),
);

/** Nothing of a range may go unanswered, since what is not reported as different counts as held. */
function covers([from, to]: Range, answer: RangeAnswer): boolean {
  if (answer === 'same') return true;
  if ('list' in answer) return answer.list.every(([cid]) => from <= cid && cid < to);
  const { parts } = answer;
  const isGapless = parts.every(([start, end], at) => start < end && start === (parts[at - 1]?.[1] ?? from));
  return isGapless && parts.at(-1)?.[1] === to;
}

function firstFrom(sorted: string[], bound: string): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as string) < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

export interface Difference {
  onlyOurs: string[];
  /** In the order of the server's log. */
  onlyTheirs: string[];
}

/** `ask` sends one request, and gives its answers as they came. `host` names the server in errors. */
export async function reconcile(
  ours: Iterable<string>,
  ask: (ranges: Range[]) => Promise<unknown>,
  host: string,
): Promise<Difference> {
  const sorted = [...new Set(ours)].sort();
  const within = ([from, to]: Range): string[] =>
    sorted.slice(firstFrom(sorted, from), firstFrom(sorted, to));
  const onlyOurs: string[] = [];
  const onlyTheirs = new Map<string, number>();

  function takeList(range: Range, list: Listed[]): void {
    const theirs = new Map(list);
    for (const cid of within(range)) if (!theirs.delete(cid)) onlyOurs.push(cid);
    for (const [cid, position] of theirs) onlyTheirs.set(cid, position);
  }

  async function questionsAbout(theirs: Range): Promise<Range[]> {
    const [from, to, theirCount] = theirs;
    const cids = within(theirs);
    const whole = await describe(from, to, cids);
    if (isSame(whole, theirs)) return [];
    const parts = Math.min(MOST_PARTS, Math.floor(cids.length / SMALLEST_PART));
    return parts < 2 || isWorthListing(theirCount, cids.length) ? [whole] : split(from, to, cids, parts);
  }

  let waiting = [await describe(LOWEST, HIGHEST, sorted)];
  for (let requests = 0; waiting.length > 0; requests++) {
    if (requests >= MOST_REQUESTS || waiting.length > MOST_WAITING)
      throw new WalletError('unavailable', `The comparison with ${host} did not come to an end.`);
    const asked = waiting.slice(0, MOST_RANGES);
    const { success, output } = v.safeParse(Answers, await ask(asked), { abortEarly: true });
    if (!success || !output.every((answer, at) => asked[at] && covers(asked[at], answer)))
      throw new WalletError('unavailable', `${host} answered a comparison with something else.`);
    const parts: Range[] = [];
    for (const [at, answer] of output.entries()) {
      if (answer === 'same') continue;
      if ('list' in answer) takeList(asked[at] as Range, answer.list);
      else parts.push(...answer.parts);
    }
    waiting = [...(await Promise.all(parts.map(questionsAbout))).flat(), ...waiting.slice(output.length)];
  }
  return { onlyOurs, onlyTheirs: [...onlyTheirs].sort((a, b) => a[1] - b[1]).map(([cid]) => cid) };
}
