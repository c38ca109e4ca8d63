import { gzipSync } from 'node:zlib';
import { DidDht, DidJwk, DidKey } from '@web5/dids';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { DAY, MINUTE } from '../../../../lib/base/time.ts';
import { decodeCredential } from '../../../../lib/protocols/credentials/credential.ts';
import { describeCredential } from '../../../../lib/protocols/credentials/describe.ts';
import { findJwt } from '../../../../lib/protocols/credentials/find-jwt.ts';
import { fetchStatus } from '../../../../lib/protocols/credentials/status-list.ts';
import { verifyCredential } from '../../../../lib/protocols/credentials/verify.ts';
import { createResolver } from '../../../../lib/protocols/did/resolver.ts';
import { startDidRelay } from '../../../../sandbox/did-relay.ts';
import { listedAt, peerIssuer, serveFiles, tampered, webIssuer } from '../../../support/credentials.ts';

const SUBJECT = 'did:example:holder';
const inSeconds = (offset) => Math.floor((Date.now() + offset) / 1000);

let relay, server, resolver, issuer, stranger, jwt;
const verify = async (text) => verifyCredential(decodeCredential(text), { resolver });

beforeAll(async () => {
  [relay, server, issuer, stranger] = await Promise.all([
    startDidRelay({ port: 0 }),
    serveFiles(),
    peerIssuer(),
    peerIssuer(),
  ]);
  resolver = createResolver({ relays: [relay.url] });
  jwt = await issuer.issue(SUBJECT);
});
afterAll(() => Promise.all([relay.stop(), server.stop()]));

describe('a credential made by @web5/credentials', () => {
  it.each([
    ['did:jwk, Ed25519', async () => issuer],
    [
      'did:jwk, secp256k1',
      async () => peerIssuer(await DidJwk.create({ options: { algorithm: 'secp256k1' } })),
    ],
    ['did:jwk, P-256', async () => peerIssuer(await DidJwk.create({ options: { algorithm: 'secp256r1' } }))],
    ['did:key', async () => peerIssuer(await DidKey.create())],
    ['did:dht', async () => peerIssuer(await DidDht.create({ options: { gatewayUri: relay.url } }))],
    ['did:web', () => webIssuer(server)],
  ])('verifies with %s, and not once it is changed', async (_name, create) => {
    const made = await (await create()).issue(SUBJECT);
    await verify(made);
    await expect(verify(tampered(made))).rejects.toThrow('signature is not valid');
  });

  it.each([
    ['expired on', (claims) => Object.assign(claims, { exp: inSeconds(-MINUTE) })],
    ['expired on', ({ vc }) => Object.assign(vc, { expirationDate: '2020-01-01T00:00:00Z' })],
    ['not valid until', (claims) => Object.assign(claims, { nbf: inSeconds(DAY) })],
    ['not valid until', ({ vc }) => Object.assign(vc, { issuanceDate: '2999-01-01T00:00:00Z' })],
    ['is not a date', ({ vc }) => Object.assign(vc, { expirationDate: 'never' })],
    ['two different issuers', ({ vc }) => Object.assign(vc, { issuer: stranger.did })],
    ['two different subjects', (claims) => Object.assign(claims, { sub: 'did:example:other' })],
    ['32 levels', ({ vc }) => Object.assign(vc, { deep: JSON.parse(`${'['.repeat(40)}${']'.repeat(40)}`) })],
    ['larger than the limit', ({ vc }) => Object.assign(vc, { photo: 'x'.repeat(250_000) })],
  ])('is refused with "%s"', async (cause, change) => {
    await expect(verify(await issuer.reissue(jwt, change))).rejects.toThrow(cause);
  });

  it('is valid when the issuer’s clock is a minute ahead', async () => {
    const early = await issuer.reissue(jwt, (claims) => Object.assign(claims, { nbf: inSeconds(MINUTE) }));
    await expect(verify(early)).resolves.toBeUndefined();
  });

  it('is refused when someone else signed it in the issuer’s name', async () => {
    await expect(verify(await stranger.reissue(jwt, () => {}))).rejects.toThrow(
      'not signed with a key of its issuer',
    );
  });

  it('is refused when its key is not for assertions', async () => {
    const host = await serveFiles();
    const made = await (await webIssuer(host)).issue(SUBJECT);
    delete host.files.get('/.well-known/did.json').assertionMethod;
    await expect(verify(made).finally(host.stop)).rejects.toThrow('no such signing key');
  });

  it('is refused as a token of another type', async () => {
    const token = await issuer.sign(decodeCredential(jwt).signed.claims, { typ: 'at+jwt' });
    await expect(verify(token)).rejects.toThrow('another type');
  });
});

