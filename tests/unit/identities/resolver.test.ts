import { DidKey } from '@web5/dids';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { publicPart } from '../../../lib/base/crypto/jwk.ts';
import { generateKey, x25519Of } from '../../../lib/base/crypto/keys.ts';
import { WalletError } from '../../../lib/base/errors.ts';
import { createWalletResolver } from '../../../lib/features/identities/wallet-resolver.ts';
import { CHECK_CODES, DEFAULT_CHECKS } from '../../../lib/protocols/did/checks.ts';
import { suffixOf } from '../../../lib/protocols/did/dht/identifier.ts';
import { didKeyOf } from '../../../lib/protocols/did/methods/key.ts';
import { keyToMultibase } from '../../../lib/protocols/did/public-keys.ts';
import { CACHE_LIFETIME } from '../../../lib/protocols/did/resolver.ts';
import { baseServices } from '../../support/base-services.ts';
import { startDnsServer } from '../../support/dns-server.ts';
import { certificate } from '../../support/sd-jwt.ts';
import {
  lineTo,
  link,
  newDevice,
  newRelay,
  newWebsite,
  publishedIdentity,
  serve,
  serviceNames,
} from './support.ts';

afterEach(() => vi.useRealTimers());

const dns = await startDnsServer();
afterAll(dns.stop);
const authority = await certificate('Root', { ca: true });

const KEY = publicPart(generateKey('Ed25519'));
const errorOf = ({ didResolutionMetadata }) => didResolutionMetadata.error;
const method = (id, publicKeyJwk, more) => ({
  id,
  type: 'JsonWebKey',
  controller: 'did:example:owner',
  publicKeyJwk,
  ...more,
});

async function newResolver(relay) {
  const resolver = createWalletResolver(baseServices());
  await resolver.relays.set([(relay ?? (await newRelay())).url]);
  return resolver;
}

async function hosted(members) {
  const website = await newWebsite();
  website.host({ id: website.did, verificationMethod: [method('#key', KEY)], ...members });
  return { ...website, resolver: await newResolver() };
}

