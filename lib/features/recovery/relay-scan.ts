import { WalletError } from '../../base/errors.ts';
import { backoffDelay, sleep } from '../../base/time.ts';
import type { Identities } from '../identities/identities.ts';
import { isStandIn } from '../identities/revisions.ts';

/** The scan ends after this many indexes in a row without a document. */
export const GAP = 8;
const TRIES = 2;

type Relays = Pick<Identities, 'lookUp'>;

async function isPublished(identities: Relays, index: number, tries = 1): Promise<boolean> {
  const result = await identities.lookUp(index);
  if (result.status === 'found') return !isStandIn(result.packet);
  if (result.status === 'notFound') return false;
  if (tries === TRIES)
    throw new WalletError('unavailable', `The relays could not be searched. ${result.problem}`);
  await sleep(backoffDelay(tries));
  return isPublished(identities, index, tries + 1);
}

/**
 * The indexes from `start` on whose did:dht is on the relays, as version 0.1.0 counted them up. A failed read
 * throws: it never counts as a gap.
 */
export async function scanRelays(identities: Relays, start = 0): Promise<number[]> {
  const found: number[] = [];
  const endAfter = (): number => (found.at(-1) ?? Math.max(0, start - 1)) + GAP + 1;
  for (let next = start, end = endAfter(); next < end; end = endAfter()) {
    const indexes = Array.from({ length: end - next }, (_, offset) => next + offset);
    const published = await Promise.all(indexes.map((index) => isPublished(identities, index)));
    found.push(...indexes.filter((_, position) => published[position]));
    next = end;
  }
  return found;
}
