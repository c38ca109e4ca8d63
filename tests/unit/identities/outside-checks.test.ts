import { exportJWK } from 'jose';
import { afterAll, beforeEach, describe, expect, it } from 'vitest';
import { publicPart } from '../../../lib/base/crypto/jwk.ts';
import { generateKey } from '../../../lib/base/crypto/keys.ts';
import { DEFAULT_CHECKS } from '../../../lib/protocols/did/checks.ts';
import { checkOutside, rememberingOutsideChecks } from '../../../lib/protocols/did/outside-checks/index.ts';
import { startDnsServer, tlsaRecord, uriRecord } from '../../support/dns-server.ts';
import { certificate } from '../../support/sd-jwt.ts';

const DID = 'did:web:issuer.example';
const NAME = '_did.issuer.example';
const dns = await startDnsServer();
afterAll(dns.stop);

function documentOf(keys, more) {
  const verificationMethod = keys.map((publicKeyJwk, at) => ({
    id: `#${at}`,
    type: 'JsonWebKey',
    publicKeyJwk,
  }));
  return { id: DID, verificationMethod, assertionMethod: verificationMethod.map(({ id }) => id), ...more };
}
const messagesOf = async (document, settings) =>
  (await checkOutside(document, { ...DEFAULT_CHECKS, ...settings })).map(({ message }) => message);

describe('notAllowedDns', () => {
  const keys = ['Ed25519', 'secp256k1', 'P-256'].map((curve) => publicPart(generateKey(curve)));
  const document = documentOf(keys);
  const settings = { levels: { notAllowedDns: 'error' }, dnsServer: dns.url };
  beforeEach(() => {
    const records = [uriRecord(DID), ...keys.map((key, at) => tlsaRecord(key, { hashed: at === 0 }))];
    Object.assign(dns.zone, { records: { [NAME]: records }, isSigned: true, isDown: false, questions: 0 });
  });

  it('asks nobody until it is turned on, and then passes a DID whose records agree, asking once', async () => {
    expect([await messagesOf(document, { dnsServer: dns.url }), dns.zone.questions]).toEqual([[], 0]);
    const check = rememberingOutsideChecks();
    expect([await check(document, settings), await check(document, settings), dns.zone.questions]).toEqual([
      [],
      [],
      2,
    ]);
  });

  it('names what the DNS does not confirm', async () => {
    const withNewKey = documentOf([...keys, publicPart(generateKey('Ed25519'))]);
    expect(await messagesOf(withNewKey, settings)).toEqual([`${NAME} does not list the key #3.`]);
    const claiming = { ...document, id: 'did:dht:other', dnsValidationDomain: 'issuer.example' };
    expect(await messagesOf(claiming, settings)).toEqual([`${NAME} does not name this DID.`]);
    expect(await messagesOf({ ...claiming, dnsValidationDomain: 'a b' }, settings)).toEqual([
      expect.stringContaining('names no domain'),
    ]);
    dns.zone.isSigned = false;
    expect(await messagesOf(document, settings)).toEqual([expect.stringContaining('not signed with DNSSEC')]);
  });

  it('takes an outage for no verdict', async () => {
    dns.zone.isDown = true;
    await expect(messagesOf(document, settings)).rejects.toMatchObject({ code: 'unavailable' });
    expect(await messagesOf(document, { ...settings, levels: { notAllowedDns: 'warn' } })).toEqual([
      expect.stringContaining('could not be checked'),
    ]);
  });
});

it('notAllowedCertificate passes only a key whose own chain leads to an authority', async () => {
  const [root, stranger] = [await certificate('Root', { ca: true }), await certificate('Root', { ca: true })];
  const [good, foreign] = [
    await certificate('Good', { parent: root }),
    await certificate('Bad', { parent: stranger }),
  ];
  const keyOf = async ({ keys }, ...chain) => ({
    ...(await exportJWK(keys.publicKey)),
    ...(chain.length && { x5c: chain.map(({ der }) => der) }),
  });
  const document = documentOf(
    await Promise.all([
      keyOf(good, good),
      keyOf(good),
      keyOf(foreign, good),
      keyOf(foreign, foreign, stranger),
      keyOf(foreign, foreign, root),
    ]),
  );
  expect(await messagesOf(document, { authorities: root.pem })).toEqual([]);
  expect(
    await messagesOf(document, { levels: { notAllowedCertificate: 'warn' }, authorities: root.pem }),
  ).toEqual([
    '#1: It has no certificate.',
    '#2: Its certificate is for another key.',
    '#3: Its certificate does not lead to a trusted authority.',
    '#4: The certificate chain is broken: a certificate is not signed by the next.',
  ]);
});
