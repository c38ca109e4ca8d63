// The tbDEX packages each bring their own @web5/dids, with a dead gateway and no setting for it.
import { DidResolver as legacyResolver } from '@tbdex/protocol';
import type { DidResolver } from '@web5/dids';
import { DidResolver as finalResolver } from 'tbdex-protocol-final';
// @ts-expect-error: the copy that checks bearer tokens is exported by no package, and this path has no types
import { UniversalResolver as TokenResolver } from '../../node_modules/@tbdex/http-client/node_modules/@web5/dids/dist/esm/index.js';
import { createPeerResolver } from '../peer-resolver.ts';

// One process may hold several sandboxes, and they all share these copies.
const resolvers = new Set<DidResolver>();

const resolve: DidResolver['resolve'] = async (did) => {
  for (const resolver of resolvers) {
    const result = await resolver.resolve(did);
    if (result.didDocument) return result;
  }
  return { didDocument: null, didDocumentMetadata: {}, didResolutionMetadata: { error: 'notFound' } };
};

/** Makes every copy resolve through this relay, until the returned function is called. */
export function aimPeersAt(relayUrl: string): () => void {
  const prototypes = [legacyResolver, finalResolver].map((resolver) => Object.getPrototypeOf(resolver));
  for (const prototype of [...prototypes, TokenResolver.prototype]) prototype.resolve = resolve;
  const resolver = createPeerResolver(relayUrl);
  resolvers.add(resolver);
  return () => resolvers.delete(resolver);
}
