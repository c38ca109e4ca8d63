import { concatBytes } from '@noble/hashes/utils.js';
import { type Bytes, randomBytes, utf8Bytes } from '../../base/bytes.ts';
import { release } from '../../base/release.ts';

const NONCE_LENGTH = 12;

export function importAesKey(secret: Uint8Array): Promise<CryptoKey> {
  return crypto.subtle.importKey('raw', secret as Bytes, 'AES-GCM', false, ['encrypt', 'decrypt']);
}

/** HKDF-SHA-256, giving 32 bytes. */
export async function expandSecret(
  secret: Uint8Array,
  purpose: string,
  salt: Uint8Array = new Uint8Array(),
): Promise<Bytes> {
  const key = await crypto.subtle.importKey('raw', secret as Bytes, 'HKDF', false, ['deriveBits']);
  const info = utf8Bytes(`bearer-wallet/${purpose}`);
  const parameters = { name: 'HKDF', hash: 'SHA-256', salt: salt as Bytes, info };
  return new Uint8Array(await crypto.subtle.deriveBits(parameters, key, 256));
}

/** AES-256-GCM with the nonce in front. The label keeps one ciphertext from passing for another. */
export async function encrypt(key: CryptoKey, label: string, plaintext: Uint8Array): Promise<Bytes> {
  const iv = randomBytes(NONCE_LENGTH);
  const parameters = { name: 'AES-GCM', iv, additionalData: utf8Bytes(label) };
  const ciphertext = new Uint8Array(await crypto.subtle.encrypt(parameters, key, plaintext as Bytes));
  const sealed = concatBytes(iv, ciphertext);
  release(ciphertext);
  return sealed;
}

/** Undefined when the key or the label is wrong, or the bytes were changed. */
export async function decrypt(key: CryptoKey, label: string, sealed: Uint8Array): Promise<Bytes | undefined> {
  try {
    const iv = sealed.subarray(0, NONCE_LENGTH) as Bytes;
    const parameters = { name: 'AES-GCM', iv, additionalData: utf8Bytes(label) };
    return new Uint8Array(
      await crypto.subtle.decrypt(parameters, key, sealed.subarray(NONCE_LENGTH) as Bytes),
    );
  } catch {
    return undefined;
  }
}