describe('checks', () => {
  const withMethods = (...verificationMethod) => ({ verificationMethod });
  const FAULTS = {
    invalidDidDocument: { members: { authentication: ['#missing'] } },
    notAllowedMethod: { settings: { methods: ['dht', 'key'] } },
    notAllowedKeyType: { members: withMethods(method('#rsa', { kty: 'RSA', n: 'AQAB', e: 'AQAB' })) },
    notAllowedVerificationMethodType: { members: withMethods(method('#key', KEY, { type: 'HomeMadeKey' })) },
    notAllowedLocalDerivedKey: {
      members: { keyAgreement: [method('#enc', { kty: 'OKP', crv: 'X25519', x: x25519Of(KEY) })] },
    },
    notAllowedLocalDuplicateKey: {
      members: withMethods(
        method('#jwk', KEY),
        method('#multikey', undefined, { type: 'Multikey', publicKeyMultibase: keyToMultibase(KEY) }),
      ),
    },
    notAllowedGlobalDuplicateKey: { seenBefore: didKeyOf(KEY) },
    notAllowedCertificate: { settings: { authorities: authority.pem }, isOffAtFirst: true },
    notAllowedDns: { settings: { dnsServer: dns.url }, isOffAtFirst: true },
  };

  it.each(CHECK_CODES)('%s can be ignored, warn or be an error', async (code) => {
    const { members, settings, seenBefore, isOffAtFirst } = FAULTS[code];
    const { resolver, did } = await hosted(members);
    if (seenBefore) await resolver.inspect(seenBefore);
    async function at(level) {
      await resolver.checks.set({ ...DEFAULT_CHECKS, ...settings, levels: level ? { [code]: level } : {} });
      return { ...(await resolver.resolve(did)), findings: (await resolver.inspect(did)).findings };
    }

    const ignored = await at(isOffAtFirst ? undefined : 'ignore');
    expect([ignored.didDocument.id, ignored.didResolutionMetadata, ignored.findings]).toEqual([did, {}, []]);
    const warned = await at(isOffAtFirst ? 'warn' : undefined);
    expect(warned).toMatchObject({ didDocument: { id: did }, findings: [{ code, level: 'warn' }] });
    // A site may read the metadata, and is not told which keys the wallet has seen.
    const warnings = warned.didResolutionMetadata.warnings?.map((warning) => warning.code);
    expect(warnings).toEqual(seenBefore ? undefined : [code]);
    const refused = await at('error');
    expect(refused).toMatchObject({ didDocument: null, findings: [{ code, level: 'error' }] });
    expect(errorOf(refused)).toBe(code);
    expect(refused.didResolutionMetadata.errorMessage).not.toContain('did:key');
  });

  it.each([
    [{ controller: 'ada' }, 'The controller is not a DID.'],
    [{ alsoKnownAs: ['ada'] }, 'no URI'],
    [withMethods(method('#a b', KEY)), 'not a DID URL'],
    [withMethods(method('#key', KEY, { controller: undefined })), 'as its controller'],
    [withMethods(method('#key', generateKey('P-256'))), 'gives away its private part'],
    [withMethods(method('#key', { ...KEY, kty: 'EC', crv: 'P-256', y: KEY.x })), 'not a point on its curve'],
    [{ service: [{ id: '#home', type: 'Home', serviceEndpoint: 'here' }] }, 'endpoint that is a URI'],
    [{ service: [{ id: '#key', type: 'Home', serviceEndpoint: 'https://a.example' }] }, 'used twice'],
  ])('fault %# of DID Core is named', async (members, message) => {
    const { resolver, did } = await hosted(members);
    expect((await resolver.inspect(did)).findings).toEqual([
      { code: 'invalidDidDocument', level: 'warn', message: expect.stringContaining(message) },
    ]);
  });

  it('finds the key that @web5/dids derives, and takes one that is not derived', async () => {
    const options = { enableEncryptionKeyDerivation: true };
    const [one, other] = [await DidKey.create({ options }), await DidKey.create({ options })];
    async function codesWith({ document }) {
      const { resolver, did } = await hosted(
        withMethods(one.document.verificationMethod[0], document.verificationMethod[1]),
      );
      return (await resolver.inspect(did)).findings.map(({ code }) => code);
    }
    expect([await codesWith(one), await codesWith(other)]).toEqual([['notAllowedLocalDerivedKey'], []]);
  });

  it("keep nobody from their own identity, and spare a refused method's request", async () => {
    const line = await lineTo(await newRelay());
    const device = await newDevice([line]);
    const did = await publishedIdentity(device);
    await device.resolver.checks.set({
      ...DEFAULT_CHECKS,
      methods: [],
      levels: { notAllowedMethod: 'error' },
    });
    expect((await device.resolver.resolve(did)).didDocument.id).toBe(did);
    line.requests.length = 0;
    expect(errorOf(await device.resolver.resolve(await device.identities.didAt(9)))).toBe('notAllowedMethod');
    expect(line.requests).toEqual([]);
  });
});

describe('dereferencing', () => {
  const service = [
    { id: '#files', type: 'Files', serviceEndpoint: 'https://a.example/ada' },
    { id: '#two', type: 'Mirrors', serviceEndpoint: ['https://a.example/?k=1', 'https://b.example'] },
  ];

  it.each([
    ['#key', method('#key', KEY)],
    ['#files', service[0]],
    ['?service=files', ['https://a.example/ada']],
    ['?service=files&relativeRef=%2Fcv%2Fa+b.pdf%3Fv%3D2#top', ['https://a.example/ada/cv/a+b.pdf?v=2#top']],
    ['?service=two&relativeRef=doc', ['https://a.example/doc?k=1', 'https://b.example/doc']],
  ])('%s, in full and as a relative DID URL', async (tail, content) => {
    const { resolver, did } = await hosted({ service });
    expect((await resolver.inspect(did + tail)).target.contentStream).toEqual(content);
    expect((await resolver.inspect(tail, { base: did })).target.contentStream).toEqual(content);
  });

  it.each([
    ['#nothing', 'notFound'],
    ['/path', 'notFound'],
    ['?service=nothing', 'notFound'],
    ['?versionId=1', 'notFound'],
    ['?versionTime=2020-01-01T00:00:00Z', 'notFound'],
    ['?service=files&relativeRef=..%2Fbob', 'invalidDidUrl'],
    ['?service=files&relativeRef=%2F%2Fb.example', 'invalidDidUrl'],
  ])('%s is %s', async (tail, error) => {
    const { resolver, did } = await hosted({ service });
    const { target } = await resolver.inspect(did + tail);
    expect(target).toMatchObject({ dereferencingMetadata: { error }, contentStream: null });
  });
});

