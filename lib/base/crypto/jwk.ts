import { calculateJwkThumbprint } from 'jose';

export type Curve = 'Ed25519' | 'secp256k1' | 'P-256';
export type Algorithm = 'EdDSA' | 'ES256K' | 'ES256';

export interface PublicJwk {
  kty: string;
  crv: string;
  x: string;
  y?: string;
  kid?: string;
  alg?: string;
  use?: string;
}

export interface PrivateJwk extends PublicJwk {
  d: string;
}

/** Of any type of key. */
export const PRIVATE_MEMBERS = ['d', 'p', 'q', 'dp', 'dq', 'qi', 'k'];

export const ALGORITHM_OF: Readonly<Record<Curve, Algorithm>> = {
  Ed25519: 'EdDSA',
  secp256k1: 'ES256K',
  'P-256': 'ES256',
};

export function isSigningCurve(name: string): name is Curve {
  return Object.hasOwn(ALGORITHM_OF, name);
}

/** Only the members that define the key. */
export function publicPart({ kty, crv, x, y }: PublicJwk): PublicJwk {
  return y === undefined ? { kty, crv, x } : { kty, crv, x, y };
}

/** RFC 7638. It is the id of every key in the wallet. */
export function thumbprint(key: PublicJwk): Promise<string> {
  return calculateJwkThumbprint(publicPart(key));
}
