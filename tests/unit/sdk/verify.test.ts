import { VerifiableCredential } from '@web5/credentials';
import { DidJwk } from '@web5/dids';
import { verifyPresentation, verifySignIn } from 'bearer-wallet/verify';
import { expect, test } from 'vitest';

const [user, other, issuer] = await Promise.all([DidJwk.create(), DidJwk.create(), DidJwk.create()]);
const now = Math.floor(Date.now() / 1000);
const presentationDefinition = {
  id: 'members',
  input_descriptors: [
    {
      id: 'card',
      constraints: { fields: [{ path: ['$.iss'], filter: { type: 'string', const: issuer.uri } }] },
    },
  ],
};
const options = { origin: 'https://app.test', challenge: 'abc', relays: [], presentationDefinition };
const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');

async function token(changes = {}, { by = user, typ = 'web5-signin+jwt' } = {}) {
  const signer = await by.getSigner();
  const claims = { iss: user.uri, aud: options.origin, nonce: 'abc', iat: now, exp: now + 300, ...changes };
  const signed = `${encode({ alg: 'EdDSA', kid: signer.keyId, typ })}.${encode(claims)}`;
  return `${signed}.${Buffer.from(await signer.sign({ data: Buffer.from(signed) })).toString('base64url')}`;
}

async function credential({ by = issuer, subject = user, ...more } = {}) {
  const fields = { type: 'Member', issuer: by.uri, subject: subject.uri, data: { level: 3 }, ...more };
  return (await VerifiableCredential.create(fields)).sign({ did: by });
}

const presenting = (...verifiableCredential) => token({ vp: { verifiableCredential } }, { typ: 'JWT' });
const withSignatureOf = (jwt, another) => jwt.replace(/[^.]*$/, another.split('.')[2]);

test('a sign-in names its user, however the origin and the token are spaced', async () => {
  const loose = { ...options, origin: 'https://APP.test/' };
  expect(await verifySignIn(`${await token()}\n`, loose)).toEqual({ did: user.uri });
});

test.for([
  ['another site', () => token({ aud: 'https://other.test' })],
  ['another challenge', () => token({ nonce: 'xyz' })],
  ['expired', () => token({ iat: now - 900, exp: now - 600 })],
  ['future', () => token({ iat: now + 900, exp: now + 1000 })],
  ['longer than ten minutes', () => token({ exp: now + 9000 })],
  ['exp', () => token({ exp: undefined })],
  ['not signed by the DID', () => token({}, { by: other })],
  ['signature is not valid', async () => withSignatureOf(await token(), await token({ nonce: 'xyz' }))],
  ['not a sign-in', () => presenting()],
  ['not text', () => undefined],
  ['at most 2 MB', () => 'a'.repeat(3e6)],
])('a sign-in is refused: %s', async ([cause, make]) => {
  await expect(verifySignIn(await make(), options)).rejects.toThrow(cause);
});

test('a lost challenge matches nothing', async () => {
  const lost = { ...options, challenge: undefined };
  await expect(verifySignIn(await token({ nonce: undefined }), lost)).rejects.toThrow('no challenge');
});

test('a presentation yields only the credentials that answer the definition', async () => {
  const jwt = await presenting(await credential({ by: other }), await credential());
  expect(await verifyPresentation(jwt, options)).toMatchObject({
    did: user.uri,
    credentials: [{ issuer: issuer.uri, claims: { level: 3 }, descriptors: ['card'] }],
  });
});

test.for([
  ['do not meet', () => credential({ by: other })],
  ['not about the one who presents', () => credential({ subject: other })],
  [
    'expired',
    () => credential({ issuanceDate: '2020-01-01T00:00:00Z', expirationDate: '2021-01-01T00:00:00Z' }),
  ],
  ['signature is not valid', async () => withSignatureOf(await credential(), await credential())],
])('a presentation is refused: %s', async ([cause, make]) => {
  await expect(verifyPresentation(await presenting(await make()), options)).rejects.toThrow(cause);
});
