import { isDidDht } from '../../../protocols/did/dht/identifier.ts';
import type { SyncContext } from '../context.ts';
import type { Link } from '../link.ts';

/**
 * A dead server cannot pass on that another device has moved away from it. The identity's document on the
 * relays can, so it is read again for each identity that has a failing link.
 */
export function createMoveLookup({ identities, tasks, timings }: SyncContext) {
  const askedAt = new Map<string, number>();

  return async function lookForMoves(links: Link[], { atOnce = false } = {}): Promise<void> {
    const failing = new Set(links.filter((link) => link.error()).map(({ context }) => context.did));
    for (const did of failing) {
      const isDue = atOnce || Math.abs(Date.now() - (askedAt.get(did) ?? 0)) >= timings.moveLookup;
      if (!isDidDht(did) || !isDue) continue;
      askedAt.set(did, Date.now());
      await tasks.run('look for a move to another server', () => identities.publishNow(did));
    }
  };
}
