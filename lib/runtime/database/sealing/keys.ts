// The keys of the sealed rows. A browser ends a transaction that waits for anything but its own requests,
// WebCrypto included, so everything here is synchronous.
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { randomBytes, toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { damagedValue } from '../../../base/crypto/sealed-blob.ts';
import { WalletError } from '../../../base/errors.ts';

const SALT_LENGTH = 16;
const TAG_LENGTH = 16;
const BLINDED_BYTES = 9;
/** Each key encrypts once. */
const NONCE = new Uint8Array(12);

export interface Sealing {
  /** The vault calls this with its data key when it is unlocked. */
  open(dataKey: Uint8Array): void;
  close(): void;
  isOpen(): boolean;
  /**
   * A stand-in for a secret text in an index or a key: 12 characters of base64url, the same for the same
   * text in the same wallet, and meaningless without its key. Throws `locked` while the wallet is locked.
   */
  blind(text: string): string;
  encrypt(table: string, plaintext: Uint8Array): Uint8Array;
  decrypt(table: string, ciphertext: Uint8Array): Uint8Array;
}

type Mac = (message: Uint8Array) => Uint8Array;

function macFor(dataKey: Uint8Array, purpose: string): Mac {
  const key = hkdf(sha256, dataKey, undefined, utf8Bytes(`bearer-wallet/${purpose}`), 32);
  const keyed = hmac.create(sha256, key);
  return (message) => keyed.clone().update(message).digest();
}

export function createSealing(): Sealing {
  let keys: { rowKey: Mac; blind: Mac } | undefined;

  function required(): NonNullable<typeof keys> {
    if (!keys) throw new WalletError('locked', 'The wallet is locked.');
    return keys;
  }

  return {
    open(dataKey) {
      keys = { rowKey: macFor(dataKey, 'row-keys'), blind: macFor(dataKey, 'index-terms') };
    },
    close() {
      keys = undefined;
    },
    isOpen: () => keys !== undefined,
    blind: (text) => toBase64Url(required().blind(utf8Bytes(text)).subarray(0, BLINDED_BYTES)),

    encrypt(table, plaintext) {
      const salt = randomBytes(SALT_LENGTH);
      const sealed = new Uint8Array(SALT_LENGTH + plaintext.length + TAG_LENGTH);
      sealed.set(salt);
      const cipher = chacha20poly1305(required().rowKey(salt), NONCE, utf8Bytes(table));
      cipher.encrypt(plaintext, sealed.subarray(SALT_LENGTH));
      return sealed;
    },

    decrypt(table, ciphertext) {
      const key = required().rowKey(ciphertext.subarray(0, SALT_LENGTH));
      try {
        return chacha20poly1305(key, NONCE, utf8Bytes(table)).decrypt(ciphertext.subarray(SALT_LENGTH));
      } catch {
        throw damagedValue();
      }
    },
  };
}
