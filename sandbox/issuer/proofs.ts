import { createPublicKey, type JsonWebKey, verify } from 'node:crypto';
import { Jwt } from '@web5/credentials';
import type { DidResolver } from '@web5/dids';

type Claims = ReturnType<typeof Jwt.parse>['decoded']['payload'];

/** An OAuth error, which the issuer answers with. */
export class Refusal extends Error {
  readonly error: string;
  readonly status: number;

  constructor(error: string, description: string, status = 400) {
    super(description);
    this.error = error;
    this.status = status;
  }
}

/**
 * The claims of a JWT that its `iss` signed for `audience`. `Jwt.verify` would do, but its one resolver
 * is shared by every sandbox in the process.
 */
export async function verifyProof(
  jwt: unknown,
  typ: string,
  audience: string,
  resolver: DidResolver,
): Promise<Claims> {
  const { decoded, encoded } = Jwt.parse({ jwt: String(jwt) });
  const { header, payload } = decoded;
  const { didDocument } = await resolver.resolve(String(payload.iss));
  const method = didDocument?.verificationMethod?.find(({ id }) =>
    [id, payload.iss + id].includes(header.kid ?? ''),
  );
  if (!method?.publicKeyJwk) throw new Refusal('invalid_proof', 'Your identity could not be looked up.');
  const key = createPublicKey({ key: method.publicKeyJwk as JsonWebKey, format: 'jwk' });
  const isSigned = verify(
    header.alg === 'EdDSA' ? null : 'sha256',
    Buffer.from(`${encoded.header}.${encoded.payload}`),
    { key, dsaEncoding: 'ieee-p1363' },
    Buffer.from(encoded.signature, 'base64url'),
  );
  const isCurrent = Boolean(payload.iat) && (payload.exp ?? Infinity) * 1000 > Date.now();
  if (!isSigned || !isCurrent || header.typ !== typ || payload.aud !== audience) {
    throw new Refusal('invalid_proof', 'The token is not signed, has expired, or is for someone else.');
  }
  return payload;
}
