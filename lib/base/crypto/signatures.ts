import { secp256k1 } from '@noble/curves/secp256k1.js';
import { type Bytes, fromBase64Url } from '../bytes.ts';
import { WalletError } from '../errors.ts';
import { type Algorithm, type PrivateJwk, type PublicJwk, publicPart } from './jwk.ts';
import { publicKeyToBytes } from './keys.ts';

export type Sign = (data: Uint8Array) => Promise<Uint8Array>;

/** Also what the DWN engine takes as a signer. */
export interface Signer {
  /** A full DID URL. */
  keyId: string;
  algorithm: Algorithm;
  sign: Sign;
}

function webCryptoAlgorithm(curve: string): { name: string; namedCurve?: string; hash?: string } {
  if (curve === 'Ed25519') return { name: 'Ed25519' };
  if (curve === 'P-256') return { name: 'ECDSA', namedCurve: curve, hash: 'SHA-256' };
  throw new WalletError('invalidRequest', `Keys on the curve ${curve} cannot sign.`);
}

/** Where WebCrypto has the curve, the function holds only a non-extractable key. */
export async function createSign(key: PrivateJwk): Promise<Sign> {
  if (key.crv === 'secp256k1') {
    const secret = fromBase64Url(key.d);
    return async (data) => secp256k1.sign(data, secret);
  }
  const algorithm = webCryptoAlgorithm(key.crv);
  const jwk = { ...publicPart(key), d: key.d };
  const cryptoKey = await crypto.subtle.importKey('jwk', jwk, algorithm, false, ['sign']);
  return async (data) => new Uint8Array(await crypto.subtle.sign(algorithm, cryptoKey, data as Bytes));
}

/** False also for a malformed key or signature. */
export async function verifySignature(
  key: PublicJwk,
  signature: Uint8Array,
  data: Uint8Array,
): Promise<boolean> {
  try {
    if (key.crv === 'secp256k1') {
      // RFC 8812 does not ask for a low S, and other signers do not always give one.
      return secp256k1.verify(signature, data, publicKeyToBytes(key), { lowS: false });
    }
    const algorithm = webCryptoAlgorithm(key.crv);
    const cryptoKey = await crypto.subtle.importKey('jwk', publicPart(key), algorithm, false, ['verify']);
    return await crypto.subtle.verify(algorithm, cryptoKey, signature as Bytes, data as Bytes);
  } catch {
    return false;
  }
}
