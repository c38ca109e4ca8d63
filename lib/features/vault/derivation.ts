// What the phrase gives. None of this may ever change: docs/recovery.md has the paths and vectors.
import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { bytesToNumberBE, numberToBytesBE } from '@noble/curves/utils.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { concatBytes } from '@noble/hashes/utils.js';
import { mnemonicToSeedWebcrypto } from '@scure/bip39';
import { type Bytes, utf8Bytes } from '../../base/bytes.ts';
import type { Curve, PrivateJwk } from '../../base/crypto/jwk.ts';
import { privateKeyFromBytes } from '../../base/crypto/keys.ts';
import { WalletError } from '../../base/errors.ts';
import { expandSecret } from './cipher.ts';

/** "WEB5" in ASCII. */
const PURPOSE = 0x57454235;
const HARDENED = 2 ** 31;

const SLIP10_CURVES: Record<Curve, { name: string; order?: bigint }> = {
  Ed25519: { name: 'ed25519 seed' },
  secp256k1: { name: 'Bitcoin seed', order: secp256k1.Point.Fn.ORDER },
  'P-256': { name: 'Nist256p1 seed', order: p256.Point.Fn.ORDER },
};

interface TreeNode {
  key: Uint8Array;
  chainCode: Uint8Array;
}

function step(chainCode: Uint8Array, data: Uint8Array): TreeNode {
  const digest = hmac(sha512, chainCode, data);
  return { key: digest.subarray(0, 32), chainCode: digest.subarray(32) };
}

function masterNode(seed: Uint8Array, curve: Curve): TreeNode {
  const { name, order } = SLIP10_CURVES[curve];
  const node = step(utf8Bytes(name), seed);
  const scalar = bytesToNumberBE(node.key);
  const isValid = !order || (scalar > 0n && scalar < order);
  return isValid ? node : masterNode(concatBytes(node.key, node.chainCode), curve);
}

function childNode(parent: TreeNode, index: number, order?: bigint): TreeNode {
  if (!Number.isInteger(index) || index < 0 || index >= HARDENED) {
    throw new WalletError('invalidRequest', `${index} is not a derivation index.`);
  }
  const suffix = numberToBytesBE(HARDENED + index, 4);
  let node = step(parent.chainCode, concatBytes(Uint8Array.of(0), parent.key, suffix));
  while (order) {
    const tweak = bytesToNumberBE(node.key);
    const scalar = (tweak + bytesToNumberBE(parent.key)) % order;
    if (tweak < order && scalar > 0n) return { ...node, key: numberToBytesBE(scalar, 32) };
    node = step(parent.chainCode, concatBytes(Uint8Array.of(1), node.chainCode, suffix));
  }
  return node;
}

/** SLIP-0010 with every step hardened, so that no public key can be linked to another. */
export function slip10Secret(seed: Uint8Array, curve: Curve, path: number[]): Uint8Array {
  const { order } = SLIP10_CURVES[curve];
  return path.reduce((node, index) => childNode(node, index, order), masterNode(seed, curve)).key;
}

export function seedOf(phrase: string): Promise<Uint8Array> {
  return mnemonicToSeedWebcrypto(phrase);
}

export function identityKeyOf(
  seed: Uint8Array,
  identityIndex: number,
  slot: number,
  curve: Curve,
): PrivateJwk {
  return privateKeyFromBytes(curve, slip10Secret(seed, curve, [PURPOSE, identityIndex, slot]));
}

/** As it comes from the phrase, the phrase opens what is stored even with no header left. */
export async function dataKeyOf(phrase: string): Promise<Bytes> {
  return expandSecret(await seedOf(phrase), 'data-key');
}
