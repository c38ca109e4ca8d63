import { BoundedMap } from '../../lib/base/bounded-map.ts';
import { SECOND } from '../../lib/base/time.ts';
import { identityKeyOf, isDidDht } from '../../lib/protocols/did/dht/identifier.ts';
import { resolvePacket } from '../../lib/protocols/did/dht/signed-packet.ts';
import { DidError, unresolved } from '../../lib/protocols/did/resolution.ts';
import type { DidResolver, ResolutionResult } from '../../lib/protocols/did/types.ts';
import type { Directory } from './directory.ts';

/** Spares a burst of messages the database. A packet that another process took counts after this long. */
const CACHED_FOR = 2 * SECOND;
const CACHED_DIDS = 10_000;

/** Resolves did:dht from the directory, and leaves other methods to `others`. */
export function createDhtResolver(
  directory: Directory,
  others: DidResolver,
): DidResolver & { forget(did: string): void } {
  const cache = new BoundedMap<string, { result: Promise<ResolutionResult>; until: number }>(CACHED_DIDS);

  async function resolveDht(did: string): Promise<ResolutionResult> {
    identityKeyOf(did);
    const { packet, isConclusive, problems } = await directory.find(did);
    if (packet) return resolvePacket(did, packet);
    if (!isConclusive) throw new DidError('internalError', problems.join(' '));
    throw new DidError('notFound', 'No relay has a document for this DID.');
  }

  return {
    forget: (did) => void cache.delete(did),
    resolve(did, options) {
      if (!isDidDht(did)) return others.resolve(did, options);
      const cached = cache.get(did);
      if (cached && performance.now() < cached.until) return cached.result;
      const result = resolveDht(did).catch((error) => {
        cache.delete(did);
        return unresolved(error);
      });
      cache.set(did, { result, until: performance.now() + CACHED_FOR });
      return result;
    },
  };
}
