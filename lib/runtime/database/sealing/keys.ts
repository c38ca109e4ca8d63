// The keys of the sealed rows. A browser ends a transaction that waits for anything but its own requests,
// WebCrypto included, so everything here is synchronous.
import { chacha20poly1305, hchacha, xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { type CipherWithOutput, u8, u32 } from '@noble/ciphers/utils.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { BoundedMap } from '../../../base/bounded-map.ts';
import { fromBase64Url, randomBytes, toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { damagedValue } from '../../../base/crypto/sealed-blob.ts';
import { WalletError } from '../../../base/errors.ts';

const SALT_LENGTH = 16;
const TAG_LENGTH = 16;
const BLINDED_BYTES = 9;
const CHACHA_CONSTANT = u32(utf8Bytes('expand 32-byte k'));
const REUSED_BYTES = 65_536;
const REMEMBERED_TEXTS = 256;

/** Keys, as base64url, for the few rows that a locked wallet may still use. They open nothing else. */
export interface Pass {
  /** By table: the key that reads and writes all its rows. */
  tables: Record<string, string>;
  /** By the salt that a row's ciphertext starts with: the key that reads that row. */
  rows: Record<string, string>;
}

export interface SealedRow {
  table: string;
  ciphertext: Uint8Array;
}

export type IssuePass = (tables: string[], rows: SealedRow[]) => Pass;

export interface Sealing {
  /** The vault calls this with its data key when it is unlocked. */
  open(dataKey: Uint8Array): void;
  /** The rows are closed at once. Resolves when the listeners of `onClose` have ended. */
  close(): Promise<void>;
  /** The last chance to have a pass issued. The listener must not reject. */
  onClose(listener: (issue: IssuePass) => Promise<void>): void;
  /** Takes the place of the pass before it, until the next unlock. */
  admit(pass: Pass | undefined): void;
  isOpen(): boolean;
  /**
   * A stand-in for a secret text in an index or a key: 12 characters of base64url, the same for the same
   * text in the same wallet, and meaningless without its key. Throws `locked` while the wallet is locked.
   */
  blind(text: string): string;
  encrypt(table: string, plaintext: Uint8Array): Uint8Array;
  /** The next call may overwrite the result: a new buffer for each row would cost as much as decrypting it. */
  decrypt(table: string, ciphertext: Uint8Array): Uint8Array;
}

const saltOf = (ciphertext: Uint8Array): Uint8Array => ciphertext.subarray(0, SALT_LENGTH);

/** XChaCha20-Poly1305, with the salt and eight zero bytes as its nonce. */
function withTableKey(key: Uint8Array, salt: Uint8Array): CipherWithOutput {
  const nonce = new Uint8Array(24);
  nonce.set(salt);
  return xchacha20poly1305(key, nonce);
}

/** The subkey that XChaCha20 derives from the salt. With it, plain ChaCha20-Poly1305 opens that one row. */
function rowKeyOf(tableKey: Uint8Array, salt: Uint8Array): Uint8Array {
  const subkey = new Uint32Array(8);
  hchacha(CHACHA_CONSTANT, u32(tableKey.slice()), u32(salt.slice()), subkey);
  return u8(subkey);
}

function keysFrom(dataKey: Uint8Array) {
  const derived = new Map<string, Uint8Array>();
  function derive(purpose: string): Uint8Array {
    const key =
      derived.get(purpose) ?? hkdf(sha256, dataKey, undefined, utf8Bytes(`bearer-wallet/${purpose}`), 32);
    derived.set(purpose, key);
    return key;
  }
  const tableKey = (table: string): Uint8Array => derive(`row-keys/${table}`);
  const forTerms = hmac.create(sha256, derive('index-terms'));

  const issue: IssuePass = (tables, rows) => ({
    tables: Object.fromEntries(tables.map((table) => [table, toBase64Url(tableKey(table))])),
    rows: Object.fromEntries(
      rows.map(({ table, ciphertext }) => {
        const salt = saltOf(ciphertext);
        return [toBase64Url(salt), toBase64Url(rowKeyOf(tableKey(table), salt))];
      }),
    ),
  });

  const blinded = new BoundedMap<string, string>(REMEMBERED_TEXTS);
  const blind = (text: string): string =>
    blinded.remember(text, () =>
      toBase64Url(forTerms.clone().update(utf8Bytes(text)).digest().subarray(0, BLINDED_BYTES)),
    );

  return { tableKey, issue, blind };
}

export function createSealing(): Sealing {
  let keys: ReturnType<typeof keysFrom> | undefined;
  let pass: Pass | undefined;
  const reused = new Uint8Array(REUSED_BYTES);
  const closeListeners: ((issue: IssuePass) => Promise<void>)[] = [];

  function required(): NonNullable<typeof keys> {
    if (!keys) throw new WalletError('locked', 'The wallet is locked.');
    return keys;
  }

  function cipherOf(table: string, salt: Uint8Array): CipherWithOutput {
    const ofRow = pass?.rows[toBase64Url(salt)];
    if (ofRow) return chacha20poly1305(fromBase64Url(ofRow), new Uint8Array(12));
    const ofTable = pass?.tables[table];
    return withTableKey(ofTable ? fromBase64Url(ofTable) : required().tableKey(table), salt);
  }

  return {
    open(dataKey) {
      keys = keysFrom(dataKey);
      pass = undefined;
    },
    async close() {
      const issue = keys?.issue;
      keys = undefined;
      reused.fill(0);
      if (issue) await Promise.all(closeListeners.map((listener) => listener(issue)));
    },
    onClose(listener) {
      closeListeners.push(listener);
    },
    admit(given) {
      if (!keys) pass = given;
    },
    isOpen: () => keys !== undefined,
    blind: (text) => required().blind(text),

    encrypt(table, plaintext) {
      const salt = randomBytes(SALT_LENGTH);
      const sealed = new Uint8Array(SALT_LENGTH + plaintext.length + TAG_LENGTH);
      sealed.set(salt);
      cipherOf(table, salt).encrypt(plaintext, sealed.subarray(SALT_LENGTH));
      return sealed;
    },

    decrypt(table, ciphertext) {
      const cipher = cipherOf(table, saltOf(ciphertext));
      const length = ciphertext.length - SALT_LENGTH - TAG_LENGTH;
      try {
        return cipher.decrypt(
          ciphertext.subarray(SALT_LENGTH),
          length <= REUSED_BYTES ? reused.subarray(0, length) : undefined,
        );
      } catch {
        throw damagedValue();
      }
    },
  };
}
