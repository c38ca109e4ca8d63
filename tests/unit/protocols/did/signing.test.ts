import { calculateJwkThumbprint, compactVerify, importJWK } from 'jose';
import { describe, expect, it } from 'vitest';
import { publicPart } from '../../../../lib/base/crypto/jwk.ts';
import { decodeJwt, signJwt } from '../../../../lib/base/crypto/jws.ts';
import { createMemoryKeyManager } from '../../../../lib/base/crypto/key-manager.ts';
import { generateKey } from '../../../../lib/base/crypto/keys.ts';
import { createBearerDid } from '../../../../lib/protocols/did/bearer-did.ts';
import { withKey } from '../../../../lib/protocols/did/edit.ts';
import { resolved } from '../../../../lib/protocols/did/resolution.ts';
import { verifyDidSignature } from '../../../../lib/protocols/did/verify.ts';

const did = 'did:example:ada';
const keys = [
  { name: 'first', key: generateKey('Ed25519'), purposes: ['authentication'] },
  { name: 'elsewhere', key: generateKey('Ed25519'), purposes: ['assertionMethod', 'capabilityDelegation'] },
  { name: 'koblitz', key: generateKey('secp256k1'), purposes: ['assertionMethod'] },
  { name: 'nist', key: generateKey('P-256'), purposes: ['capabilityInvocation'] },
];
const document = keys.reduce(withKey, { id: did });
const keyManager = createMemoryKeyManager();
for (const { name, key } of keys) if (name !== 'elsewhere') await keyManager.importKey(key);
const bearer = createBearerDid(document, keyManager);

const verify = (jwt, options, metadata) =>
  verifyDidSignature(decodeJwt(jwt), { resolve: async () => resolved(document, metadata) }, options);

describe('getSigner', () => {
  it.each([
    [undefined, 'first', 'EdDSA'],
    [{ id: 'nist' }, 'nist', 'ES256'],
    [{ id: '#nist' }, 'nist', 'ES256'],
    [{ id: `${did}#nist`, purpose: 'capabilityInvocation' }, 'nist', 'ES256'],
    [{ purpose: 'assertionMethod' }, 'koblitz', 'ES256K'],
  ])('with %j picks #%s', async (selector, name, algorithm) => {
    const signer = await bearer.getSigner(selector);
    const keyId = `${did}#${name}`;
    expect(signer).toMatchObject({ keyId, algorithm, verificationMethod: { id: keyId } });
    expect(await verify(await signJwt(signer, { iss: did }))).toBe(did);
  });

  it.each([
    { id: 'unknown' },
    { id: 'elsewhere' },
    { id: 'did:example:other#first' },
    { purpose: 'capabilityDelegation' },
    { id: 'first', purpose: 'assertionMethod' },
  ])('with %j has no key', (selector) =>
    expect(bearer.getSigner(selector)).rejects.toThrow('no signing key'),
  );
});

it('exports the keys that are held, each under its thumbprint', async () => {
  const { privateKeys } = await bearer.export();
  expect(privateKeys.map(({ d }) => d)).toEqual([0, 2, 3].map((at) => keys[at].key.d));
  for (const key of privateKeys) expect(key.kid).toBe(await calculateJwkThumbprint(key));
});

it.each([keys[0], keys[3]])('jose verifies a JWT signed by #$name', async ({ name, key }) => {
  const signer = await bearer.getSigner({ id: name });
  const publicKey = await importJWK(publicPart(key), signer.algorithm);
  const { protectedHeader } = await compactVerify(await signJwt(signer, {}), publicKey);
  expect(protectedHeader).toEqual({ alg: signer.algorithm, kid: signer.keyId, typ: 'JWT' });
});

describe('a signature is refused', async () => {
  const signer = await bearer.getSigner();
  it.each([
    ['under the name of another key', { kid: `${did}#elsewhere` }, 'not valid'],
    ['with no key id', { kid: did }, 'does not name the key'],
    ['with the algorithm of another curve', { alg: 'ES256' }, 'not valid'],
    ['with alg none', { alg: 'none' }, 'not valid'],
    ['with a critical header', { crit: ['b64'] }, 'does not support'],
  ])('%s', async (_case, header, message) => {
    await expect(verify(await signJwt(signer, {}, header))).rejects.toThrow(message);
  });

  it('for a purpose that the key lacks, and from a deactivated DID', async () => {
    const jwt = await signJwt(signer, {});
    await expect(verify(jwt, { purpose: 'assertionMethod' })).rejects.toThrow('no such signing key');
    await expect(verify(jwt, {}, { deactivated: true })).rejects.toThrow('is deactivated');
  });
});