describe('the cache', () => {
  it('answers until it expires, is bypassed or is cleared', async () => {
    const { resolver, did, host } = await hosted({ version: 1 });
    const version = async (options) => (await resolver.resolve(did, options)).didDocument.version;
    expect(await version()).toBe(1);
    host({ id: did, version: 2 });
    expect(await version()).toBe(1);
    vi.setSystemTime(Date.now() + CACHE_LIFETIME);
    expect(await version()).toBe(2);
    host({ id: did, version: 3 });
    expect(await version({ fresh: true })).toBe(3);
    host({ id: did, version: 4 });
    await resolver.forget();
    expect(await version()).toBe(4);
  });

  it('keeps no failure, and does not get round a guard', async () => {
    const { resolver, did, host } = await hosted();
    host(undefined);
    expect(errorOf(await resolver.resolve(did))).toBe('notFound');
    host({ id: did });
    expect((await resolver.resolve(did)).didDocument).toEqual({ id: did });
    const guard = () => {
      throw new WalletError('forbidden', 'Not there.');
    };
    expect(errorOf(await resolver.resolve(did, { guard }))).toBe('notAllowedAddress');
  });

  it('does not go back to an older did:dht document', async () => {
    const relay = await newRelay();
    const device = await newDevice([relay]);
    const did = await publishedIdentity(device);
    const old = Buffer.from(await (await fetch(`${relay.url}/${suffixOf(did)}`)).arrayBuffer());
    await device.identities.setService(did, link('newer'));
    await device.identities.publishNow(did);
    const resolver = await newResolver(relay);
    await resolver.resolve(did);
    await resolver.relays.set([(await serve((_request, response) => response.end(old))).url]);
    expect(serviceNames((await resolver.resolve(did, { fresh: true })).didDocument)).toEqual(['newer']);
  });
});

it.each([
  [{ id: 'did:web:other.example' }, 'invalidDidDocument'],
  [{ verificationMethod: 'none' }, 'invalidDidDocument'],
  [{ filler: 'x'.repeat(200_000) }, 'internalError'],
])('did:web file %# is refused', async (members, error) => {
  const { resolver, did } = await hosted(members);
  expect(errorOf(await resolver.resolve(did))).toBe(error);
});

describe('other methods', () => {
  const did = 'did:ion:EiAbc';

  async function withUniversalResolver(status, reply) {
    const resolver = await newResolver();
    const { url } = await serve((request, response) => {
      response.writeHead(request.url === `/1.0/identifiers/${did}` ? status : 500).end(JSON.stringify(reply));
    });
    await resolver.universalResolver.set(`${url}/1.0/identifiers/`);
    return resolver;
  }

  it('go to the Universal Resolver only while one is set', async () => {
    const reply = { didDocument: { id: did }, didDocumentMetadata: { canonicalId: did } };
    const resolver = await withUniversalResolver(200, reply);
    expect(await resolver.resolve(did)).toEqual({ ...reply, didResolutionMetadata: {} });
    await resolver.universalResolver.set(' ');
    expect(errorOf(await resolver.resolve(did))).toBe('methodNotSupported');
  });

  it.each([
    [200, { id: did }, { didDocument: { id: did } }],
    [410, {}, { didDocumentMetadata: { deactivated: true } }],
    [404, 'Not found', { didResolutionMetadata: { error: 'notFound' } }],
    [501, {}, { didResolutionMetadata: { error: 'methodNotSupported' } }],
    [
      500,
      { didResolutionMetadata: { error: 'invalidDid' } },
      { didResolutionMetadata: { error: 'invalidDid' } },
    ],
    [
      200,
      { didDocument: { id: 'did:ion:other' } },
      { didResolutionMetadata: { error: 'invalidDidDocument' } },
    ],
  ])('a reply of %i with %j', async (status, reply, result) => {
    expect(await (await withUniversalResolver(status, reply)).resolve(did)).toMatchObject(result);
  });
});
