// The two ciphers of DWN record encryption.
import { gcm } from '@noble/ciphers/aes.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { bytesToNumberBE, concatBytes, numberToBytesBE } from '@noble/curves/utils.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { type Bytes, randomBytes } from '../../../base/bytes.ts';
import type { RecordData } from '../types.ts';
import { bytesOf } from './content-ids.ts';

export interface SealedKey {
  ephemeralPublicKey: Uint8Array;
  initializationVector: Uint8Array;
  messageAuthenticationCode: Uint8Array;
  ciphertext: Uint8Array;
}

const BLOCK_SIZE = 16;
const PIECE_SIZE = 4 * 2 ** 20;

/** Encrypts and decrypts alike. A Blob goes through in pieces, so it is never in memory whole. */
export async function aes256Ctr(key: Uint8Array, counter: Uint8Array, data: RecordData): Promise<RecordData> {
  const cryptoKey = await crypto.subtle.importKey('raw', key as Bytes, 'AES-CTR', false, ['encrypt']);
  const apply = (bytes: Uint8Array, offset: number): Promise<ArrayBuffer> => {
    const block = BigInt.asUintN(128, bytesToNumberBE(counter) + BigInt(offset / BLOCK_SIZE));
    const algorithm = { name: 'AES-CTR', counter: numberToBytesBE(block, BLOCK_SIZE) as Bytes, length: 128 };
    return crypto.subtle.encrypt(algorithm, cryptoKey, bytes as Bytes);
  };
  if (!(data instanceof Blob)) return new Uint8Array(await apply(data, 0));
  const pieces: Blob[] = [];
  for (let offset = 0; offset < data.size; offset += PIECE_SIZE) {
    pieces.push(new Blob([await apply(await bytesOf(data, offset, offset + PIECE_SIZE), offset)]));
  }
  return new Blob(pieces);
}

/** As eciesjs 0.4 derives it: HKDF over both points, uncompressed. */
function sharedKey(ephemeralPublicKey: Uint8Array, secret: Uint8Array, publicKey: Uint8Array): Uint8Array {
  const ephemeralPoint = secp256k1.Point.fromBytes(ephemeralPublicKey).toBytes(false);
  const sharedPoint = secp256k1.getSharedSecret(secret, publicKey, false);
  return hkdf(sha256, concatBytes(ephemeralPoint, sharedPoint), undefined, undefined, 32);
}

export function eciesEncrypt(publicKey: Uint8Array, plaintext: Uint8Array): SealedKey {
  const { secretKey, publicKey: ephemeralPublicKey } = secp256k1.keygen();
  const initializationVector = randomBytes(BLOCK_SIZE);
  const sealed = gcm(sharedKey(ephemeralPublicKey, secretKey, publicKey), initializationVector).encrypt(
    plaintext,
  );
  return {
    ephemeralPublicKey,
    initializationVector,
    messageAuthenticationCode: sealed.subarray(-BLOCK_SIZE),
    ciphertext: sealed.subarray(0, -BLOCK_SIZE),
  };
}

export function eciesDecrypt(privateKey: Uint8Array, sealed: SealedKey): Uint8Array {
  const key = sharedKey(sealed.ephemeralPublicKey, privateKey, sealed.ephemeralPublicKey);
  return gcm(key, sealed.initializationVector).decrypt(
    concatBytes(sealed.ciphertext, sealed.messageAuthenticationCode),
  );
}
