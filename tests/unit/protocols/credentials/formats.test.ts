import { createPublicKey } from 'node:crypto';
import fc from 'fast-check';
import { exportJWK, exportSPKI, generateKeyPair, SignJWT } from 'jose';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { WalletError } from '../../../../lib/base/errors.ts';
import { decodeCredential } from '../../../../lib/protocols/credentials/credential.ts';
import { describeCredential } from '../../../../lib/protocols/credentials/describe.ts';
import { isJsonPath, selectValues } from '../../../../lib/protocols/credentials/exchange/json-path.ts';
import { findJwt } from '../../../../lib/protocols/credentials/find-jwt.ts';
import { FORMATS } from '../../../../lib/protocols/credentials/formats/index.ts';
import { fetchSignInRequest } from '../../../../lib/protocols/credentials/issuance/siop.ts';
import { readAnchor } from '../../../../lib/protocols/credentials/issuers/anchors.ts';
import { fetchStatus } from '../../../../lib/protocols/credentials/status-list.ts';
import { verifyCredential } from '../../../../lib/protocols/credentials/verify.ts';
import { createResolver } from '../../../../lib/protocols/did/resolver.ts';
import { serveFiles, tampered } from '../../../support/credentials.ts';
import { certificate, PERSON, sdJwtIssuer } from '../../../support/sd-jwt.ts';

const SUBJECT = 'did:example:holder';
const SEEDED = { seed: 19, numRuns: 200 };
let server, issuer;
const lookups = () => ({ resolver: createResolver({ relays: [] }) });
const verify = async (text, anchors) => verifyCredential(decodeCredential(text), lookups(), anchors);
const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const inLines = (text, width) => text.replace(new RegExp(`.{${width}}`, 'g'), '$&\n');

beforeAll(async () => {
  server = await serveFiles();
  issuer = await sdJwtIssuer(server);
});
afterAll(() => server.stop());

describe('W3C credentials of other stacks', () => {
  const asJwk = async (key) => ({ type: 'JsonWebKey2020', publicKeyJwk: await exportJWK(key) });
  const asPem = async (key) => ({ type: 'RsaVerificationKey2018', publicKeyPem: await exportSPKI(key) });
  const asHex = async (key) => ({
    type: 'Ed25519VerificationKey2018',
    publicKeyHex: createPublicKey(await exportSPKI(key))
      .export({ type: 'spki', format: 'der' })
      .subarray(-32)
      .toString('hex'),
  });
  const vc = {
    '@context': ['https://www.w3.org/2018/credentials/v1'],
    type: ['VerifiableCredential'],
    credentialSubject: { level: 'Gold' },
  };

  async function signed(alg, write, claims = { iss: server.did, sub: SUBJECT, nbf: 1, vc }, typ = 'JWT') {
    const { publicKey, privateKey } = await generateKeyPair(alg, { extractable: true });
    const method = { id: '#key', controller: server.did, ...(await write(publicKey)) };
    server.files.set('/.well-known/did.json', {
      id: server.did,
      verificationMethod: [method],
      assertionMethod: ['#key'],
    });
    return new SignJWT(claims).setProtectedHeader({ alg, typ }).sign(privateKey);
  }

  it.each([
    ['RS256', asJwk],
    ['PS256', asPem],
    ['ES384', asJwk],
    ['ES512', asJwk],
    ['EdDSA', asHex],
  ])('verifies %s with no kid and the issuer only in iss', async (alg, write) => {
    const jwt = await signed(alg, write);
    await verify(findJwt(inLines(jwt, 76)));
    expect(decodeCredential(jwt).vc).toMatchObject({
      issuer: server.did,
      issuanceDate: '1970-01-01T00:00:01Z',
      credentialSubject: { id: SUBJECT },
    });
    await expect(verify(tampered(jwt))).rejects.toThrow('signature is not valid');
  });

  it('does not call a signature forged that it cannot check', async () => {
    const jwt = await signed('EdDSA', () => ({ type: 'Bls12381G2Key2020', publicKeyBase58: 'abc' }));
    await expect(verify(jwt)).rejects.toThrow('does not support');
    const [, ...rest] = (await signed('EdDSA', asJwk)).split('.');
    for (const alg of ['ML-DSA-44', 'HS256']) {
      await expect(verify([encode({ alg }), ...rest].join('.'))).rejects.toThrow('does not support');
    }
  });

  it('reads data model 2.0, with its dates and what it says beside its subject', async () => {
    const claims = {
      ...vc,
      '@context': ['https://www.w3.org/ns/credentials/v2'],
      issuer: server.did,
      note: 'Aside',
    };
    const jwt = await signed('ES256', asJwk, claims, 'vc+jwt');
    await verify(jwt);
    expect(describeCredential(decodeCredential(jwt)).facts).toEqual([
      ['Level', 'Gold'],
      ['Note', 'Aside'],
    ]);
    const lapsed = await signed('ES256', asJwk, { ...claims, validUntil: '2020-01-01T00:00:00Z' }, 'vc+jwt');
    await expect(verify(lapsed)).rejects.toThrow('expired');
  });
});

