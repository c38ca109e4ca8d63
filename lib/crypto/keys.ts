import { ed25519 } from '@noble/curves/ed25519.js';
import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { fromBase64Url, toBase64Url } from '../common/bytes.ts';
import type { Curve, PrivateJwk, PublicJwk } from './jwk.ts';

const CURVES = { Ed25519: ed25519, secp256k1, 'P-256': p256 };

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

export function privateKeyFromBytes(curve: Curve, secret: Uint8Array): PrivateJwk {
  return { ...publicKeyFromBytes(curve, CURVES[curve].getPublicKey(secret)), d: toBase64Url(secret) };
}

export function generateKey(curve: Curve): PrivateJwk {
  return privateKeyFromBytes(curve, CURVES[curve].utils.randomSecretKey());
}
