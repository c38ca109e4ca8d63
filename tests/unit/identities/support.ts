import { onTestFinished } from 'vitest';
import { createIdentities } from '../../../lib/features/identities/identities.ts';
import { createWalletResolver } from '../../../lib/features/identities/wallet-resolver.ts';
import { createResolver } from '../../../lib/protocols/did/resolver.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { unlockedVault } from '../vault/support.ts';

/** A server that lasts for one test. */
export async function serve(handler) {
  const server = await listenOnLoopback(handler);
  onTestFinished(server.stop);
  return server;
}

export async function newRelay() {
  const relay = await startDidRelay();
  onTestFinished(relay.stop);
  return relay;
}

/** One device's way to a relay. `state` is up, down (503) or stalled (no answer). */
export async function lineTo(relay) {
  const line = { state: 'up', requests: [] };
  const { url } = await serve((request, response) => {
    line.requests.push(request.method);
    if (line.state === 'up') relay.server.emit('request', request, response);
    if (line.state === 'down') response.writeHead(503).end();
  });
  return Object.assign(line, { url });
}

/** A website, whose `files` can be changed, and its did:web. */
export async function newWebsite() {
  const files = {};
  const { url, port } = await serve(({ url: path }, response) => {
    const file = files[path];
    const body = typeof file === 'string' || Buffer.isBuffer(file) ? file : JSON.stringify(file);
    response.writeHead(file ? 200 : 404).end(body);
  });
  const host = (document) => Object.assign(files, { '/.well-known/did.json': document });
  return { url, files, host, did: `did:web:127.0.0.1%3A${port}` };
}

/** An unlocked wallet that knows these relays and no others. */
export async function newDevice(relays, { phrase } = {}) {
  const services = await unlockedVault({ phrase });
  const resolver = createWalletResolver(services);
  await resolver.relays.set(relays.map(({ url }) => url));
  // With no identities left, its retries stop.
  onTestFinished(() => services.db.identities.clear());
  return { ...services, resolver, identities: createIdentities({ ...services, resolver }) };
}

export async function publishedIdentity({ identities }, options) {
  const { did } = await identities.create({ name: 'Personal', ...options });
  await identities.publishNow(did);
  return did;
}

/** What a stranger gets. */
export const lookUp = (relay, did) => createResolver({ relays: [relay.url] }).resolve(did);

export const link = (name, address = `https://${name}.example`) => ({
  name,
  type: 'LinkedDomains',
  endpoints: [address],
});

export const serviceNames = (document) => (document.service ?? []).map(({ id }) => id.split('#')[1]).sort();
