// Stands for @noble/ed25519, verifying with WebCrypto. The wallet signs through its own signers.
import { ed25519 } from '@noble/curves/ed25519.js';
import { BoundedMap } from '../../../base/bounded-map.ts';
import { type Bytes, toBase64Url } from '../../../base/bytes.ts';

const importedKeys = new BoundedMap<string, Promise<CryptoKey>>(256);

export async function verifyAsync(signature: Bytes, content: Bytes, publicKey: Bytes): Promise<boolean> {
  const key = await importedKeys.remember(toBase64Url(publicKey), () =>
    crypto.subtle.importKey('raw', publicKey, 'Ed25519', false, ['verify']),
  );
  return crypto.subtle.verify('Ed25519', key, signature, content);
}

export const signAsync = async (content: Bytes, secret: Bytes): Promise<Uint8Array> =>
  ed25519.sign(content, secret);

export const getPublicKeyAsync = async (secret: Bytes): Promise<Uint8Array> => ed25519.getPublicKey(secret);

export const utils = { randomPrivateKey: (): Uint8Array => ed25519.utils.randomSecretKey() };
