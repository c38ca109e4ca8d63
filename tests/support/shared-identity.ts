/** A did:jwk that every device with the same phrase has in common. `create` gives a new DID each time. */
export async function adoptSharedJwk({ identities }, name, servers = []) {
  const identity = await identities.adoptSingleKey({ index: 1, method: 'jwk', curve: 'Ed25519' }, name);
  await identities.setServers(identity.did, servers);
  return identity;
}
