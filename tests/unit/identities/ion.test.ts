import { createHash } from 'node:crypto';
import { DidIonUtils } from '@web5/dids';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { publicPart } from '../../../lib/base/crypto/jwk.ts';
import { generateKey } from '../../../lib/base/crypto/keys.ts';
import { didIonOf } from '../../../lib/protocols/did/methods/ion.ts';
import { createResolver } from '../../../lib/protocols/did/resolver.ts';
import { serveFiles } from '../../support/credentials.ts';

const [updateKey, recoveryKey, key] = ['secp256k1', 'secp256k1', 'Ed25519'].map((curve) =>
  publicPart(generateKey(curve)),
);
const purposes = ['authentication', 'assertionMethod'];
const verificationMethods = [{ id: 'sig', publicKeyJwk: key, purposes }];
const theirs = (services) =>
  DidIonUtils.computeLongFormDidUri({ updateKey, recoveryKey, verificationMethods, services });
const { resolve } = createResolver({ relays: [] });

it('makes the DID that @web5/dids makes of the same keys', async () => {
  expect(didIonOf([{ id: 'sig', key, purposes }], updateKey, recoveryKey)).toBe(await theirs([]));
});

it("reads the keys and services of @web5/dids' DID, and says that later changes are not seen", async () => {
  const service = { type: 'DecentralizedWebNode', serviceEndpoint: { nodes: ['https://dwn.example'] } };
  const did = await theirs([{ id: 'dwn', ...service }]);
  const { didDocument, didDocumentMetadata } = await resolve(did);
  expect(didDocument).toEqual({
    '@context': ['https://www.w3.org/ns/did/v1', { '@base': did }],
    id: did,
    verificationMethod: [{ id: '#sig', controller: did, type: 'JsonWebKey2020', publicKeyJwk: key }],
    authentication: ['#sig'],
    assertionMethod: ['#sig'],
    service: [{ id: '#dwn', ...service }],
  });
  expect(didDocumentMetadata).toEqual({
    equivalentId: [did.split(':', 3).join(':')],
    firstVersionOnly: true,
  });
});

it('reads a DID that was hashed with its members in another order than the canonical', async () => {
  const hashOf = (value) =>
    Buffer.concat([
      Buffer.of(0x12, 0x20),
      createHash('sha256').update(JSON.stringify(value)).digest(),
    ]).toString('base64url');
  const delta = {
    patches: [
      {
        action: 'replace',
        document: { publicKeys: [{ type: 'JsonWebKey2020', id: 'a', publicKeyJwk: key }] },
      },
    ],
  };
  const suffixData = { deltaHash: hashOf(delta) };
  const { didDocument } = await resolve(
    `did:ion:${hashOf(suffixData)}:${Buffer.from(JSON.stringify({ suffixData, delta })).toString('base64url')}`,
  );
  expect(didDocument.verificationMethod[0].publicKeyJwk).toEqual(key);
});

it('refuses the DID with any one character changed, or with another document', async () => {
  const did = await theirs([]);
  const errorOf = async (text) => (await resolve(text)).didResolutionMetadata.error;
  const change = fc.tuple(fc.integer({ min: 8, max: did.length - 1 }), fc.constantFrom(...'aZ0_-'));
  await fc.assert(
    fc.asyncProperty(change, async ([at, letter]) => {
      fc.pre(did[at] !== letter && did[at] !== ':');
      expect(await errorOf(did.slice(0, at) + letter + did.slice(at + 1))).toBe('invalidDid');
    }),
    { seed: 19, numRuns: 200 },
  );
  const other = await theirs([{ id: 'x', type: 'X', serviceEndpoint: 'https://other.example' }]);
  expect(await errorOf(`${did.split(':', 3).join(':')}:${other.split(':')[3]}`)).toBe('invalidDid');
});

it('asks a Universal Resolver where one is set, which knows of later changes', async () => {
  const [did, server] = [await theirs([]), await serveFiles()];
  server.files.set(`/1.0/identifiers/${did}`, {
    didDocument: { id: did },
    didDocumentMetadata: { deactivated: true },
  });
  const result = await createResolver({ relays: [], universalResolver: server.url })
    .resolve(did)
    .finally(server.stop);
  expect(result.didDocumentMetadata).toEqual({ deactivated: true });
});
