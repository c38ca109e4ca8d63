import { DidDht, DidJwk, DidKey, type DidResolutionResult, type DidResolver } from '@web5/dids';
import { isLoopbackHost } from '../lib/base/addresses.ts';

function failure(error: string, errorMessage: string): DidResolutionResult {
  return { didDocument: null, didDocumentMetadata: {}, didResolutionMetadata: { error, errorMessage } };
}

// The stock did:web resolver would ask any host, and over https only.
async function resolveLoopbackWeb(did: string): Promise<DidResolutionResult> {
  const [host, ...path] = did.split(':').slice(2).map(decodeURIComponent);
  const url = new URL(`http://${host}/${path.join('/') || '.well-known'}/did.json`);
  if (!isLoopbackHost(url.hostname)) return failure('notFound', 'The sandbox stays on loopback.');
  const response = await fetch(url, { redirect: 'error' });
  if (!response.ok) return failure('notFound', `${url} answered ${response.status}.`);
  return { didDocument: await response.json(), didDocumentMetadata: {}, didResolutionMetadata: {} };
}

/** `@web5/dids`, aimed at a relay of ours in place of its dead default gateway. */
export function createPeerResolver(relayUrl: string): DidResolver {
  const decoded = new Map<string, { packet: string; result: DidResolutionResult }>();

  // The relay is asked every time, so no test waits for a cache. Only the slow decoding is kept.
  async function resolveDht(did: string): Promise<DidResolutionResult> {
    const response = await fetch(`${relayUrl}/${encodeURIComponent(did.slice('did:dht:'.length))}`);
    const packet = Buffer.from(await response.arrayBuffer()).toString('base64');
    const known = decoded.get(did);
    if (known?.packet === packet) return known.result;
    const result = await DidDht.resolve(did, { gatewayUri: relayUrl });
    if (result.didDocument) decoded.set(did, { packet, result });
    return result;
  }

  const methods = new Map<string, (did: string) => Promise<DidResolutionResult>>([
    ['dht', resolveDht],
    ['jwk', (did) => DidJwk.resolve(did)],
    ['key', (did) => DidKey.resolve(did)],
    ['web', resolveLoopbackWeb],
  ]);

  return {
    async resolve(didUrl) {
      const did = didUrl.replace(/[#?].*/, '');
      const resolve = methods.get(did.split(':')[1] ?? '');
      if (!resolve) return failure('methodNotSupported', `The sandbox cannot resolve ${did}.`);
      return resolve(did).catch((error: Error) => failure('internalError', error.message));
    },
  };
}