describe('a status list', () => {
  const url = () => `${server.url}/status`;
  const listed = (index, purpose) =>
    issuer.issue(SUBJECT, undefined, undefined, listedAt(url(), index, purpose));
  const statusOf = (text) => fetchStatus(decodeCredential(text), { resolver });
  const publish = async (list) => server.files.set('/status', await list);
  const holding = async (encodedList) =>
    issuer.reissue(await issuer.statusList(url()), ({ vc }) =>
      Object.assign(vc.credentialSubject, { encodedList }),
    );

  it('revokes just the credentials whose bits are set', async () => {
    const all = await Promise.all([0, 7, 8, 9, 131_071].map((index) => listed(index)));
    await publish(issuer.statusList(url(), [all[1], all[2], all[4]]));
    expect(await Promise.all(all.map(statusOf))).toEqual(['valid', 'revoked', 'revoked', 'valid', 'revoked']);
  });

  it('suspends', async () => {
    const made = await listed(3, 'suspension');
    await publish(issuer.statusList(url(), [made], 'suspension'));
    expect(await statusOf(made)).toBe('suspended');
  });

  it('is read in the multibase form, and only as far as the bit', async () => {
    const bits = Buffer.alloc(20_000_000);
    bits[1] = 0b0100_0000;
    await publish(holding(`u${gzipSync(bits).toString('base64url')}`));
    expect([await statusOf(await listed(9)), await statusOf(await listed(10))]).toEqual(['revoked', 'valid']);
  });

  it.each([
    ["not by the credential's issuer", () => stranger.statusList(url())],
    ['signature is not valid', async () => tampered(await issuer.statusList(url()))],
    ['not the one that the credential names', () => issuer.statusList(`${url()}/other`)],
    ['not the one that the credential names', () => issuer.statusList(url(), [], 'suspension')],
    ['is damaged', () => holding('AAAA')],
    ['too short', () => holding(gzipSync(Buffer.alloc(1)).toString('base64url'))],
    ['error 404', () => undefined],
    ['could not be reached', () => (response) => response.writeHead(302, { location: '/elsewhere' }).end()],
  ])('never says valid when it fails with "%s"', async (cause, list) => {
    await publish(list());
    await expect(statusOf(await listed(100))).rejects.toThrow(cause);
    expect(server.asked).not.toContain('/elsewhere');
  });
});

describe('pasted text', () => {
  it.each([
    ['with space around', () => `\ufeff \n${jwt}\r\n`],
    ['in quotes', () => `“${jwt}”`],
    ['broken into lines', () => jwt.replace(/.{64}/g, '$&\r\n  ')],
    ['under a heading', () => `Your credential:\n\n${jwt}\n`],
    ['broken in its signature', () => `${jwt.slice(0, -10)}\n${jwt.slice(-10)}`],
    ['above a greeting', () => `${jwt}\nRegards`],
    ['in a sentence', () => `Here it is: ${jwt}.`],
    ['in fenced, faulty JSON', () => `\`\`\`json\n{ "credential": "${jwt}", }\n\`\`\``],
    ['in JSON', () => JSON.stringify({ credential: jwt, format: 'jwt_vc_json' }, null, 2)],
    ['in JSON in a string', () => JSON.stringify(JSON.stringify([jwt]))],
  ])('gives the credential %s', (_name, text) => expect(findJwt(text())).toBe(jwt));

  it('is refused with none, or with several', async () => {
    expect(() => findJwt(jwt.slice(0, 300))).toThrow('cut short');
    const two = `${jwt}\n${await issuer.issue(SUBJECT)}`;
    expect(() => findJwt(two)).toThrow('2 credentials');
  });
});

it('describes a credential in words, and keeps a claimed name apart from the proven one', async () => {
  const data = { givenName: 'Ada', over18: true, address: { postalCode: '1010' }, languages: ['de', 'en'] };
  const made = await issuer.reissue(await issuer.issue(SUBJECT, 'DrivingLicence', data), (claims) => {
    claims.iss = 'did:web:files.example:uploads:mallory';
    claims.vc.issuer = { id: claims.iss, name: 'The Ministry' };
  });
  expect(describeCredential(decodeCredential(made))).toMatchObject({
    title: 'Driving licence',
    issuerLabel: 'files.example/uploads/mallory',
    issuerName: 'The Ministry',
    facts: [
      ['Given name', 'Ada'],
      ['Over18', 'Yes'],
      ['Address: Postal code', '1010'],
      ['Languages', 'de, en'],
    ],
  });
});