it.each([
  ['$.vc.@context', [['a', 'b']]],
  ['$.vc.@context.[0]', ['a']],
  ['$..@context[(@.length-1)]', ['b']],
  ['$.vc.@context.1', ['b']],
  ['$.vc[list][?(@.ex:name === "x.@y" && @.size > 1.5)].size', [2]],
])('reads the older path %s', (path, values) => {
  const root = { vc: { '@context': ['a', 'b'], list: [{ 'ex:name': 'x.@y', size: 2 }] } };
  expect([isJsonPath(path), selectValues(path, root, () => {})]).toEqual([true, values]);
});

it('takes a sign-in request as JSON, with its DID methods in one string', async () => {
  const client_metadata = { subject_syntax_types_supported: 'did:dht did:jwk' };
  server.files.set('/idv', { client_id: server.did, nonce: 'n', response_uri: server.url, client_metadata });
  const request = await fetchSignInRequest(
    { idvUrl: `${server.url}/idv`, pfiDid: server.did, definitionId: 'x' },
    lookups(),
  );
  expect(request.client_metadata.subject_syntax_types_supported).toEqual(['did:dht', 'did:jwk']);
});

describe('an SD-JWT', () => {
  const format = FORMATS['dc+sd-jwt'];

  it('verifies by its issuer’s metadata, and matches by type and claim', async () => {
    const text = await issuer.issue();
    await verify(text);
    for (const pasted of [inLines(text, 64), JSON.stringify({ credential: text })])
      expect(findJwt(pasted)).toBe(text);
    const credential = decodeCredential(text);
    expect(credential.claims).toEqual(PERSON);
    const speaks = (language) =>
      format.match(credential, { claims: [{ path: ['languages', null], values: [language] }] });
    expect([speaks('de'), speaks('fr'), format.match(credential, { types: [['Other']] })]).toEqual([
      true,
      false,
      false,
    ]);
  });

  it.each([
    [[], {}],
    [
      [
        ['address', 'city'],
        ['languages', 2],
      ],
      { address: { city: 'Nairobi' }, languages: ['de'] },
    ],
    [[['address'], ['languages', null]], { address: PERSON.address, languages: PERSON.languages }],
  ])('discloses just %j', async (paths, claims) => {
    expect(format.disclose(decodeCredential(await issuer.issue()), paths).claims).toEqual(claims);
  });

  it.each([
    [
      'not one that its issuer signed',
      async () => `${await issuer.issue()}${encode(['salt', 'admin', true])}~`,
    ],
    ['is repeated', async () => (await issuer.issue()).replace(/~[^~]+/, '$&$&')],
    ['cut short', async () => (await issuer.issue()).slice(0, -5)],
    ['withhold "exp"', () => issuer.issue({ exp: 4e9 }, { _sd: ['exp'] })],
    ['more than 1000', async () => (await issuer.issue()) + 'a~'.repeat(1000)],
    ['expired', () => issuer.issue({ exp: 1 })],
  ])('is refused with "%s"', async (cause, make) => {
    await expect(verify(await make())).rejects.toThrow(cause);
  });

  it('is refused in words, or says nothing new, however its disclosures are edited', async () => {
    const [jwt, ...own] = (await issuer.issue()).split('~').slice(0, -1);
    const part = fc.oneof(
      { weight: 6, arbitrary: fc.constantFrom(...own) },
      fc.jsonValue().map(encode),
      fc.string(),
    );
    fc.assert(
      fc.property(fc.array(part, { maxLength: 4 }), (parts) => {
        let claims;
        try {
          ({ claims } = decodeCredential([jwt, ...parts, ''].join('~')));
        } catch (error) {
          return error instanceof WalletError;
        }
        return parts.every((one) => own.includes(one)) && Object.keys(claims).every((name) => name in PERSON);
      }),
      SEEDED,
    );
  });

  it('has the status of its bits, in a list that its issuer signed', async () => {
    const statusAt = async (idx) =>
      fetchStatus(decodeCredential(await issuer.issue(issuer.listedAt(idx))), lookups());
    await issuer.publishStatus(2, [0, 0b0010_0100]);
    expect(await Promise.all([4, 5, 6].map(statusAt))).toEqual(['valid', 'revoked', 'suspended']);
    await expect(statusAt(8)).rejects.toThrow('too short');
    await (await sdJwtIssuer(server, [await certificate('Other', { url: issuer.iss })])).publishStatus(
      2,
      [0, 0],
    );
    await expect(statusAt(5)).rejects.toThrow('signature is not valid');
  });

  it('is trusted by certificate only along a sound chain to an anchor', async () => {
    const root = await certificate('Root', { ca: true });
    const middle = await certificate('Middle', { ca: true, parent: root });
    const leafOf = (parent, more) => certificate('Leaf', { parent, url: issuer.iss, ...more });
    const leaf = await leafOf(middle);
    const anchors = [await readAnchor(root.pem)];
    const along = async (...chain) => verify(await (await sdJwtIssuer(server, chain)).issue(), anchors);
    await along(leaf, middle);
    const lookalike = await certificate('Root', { ca: true });
    await expect(along(await leafOf(lookalike), lookalike)).rejects.toThrow('trusted authority');
    await expect(along(leaf, root)).rejects.toThrow('not signed by the next');
    await expect(along(await leafOf(leaf), leaf, middle)).rejects.toThrow('may not issue');
    await expect(along(await leafOf(root, { notAfter: new Date(1000) }))).rejects.toThrow('has expired');
    await expect(along(await leafOf(root, { url: 'https://other.example' }))).rejects.toThrow(
      'not in the name',
    );
  });
});
