// Algorithms that others sign with. The wallet checks them, and makes no such keys itself.
import type { Bytes } from '../bytes.ts';
import type { PublicJwk } from './jwk.ts';

interface Scheme {
  name: string;
  hash: string;
  namedCurve?: string;
  saltLength?: number;
}

const SCHEMES = new Map<unknown, Scheme>([
  ['ES384', { name: 'ECDSA', namedCurve: 'P-384', hash: 'SHA-384' }],
  ['ES512', { name: 'ECDSA', namedCurve: 'P-521', hash: 'SHA-512' }],
  ...[256, 384, 512].flatMap((bits): [string, Scheme][] => [
    [`RS${bits}`, { name: 'RSASSA-PKCS1-v1_5', hash: `SHA-${bits}` }],
    [`PS${bits}`, { name: 'RSA-PSS', hash: `SHA-${bits}`, saltLength: bits / 8 }],
  ]),
]);
/** The length in base 64 of a modulus of 2048 bits. */
const SHORTEST_MODULUS = 342;

type AnyJwk = PublicJwk & { n?: string; e?: string };

export const isVerifyOnlyAlgorithm = (alg: unknown): boolean => SCHEMES.has(alg);

export const isVerifyOnlyKey = ({ kty, crv, n }: AnyJwk): boolean =>
  kty === 'RSA' ? String(n).length >= SHORTEST_MODULUS : crv === 'P-384' || crv === 'P-521';

/** False also for a key that does not fit the algorithm. */
export async function verifyWith(
  alg: unknown,
  key: AnyJwk,
  signature: Uint8Array,
  data: Uint8Array,
): Promise<boolean> {
  const scheme = SCHEMES.get(alg);
  if (!scheme || !isVerifyOnlyKey(key)) return false;
  const { kty, crv, x, y, n, e } = key;
  try {
    const jwk = kty === 'RSA' ? { kty, n, e } : { kty, crv, x, y };
    const cryptoKey = await crypto.subtle.importKey('jwk', jwk, scheme, false, ['verify']);
    return await crypto.subtle.verify(scheme, cryptoKey, signature as Bytes, data as Bytes);
  } catch {
    return false;
  }
}

/** The key in a SubjectPublicKeyInfo, as in a certificate or a PEM file, if WebCrypto knows its kind. */
export async function keyFromSpki(der: Uint8Array): Promise<PublicJwk | undefined> {
  const kinds = [
    ...['P-256', 'P-384', 'P-521'].map((namedCurve) => ({ name: 'ECDSA', namedCurve })),
    { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' },
    { name: 'Ed25519' },
  ];
  for (const kind of kinds) {
    const key = await crypto.subtle
      .importKey('spki', der as Bytes, kind, true, ['verify'])
      .catch(() => undefined);
    if (key) return (await crypto.subtle.exportKey('jwk', key)) as PublicJwk;
  }
  return undefined;
}
