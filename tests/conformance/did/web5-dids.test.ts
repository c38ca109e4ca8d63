import { BearerDid, DidDht, DidJwk, DidKey } from '@web5/dids';
import { describe, expect, it } from 'vitest';
import { utf8Bytes } from '../../../lib/base/bytes.ts';
import { verifySignature } from '../../../lib/base/crypto/signatures.ts';
import { compareDocuments } from '../../../lib/protocols/did/compare.ts';
import { createPeerResolver } from '../../../sandbox/peer-resolver.ts';
import {
  link,
  lookUp,
  newDevice,
  newRelay,
  newWebsite,
  publishedIdentity,
} from '../../unit/identities/support.ts';

const data = utf8Bytes('Signed by one, checked by the other');
const IMPORTERS = { dht: DidDht, jwk: DidJwk, key: DidKey, web: BearerDid };
const CURVES = ['Ed25519', 'secp256k1', 'P-256'];

describe('@web5/dids takes what we make', () => {
  const kinds = Object.keys(IMPORTERS).flatMap((method) => CURVES.map((curve) => [method, curve]));
  it.each(kinds)('did:%s with %s', async (method, curve) => {
    const [relay, website] = [await newRelay(), await newWebsite()];
    const { identities } = await newDevice([relay]);
    const servers = ['https://dwn.example'];
    const options = { name: 'Ours', method, curve, servers, webAddress: website.url };
    const { did, document } = await identities.create(options);
    website.host(document);
    await identities.publishNow(did);

    // The wallet warns of exactly those that the peer cannot resolve.
    const { didDocument } = await createPeerResolver(relay.url).resolve(did);
    const isReadable = curve !== 'P-256' || method === 'jwk' || method === 'web';
    expect(didDocument && compareDocuments(document, didDocument)).toEqual(isReadable ? [] : null);
    expect((await identities.details(did)).isReadableByServers).toBe(isReadable);

    const portableDid = JSON.parse(JSON.stringify(await identities.export(did)));
    const theirs = await IMPORTERS[method].import({ portableDid });
    for (const { id, publicKeyJwk } of document.verificationMethod) {
      const signer = await theirs.getSigner({ methodId: id });
      expect(await verifySignature(publicKeyJwk, await signer.sign({ data }), data)).toBe(true);
    }
    const ours = await identities.signer(did);
    const checker = await theirs.getSigner({ methodId: ours.keyId });
    expect(await checker.verify({ data, signature: await ours.sign(data) })).toBe(true);
  });

  it('a did:dht with an added key, and a service that spans several TXT strings', async () => {
    const relay = await newRelay();
    const device = await newDevice([relay]);
    const did = await publishedIdentity(device);
    await device.identities.addKey(did, 'secp256k1', ['capabilityInvocation']);
    await device.identities.setService(did, link('long', `https://example.org/${'é'.repeat(140)}`));
    await device.identities.publishNow(did);
    const { didDocument } = await DidDht.resolve(did, { gatewayUri: relay.url });
    expect(didDocument.verificationMethod).toHaveLength(4);
    expect(compareDocuments((await device.identities.get(did)).document, didDocument)).toEqual([]);
  });
});

describe('we take what @web5/dids makes', () => {
  const createDht = (algorithm, relay, more) =>
    DidDht.create({
      options: {
        gatewayUri: relay.url,
        verificationMethods: [{ algorithm, id: 'sig', purposes: ['assertionMethod'] }],
        services: [{ id: 'dwn', type: 'DecentralizedWebNode', serviceEndpoint: ['https://dwn.example'] }],
        alsoKnownAs: ['did:example:other'],
        types: [1, 7],
        ...more,
      },
    });
  const CREATORS = {
    dht: createDht,
    jwk: (algorithm) => DidJwk.create({ options: { algorithm } }),
    key: (algorithm) => DidKey.create({ options: { algorithm } }),
  };

  async function importAndSign(theirs, relay) {
    const { identities } = await newDevice([relay]);
    const text = JSON.stringify(await theirs.export());
    const preview = await identities.previewImport(text);
    await identities.import({ text, name: 'Theirs' });
    await identities.publishNow(theirs.uri);
    const ours = await identities.signer(theirs.uri, 'assertionMethod');
    const checker = await theirs.getSigner({ methodId: ours.keyId });
    expect(await checker.verify({ data, signature: await ours.sign(data) })).toBe(true);
    return { identities, preview };
  }

  // It makes no did:web, and no did:key on P-256.
  it.each([
    ['dht', 'Ed25519'],
    ['dht', 'secp256k1'],
    ['jwk', 'Ed25519'],
    ['jwk', 'secp256k1'],
    ['jwk', 'secp256r1'],
    ['key', 'Ed25519'],
    ['key', 'secp256k1'],
  ])('did:%s with %s', async (method, algorithm) => {
    const relay = await newRelay();
    const theirs = await CREATORS[method](algorithm, relay);
    expect(compareDocuments((await lookUp(relay, theirs.uri)).didDocument, theirs.document)).toEqual([]);
    const { preview } = await importAndSign(theirs, relay);
    expect(preview).toMatchObject({ isPublished: true, differences: [], missingKeys: 0 });
  });

  it('a did:dht with P-256, which it publishes unreadably, is mended by importing it', async () => {
    const relay = await newRelay();
    const theirs = await createDht('secp256r1', relay);
    expect((await lookUp(relay, theirs.uri)).didResolutionMetadata.error).toBe('invalidDidDocument');
    const { preview } = await importAndSign(theirs, relay);
    expect(preview.problem).toMatch(/key of an unknown type/);
    expect(compareDocuments((await lookUp(relay, theirs.uri)).didDocument, theirs.document)).toEqual([]);
  });

  it('an unpublished did:dht is published', async () => {
    const relay = await newRelay();
    const theirs = await createDht('Ed25519', relay, { publish: false });
    await importAndSign(theirs, relay);
    const { didDocument, didDocumentMetadata } = await DidDht.resolve(theirs.uri, { gatewayUri: relay.url });
    expect(compareDocuments(didDocument, theirs.document)).toEqual([]);
    expect(didDocumentMetadata.types).toEqual([1, 7]);
  });

  it('an edit keeps the types, gateways and names that the wallet has no screen for', async () => {
    const relay = await newRelay();
    const theirs = await createDht('Ed25519', relay);
    const { identities } = await importAndSign(theirs, relay);
    await identities.setService(theirs.uri, link('home'));
    await identities.publishNow(theirs.uri);
    expect(await lookUp(relay, theirs.uri)).toMatchObject({
      didDocument: { alsoKnownAs: ['did:example:other'], service: [{}, { type: 'LinkedDomains' }] },
      didDocumentMetadata: { types: [1, 7], gateways: [relay.url] },
    });
  });
});
