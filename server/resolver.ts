import { isPublicHttps } from '../lib/base/addresses.ts';
import { SECOND } from '../lib/base/time.ts';
import {
  type CachedResolution,
  createResolver,
  type ResolutionCache,
} from '../lib/protocols/did/resolver.ts';
import type { DidResolver } from '../lib/protocols/did/types.ts';

const CACHED_DIDS = 10_000;
const REFRESH_AFTER = 30 * SECOND;

// Anyone can send a message that names any DID, so the cache needs a bound.
function boundedCache(): Pick<Map<string, CachedResolution>, 'get'> & Pick<ResolutionCache, 'set'> {
  const entries = new Map<string, CachedResolution>();
  return {
    get: (did) => entries.get(did),
    set(did, entry) {
      entries.delete(did);
      entries.set(did, entry);
      if (entries.size > CACHED_DIDS) entries.delete(entries.keys().next().value as string);
    },
  };
}

/** A stranger's did:web must not make the server fetch from its own network. */
function guard(url: URL): void {
  if (!isPublicHttps(url)) throw new Error(`${url.origin} is not a public https address.`);
}

export function createServerResolver(relays: string[]): DidResolver {
  const cache = boundedCache();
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
