import { toBase64Url, utf8Bytes } from '../../lib/base/bytes.ts';
import { publicPart } from '../../lib/base/crypto/jwk.ts';
import { signJwt } from '../../lib/base/crypto/jws.ts';
import { generateKey } from '../../lib/base/crypto/keys.ts';
import { createSign } from '../../lib/base/crypto/signatures.ts';

/** A credential for `holder`, from an issuer that exists only for this call. */
export async function issueSampleCredential(holder: string, type: string, claims: object): Promise<string> {
  const key = generateKey('Ed25519');
  const issuer = `did:jwk:${toBase64Url(utf8Bytes(JSON.stringify(publicPart(key))))}`;
  const id = `urn:uuid:${crypto.randomUUID()}`;
  const issuedAt = Math.floor(Date.now() / 1000);
  const vc = {
    '@context': ['https://www.w3.org/2018/credentials/v1'],
    id,
    type: ['VerifiableCredential', type],
    issuer,
    issuanceDate: new Date(issuedAt * 1000).toISOString().replace('.000', ''),
    credentialSubject: { id: holder, ...claims },
  };
  const signer = { keyId: `${issuer}#0`, algorithm: 'EdDSA' as const, sign: await createSign(key) };
  return signJwt(signer, { iss: issuer, sub: holder, jti: id, nbf: issuedAt, vc });
}
