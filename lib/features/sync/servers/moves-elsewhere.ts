import { isDidDht } from '../../../protocols/did/dht/identifier.ts';
import type { SyncContext } from '../context.ts';
import type { Link } from '../link.ts';

/**
 * A dead server cannot pass on that another device has moved away from it, and knows nothing of that when it
 * is back. The identity's document on the relays does, so it is read again after any failure of a link.
 */
export function createMoveLookup({ identities, tasks, timings }: SyncContext) {
  const askedAt = new Map<string, number>();
  /** Each link's count of failures at the last look that found it working again. */
  const pastFailures = new WeakMap<Link, number>();

  return async function lookForMoves(links: Link[], { atOnce = false } = {}): Promise<void> {
    const failed = links.filter((link) => link.failureCount() > (pastFailures.get(link) ?? 0));
    for (const did of new Set(failed.map(({ context }) => context.did))) {
      const isDue = atOnce || Math.abs(Date.now() - (askedAt.get(did) ?? 0)) >= timings.moveLookup;
      if (!isDidDht(did) || !isDue) continue;
      askedAt.set(did, Date.now());
      for (const link of failed)
        if (link.context.did === did && !link.error()) pastFailures.set(link, link.failureCount());
      await tasks.run('look for a move to another server', () => identities.publishNow(did));
    }
  };
}
