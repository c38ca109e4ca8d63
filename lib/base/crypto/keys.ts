import { ed25519, x25519 } from '@noble/curves/ed25519.js';
import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { fromBase64Url, toBase64Url } from '../bytes.ts';
import { type Curve, isSigningCurve, type PrivateJwk, type PublicJwk } from './jwk.ts';

const CURVES = { Ed25519: ed25519, secp256k1, 'P-256': p256 };
const COORDINATE_BYTES = 32;

/** Takes a raw Ed25519 key, or a SEC 1 point, compressed or not. */
export function publicKeyFromBytes(curve: Curve, bytes: Uint8Array): PublicJwk {
  if (curve === 'Ed25519') {
    return { kty: 'OKP', crv: curve, x: toBase64Url(ed25519.Point.fromBytes(bytes).toBytes()) };
  }
  const point = CURVES[curve].Point.fromBytes(bytes).toBytes(false);
  return { kty: 'EC', crv: curve, x: toBase64Url(point.subarray(1, 33)), y: toBase64Url(point.subarray(33)) };
}

/** The raw key of an OKP curve, or the compressed SEC 1 point. */
export function publicKeyToBytes(key: PublicJwk): Uint8Array {
  const x = fromBase64Url(key.x);
  if (key.y === undefined) return x;
  const parity = (fromBase64Url(key.y).at(-1) ?? 0) & 1;
  return Uint8Array.of(2 + parity, ...x);
}

/** A coordinate as RFC 7518 has it. web5-go drops leading zeros, and some writers add padding. */
export function fullCoordinate(written: string): string {
  try {
    const bytes = fromBase64Url(written);
    return toBase64Url(Uint8Array.of(...new Uint8Array(COORDINATE_BYTES - bytes.length), ...bytes));
  } catch {
    return written;
  }
}

export function privateKeyFromBytes(curve: Curve, secret: Uint8Array): PrivateJwk {
  return { ...publicKeyFromBytes(curve, CURVES[curve].getPublicKey(secret)), d: toBase64Url(secret) };
}

export function generateKey(curve: Curve): PrivateJwk {
  return privateKeyFromBytes(curve, CURVES[curve].utils.randomSecretKey());
}

export function isValidPublicKey(key: PublicJwk): boolean {
  try {
    const { x, y } = publicKeyFromBytes(key.crv as Curve, publicKeyToBytes(key));
    return x === key.x && y === key.y;
  } catch {
    return false;
  }
}

/** The key that follows from someone else's `d` alone, or undefined if none does. */
export function rebuildPrivateKey({ crv, d }: Pick<PrivateJwk, 'crv' | 'd'>): PrivateJwk | undefined {
  try {
    const secret = fromBase64Url(d);
    if (crv === 'X25519') {
      return { kty: 'OKP', crv, x: toBase64Url(x25519.getPublicKey(secret)), d: toBase64Url(secret) };
    }
    // Go's Ed25519 private key is the seed followed by the public key.
    const seed = crv === 'Ed25519' && secret.length === 64 ? secret.subarray(0, 32) : secret;
    return isSigningCurve(crv) ? privateKeyFromBytes(crv, seed) : undefined;
  } catch {
    return undefined;
  }
}

/** The `x` of the X25519 key that an Ed25519 key converts to, or undefined for a malformed key. */
export function x25519Of(key: PublicJwk): string | undefined {
  try {
    return toBase64Url(ed25519.utils.toMontgomery(fromBase64Url(key.x)));
  } catch {
    return undefined;
  }
}
