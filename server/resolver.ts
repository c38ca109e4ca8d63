import { isPublicHttps } from '../lib/base/addresses.ts';
import { BoundedMap } from '../lib/base/bounded-map.ts';
import { SECOND } from '../lib/base/time.ts';
import { type CachedResolution, createResolver } from '../lib/protocols/did/resolver.ts';
import type { DidResolver } from '../lib/protocols/did/types.ts';

const CACHED_DIDS = 10_000;
const REFRESH_AFTER = 30 * SECOND;

/** A stranger's did:web must not make the server fetch from its own network. */
function guard(url: URL): void {
  if (!isPublicHttps(url)) throw new Error(`${url.origin} is not a public https address.`);
}

export function createServerResolver(relays: string[]): DidResolver {
  // Anyone can send a message that names any DID, so the cache needs a bound.
  const cache = new BoundedMap<string, CachedResolution>(CACHED_DIDS);
  const resolver = createResolver({ relays, cache });
  const refreshing = new Set<string>();
  return {
    resolve(did) {
      // A changed key takes effect soon, and no message waits for a relay because of it.
      const known = cache.get(did);
      if (known && Date.now() - known.fetchedAt > REFRESH_AFTER && !refreshing.has(did)) {
        refreshing.add(did);
        void resolver.resolve(did, { guard, fresh: true });
        setTimeout(() => refreshing.delete(did), REFRESH_AFTER).unref();
      }
      return resolver.resolve(did, { guard });
    },
  };
}
