import { hex } from '@scure/base';
import { afterAll, afterEach, beforeAll, expect, it, vi } from 'vitest';
import { thumbprint } from '../../../lib/base/crypto/jwk.ts';
import { createSign, verifySignature } from '../../../lib/base/crypto/signatures.ts';
import { decodeDns, encodeDns } from '../../../lib/protocols/did/dht/dns.ts';
import { fromRecords } from '../../../lib/protocols/did/dht/from-records.ts';
import { didDhtDocument } from '../../../lib/protocols/did/dht/identifier.ts';
import { toRecords } from '../../../lib/protocols/did/dht/to-records.ts';
import { withKey, withService } from '../../../lib/protocols/did/edit.ts';
import { parsePortableDid } from '../../../lib/protocols/did/portable-did.ts';
import { createResolver } from '../../../lib/protocols/did/resolver.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { describeVectors, readVector } from '../../support/vectors.ts';

function eachVector(path, test, leftOut = []) {
  for (const vector of readVector(`web5/${path}.json`).vectors) {
    if (!leftOut.includes(vector.description)) it(`${path}: ${vector.description}`, () => test(vector));
  }
}

describeVectors('signature vectors', () => {
  for (const suite of ['crypto_ed25519', 'crypto_es256k']) {
    eachVector(`${suite}/sign`, async ({ input: { key, data }, output, errors }) => {
      const signing = createSign(key).then((sign) => sign(hex.decode(data)));
      if (errors) return expect(signing).rejects.toThrow();
      expect(hex.encode(await signing)).toBe(output);
    });

    // Where a vector expects an error, we answer that the signature is not valid.
    eachVector(`${suite}/verify`, async ({ input: { key, data, signature }, output = false }) => {
      expect(await verifySignature(key, hex.decode(signature), hex.decode(data))).toBe(output);
      expect(await thumbprint(key)).toBe(key.kid);
    });
  }
});

describeVectors('DID vectors', () => {
  let relay;
  beforeAll(async () => {
    relay = await startDidRelay();
  });
  afterAll(() => relay.stop());
  afterEach(() => vi.unstubAllGlobals());

  async function resolve(did) {
    const result = await createResolver({ relays: [relay.url] }).resolve(did);
    const { errorMessage: _ours, ...didResolutionMetadata } = result.didResolutionMetadata;
    return { ...result, didResolutionMetadata };
  }

  eachVector('did_jwk/resolve', async ({ input, output: { '@context': _envelope, ...output } }) => {
    expect(await resolve(input)).toEqual(output);
  });

  eachVector(
    'did_web/resolve',
    async ({ input: { didUri, mockServer = {} }, output }) => {
      // The vectors name public hosts, and bring their answers with them.
      vi.stubGlobal('fetch', async ({ href }) => {
        if (!mockServer[href]) throw new TypeError('No such host');
        return Response.json(mockServer[href]);
      });
      expect(await resolve(didUri)).toEqual(output);
    },
    // It is for a resolver of one method. Ours has did:dht too.
    ['methodNotSupported error returned when did method is not web'],
  );

  eachVector(
    'did_dht/resolve',
    async ({ input, output }) => {
      expect((await resolve(input.didUri)).didResolutionMetadata).toEqual(output.didResolutionMetadata);
    },
    // As above: ours has did:web too.
    ['methodNotSupported error returned when did method is not dht'],
  );

  eachVector('did_dht/create', async ({ input, output }) => {
    const { identityPublicJwk, additionalVerificationMethods = [], services = [], ...names } = input;
    let document = { ...didDhtDocument(identityPublicJwk), ...names };
    for (const { jwk, purposes } of additionalVerificationMethods) {
      document = withKey(document, { name: await thumbprint(jwk), key: jwk, purposes });
    }
    document = services.reduce(withService, document);
    // These vectors predate the rule that a key's `kid` is its fragment, which those below have.
    for (const { id, publicKeyJwk } of output.verificationMethod) publicKeyJwk.kid = id.split('#')[1];
    expect(document).toEqual(output);
  });

  eachVector('portable_did/parse', ({ input, errors }) => {
    if (errors) return expect(() => parsePortableDid(input)).toThrow(/is missing/);
    const [{ kty, crv, x, d }] = input.privateKeys;
    expect(parsePortableDid(input)).toEqual({ ...input, privateKeys: [{ kty, crv, x, d }] });
  });

  const gateways = ['gateway1', 'gateway2'].map((name) => `${name}.example-did-dht-gateway.com`);
  it.each([
    [1, {}],
    [2, { types: [1, 2, 3], gateways }],
  ])('did:dht vector %i maps to its DNS records and back', async (number, metadata) => {
    const document = readVector(`did-dht/vector-${number}-did-document.json`);
    const records = readVector(`did-dht/vector-${number}-dns-records.json`).map(({ name, type, rdata }) => ({
      name: name.slice(0, -1),
      type,
      data: rdata.join('').replace(/\.$/, ''),
    }));
    const written = decodeDns(encodeDns(await toRecords({ document, ...metadata })));
    // We write the identity key's optional id, which the vectors leave out.
    const withId = (record) =>
      record.name === '_k0._did' ? { ...record, data: `id=0;${record.data}` } : record;
    expect(new Set(written)).toEqual(new Set(records.map(withId)));
    expect(await fromRecords(document.id, records)).toEqual({ document, ...metadata });
  });
});
