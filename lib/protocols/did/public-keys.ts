// The forms in which documents write a public key, as JWKs.
import { base58, hex } from '@scure/base';
import { fromBase64Url, toBase64Url } from '../../base/bytes.ts';
import type { Curve, PublicJwk } from '../../base/crypto/jwk.ts';
import { publicKeyFromBytes, publicKeyToBytes } from '../../base/crypto/keys.ts';
import { keyFromSpki } from '../../base/crypto/verify-only.ts';
import { DidError } from './resolution.ts';
import type { VerificationMethod } from './types.ts';

export type KeyType = Curve | 'X25519';

const MULTICODEC_PREFIX: Record<KeyType, string> = {
  Ed25519: 'ed01',
  X25519: 'ec01',
  secp256k1: 'e701',
  'P-256': '8024',
};

const KEY_TYPE_OF_SUITE = new Map<string, KeyType>([
  ['Ed25519VerificationKey2018', 'Ed25519'],
  ['X25519KeyAgreementKey2019', 'X25519'],
  ['EcdsaSecp256k1VerificationKey2019', 'secp256k1'],
  ['Ed25519VerificationKey2020', 'Ed25519'],
  ['X25519KeyAgreementKey2020', 'X25519'],
  ['EcdsaSecp256k1RecoveryMethod2020', 'secp256k1'],
  ['Secp256k1VerificationKey2018', 'secp256k1'],
  ['EcdsaSecp256r1VerificationKey2019', 'P-256'],
]);

// Decoding base 58 takes quadratic time. An RSA-4096 key is about 720 characters.
const MAX_BASE58_LENGTH = 1000;

function fromBase58(text: string): Uint8Array {
  try {
    if (text.length <= MAX_BASE58_LENGTH) return base58.decode(text);
  } catch {
    // Reported below.
  }
  throw new DidError('invalidDid', 'The key is not written in base 58.');
}

export function keyFromBytes(type: KeyType, bytes: Uint8Array): PublicJwk {
  const lengths = type === 'Ed25519' || type === 'X25519' ? [32] : [33, 65];
  if (!lengths.includes(bytes.length)) {
    throw new DidError(
      'invalidPublicKeyLength',
      `The ${type} key has ${bytes.length} bytes, not ${lengths[0]}.`,
    );
  }
  if (type === 'X25519') return { kty: 'OKP', crv: type, x: toBase64Url(bytes) };
  try {
    return publicKeyFromBytes(type, bytes);
  } catch {
    throw new DidError('invalidPublicKey', `The key is not a point on the curve ${type}.`);
  }
}

export function keyFromMultibase(text: string): PublicJwk {
  if (!text.startsWith('z')) throw new DidError('invalidDid', 'A multibase key must start with z.');
  const bytes = fromBase58(text.slice(1));
  const prefix = hex.encode(bytes.subarray(0, 2));
  const type = (Object.keys(MULTICODEC_PREFIX) as KeyType[]).find(
    (name) => MULTICODEC_PREFIX[name] === prefix,
  );
  if (!type) throw new DidError('unsupportedPublicKeyType', 'The key is of a type that the wallet lacks.');
  return keyFromBytes(type, bytes.subarray(2));
}

export function keyToMultibase(key: PublicJwk): string {
  const prefix = hex.decode(MULTICODEC_PREFIX[key.crv as KeyType]);
  return `z${base58.encode(Uint8Array.of(...prefix, ...publicKeyToBytes(key)))}`;
}

const fromBase64 = (text: string): Uint8Array =>
  fromBase64Url(text.replace(/\s/g, '').replaceAll('+', '-').replaceAll('/', '_'));

export async function keyFromPem(pem: string): Promise<PublicJwk | undefined> {
  try {
    return await keyFromSpki(fromBase64(pem.replace(/-----[A-Z ]+-----/g, '')));
  } catch {
    return undefined;
  }
}

/** The bytes of a key that is written without its type, which the method's suite then gives. */
function bareKeyOf(method: VerificationMethod): Uint8Array | undefined {
  const { publicKeyMultibase, publicKeyBase58, publicKeyHex, publicKeyBase64 } = method;
  if (publicKeyMultibase?.startsWith('z')) {
    // Early documents leave the multicodec prefix out.
    const bytes = fromBase58(publicKeyMultibase.slice(1));
    return [32, 33, 65].includes(bytes.length) ? bytes : undefined;
  }
  if (publicKeyMultibase?.startsWith('f')) return hex.decode(publicKeyMultibase.slice(1));
  if (publicKeyMultibase && /^[mu]/.test(publicKeyMultibase)) return fromBase64(publicKeyMultibase.slice(1));
  if (publicKeyBase58) return fromBase58(publicKeyBase58);
  if (publicKeyHex) return hex.decode(publicKeyHex.toLowerCase().replace(/^0x/, ''));
  return publicKeyBase64 ? fromBase64(publicKeyBase64) : undefined;
}

/** Undefined where the method has no key that the wallet can read. */
export function publicKeyOf(method: VerificationMethod): PublicJwk | undefined {
  if (method.publicKeyJwk) return method.publicKeyJwk;
  const suiteType = KEY_TYPE_OF_SUITE.get(method.type);
  try {
    const bytes = bareKeyOf(method);
    if (bytes && suiteType) return keyFromBytes(suiteType, bytes);
    if (method.publicKeyMultibase) return keyFromMultibase(method.publicKeyMultibase);
  } catch {
    // One unreadable key must not hide the others of its document.
  }
  return undefined;
}

export function isSameKey(one: PublicJwk | undefined, other: PublicJwk | undefined): boolean {
  return one?.x !== undefined && one.x === other?.x && one.y === other.y && one.crv === other.crv;
}
