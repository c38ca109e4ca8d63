import { BoundedMap } from '../../base/bounded-map.ts';
import { MINUTE } from '../../base/time.ts';
import { resolveDidDht } from './dht/relays.ts';
import { isLongFormIon, resolveDidIon } from './methods/ion.ts';
import { didJwkDocument } from './methods/jwk.ts';
import { didKeyDocument } from './methods/key.ts';
import { askUniversalResolver } from './methods/universal.ts';
import { fetchDidWebDocument, guardDidWeb } from './methods/web.ts';
import { DidError, resolved, unresolved } from './resolution.ts';
import { type DidUrl, parseDid } from './syntax.ts';
import type { DidResolver, ResolutionResult, ResolveOptions } from './types.ts';

export interface CachedResolution {
  result: ResolutionResult;
  fetchedAt: number;
}

export interface ResolutionCache {
  get(did: string): CachedResolution | undefined | Promise<CachedResolution | undefined>;
  set(did: string, entry: CachedResolution): unknown;
}

/** A value, or a way to read its current one. */
type Current<Value> = Value | (() => Promise<Value>);

export interface ResolverOptions {
  relays: Current<readonly string[]>;
  /** Where methods other than dht, jwk, key and web go. Without one, a long-form did:ion gives its first document. */
  universalResolver?: Current<string | undefined>;
  cache?: ResolutionCache;
  /** Hears each error that becomes a failed resolution. */
  onError?(error: unknown): void;
}

export const CACHE_LIFETIME = 15 * MINUTE;
const REMEMBERED_KEYS = 1000;

/** Its document follows from the DID itself. */
export const isSelfDescribing = (did: string): boolean => /^did:(jwk|key):/.test(did) || isLongFormIon(did);

const read = <Value>(source: Current<Value>): Value | Promise<Value> =>
  source instanceof Function ? source() : source;

function isRollback(fetched: ResolutionResult, known: ResolutionResult): boolean {
  return Number(fetched.didDocumentMetadata.versionId) < Number(known.didDocumentMetadata.versionId);
}

export function createResolver({
  relays,
  universalResolver,
  onError,
  cache = new Map(),
}: ResolverOptions): DidResolver {
  const underWay = new Map<string, Promise<ResolutionResult>>();
  /** Unpacking a did:key's point on its curve costs as much as checking a signature. */
  const keyDocuments = new BoundedMap<string, ResolutionResult>(REMEMBERED_KEYS);

  async function fetchResult({ did, method }: DidUrl, fresh?: boolean): Promise<ResolutionResult> {
    if (method === 'dht') return resolveDidDht(await read(relays), did, { fresh });
    if (method === 'web') return resolved(await fetchDidWebDocument(did));
    const address = await read(universalResolver);
    if (address) return askUniversalResolver(address, did);
    throw new DidError('methodNotSupported', `did:${method} needs a Universal Resolver, and none is set.`);
  }

  async function refresh(url: DidUrl, fresh?: boolean): Promise<ResolutionResult> {
    const fetched = await fetchResult(url, fresh);
    const known = (await cache.get(url.did))?.result;
    // An old did:dht packet stays validly signed, so a relay could bring back a removed key with it.
    const result = url.method === 'dht' && known && isRollback(fetched, known) ? known : fetched;
    await cache.set(url.did, { result, fetchedAt: Date.now() });
    return result;
  }

  async function resolve(did: string, { guard, fresh }: ResolveOptions = {}): Promise<ResolutionResult> {
    const url = parseDid(did);
    if (!url) throw new DidError('invalidDid', 'This is not a DID. A DID looks like did:dht:… or did:web:….');
    if (url.method === 'jwk') return resolved(didJwkDocument(did));
    if (url.method === 'key') return keyDocuments.remember(did, () => resolved(didKeyDocument(did)));
    if (isLongFormIon(did) && !(await read(universalResolver))) return resolveDidIon(did);
    if (url.method === 'web' && guard) guardDidWeb(did, guard);
    if (fresh) return refresh(url, fresh);

    const cached = await cache.get(did);
    if (cached && Math.abs(Date.now() - cached.fetchedAt) < CACHE_LIFETIME) return cached.result;
    const result = underWay.get(did) ?? refresh(url).finally(() => underWay.delete(did));
    underWay.set(did, result);
    return result;
  }

  return {
    resolve: (did, options) =>
      resolve(did, options).catch((error: unknown) => {
        onError?.(error);
        return unresolved(error);
      }),
  };
}
