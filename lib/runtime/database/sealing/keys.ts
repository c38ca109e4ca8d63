// The keys of the sealed rows. A browser ends a transaction that waits for anything but its own requests,
// WebCrypto included, so everything here is synchronous.
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { fromBase64Url, randomBytes, toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { damagedValue } from '../../../base/crypto/sealed-blob.ts';
import { WalletError } from '../../../base/errors.ts';

const SALT_LENGTH = 16;
const TAG_LENGTH = 16;
const BLINDED_BYTES = 9;
/** Each key encrypts once. */
const NONCE = new Uint8Array(12);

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
  decrypt(table: string, ciphertext: Uint8Array): Uint8Array;
}

type Mac = (message: Uint8Array) => Uint8Array;

function macOf(key: Uint8Array): Mac {
  const keyed = hmac.create(sha256, key);
  return (message) => keyed.clone().update(message).digest();
}

const saltOf = (ciphertext: Uint8Array): Uint8Array => ciphertext.subarray(0, SALT_LENGTH);

function keysFrom(dataKey: Uint8Array) {
  const derive = (purpose: string): Uint8Array =>
    hkdf(sha256, dataKey, undefined, utf8Bytes(`bearer-wallet/${purpose}`), 32);
  const tableKey = (table: string): Uint8Array => derive(`row-keys/${table}`);
  const macs = new Map<string, Mac>();

  function rowKey(table: string, salt: Uint8Array): Uint8Array {
    const mac = macs.get(table) ?? macOf(tableKey(table));
    macs.set(table, mac);
    return mac(salt);
  }

  const issue: IssuePass = (tables, rows) => ({
    tables: Object.fromEntries(tables.map((table) => [table, toBase64Url(tableKey(table))])),
    rows: Object.fromEntries(
      rows.map(({ table, ciphertext }) => {
        const salt = saltOf(ciphertext);
        return [toBase64Url(salt), toBase64Url(rowKey(table, salt))];
      }),
    ),
  });

  return { rowKey, issue, blind: macOf(derive('index-terms')) };
}

export function createSealing(): Sealing {
  let keys: ReturnType<typeof keysFrom> | undefined;
  let pass: Pass | undefined;
  const closeListeners: ((issue: IssuePass) => Promise<void>)[] = [];

  function required(): NonNullable<typeof keys> {
    if (!keys) throw new WalletError('locked', 'The wallet is locked.');
    return keys;
  }

  function rowKey(table: string, salt: Uint8Array): Uint8Array {
    const ofTable = pass?.tables[table];
    if (ofTable) return macOf(fromBase64Url(ofTable))(salt);
    const ofRow = pass?.rows[toBase64Url(salt)];
    return ofRow ? fromBase64Url(ofRow) : required().rowKey(table, salt);
  }

  return {
    open(dataKey) {
      keys = keysFrom(dataKey);
      pass = undefined;
    },
    async close() {
      const issue = keys?.issue;
      keys = undefined;
      if (issue) await Promise.all(closeListeners.map((listener) => listener(issue)));
    },
    onClose(listener) {
      closeListeners.push(listener);
    },
    admit(given) {
      if (!keys) pass = given;
    },
    isOpen: () => keys !== undefined,
    blind: (text) => toBase64Url(required().blind(utf8Bytes(text)).subarray(0, BLINDED_BYTES)),

    encrypt(table, plaintext) {
      const salt = randomBytes(SALT_LENGTH);
      const sealed = new Uint8Array(SALT_LENGTH + plaintext.length + TAG_LENGTH);
      sealed.set(salt);
      const cipher = chacha20poly1305(rowKey(table, salt), NONCE);
      cipher.encrypt(plaintext, sealed.subarray(SALT_LENGTH));
      return sealed;
    },

    decrypt(table, ciphertext) {
      const key = rowKey(table, saltOf(ciphertext));
      try {
        return chacha20poly1305(key, NONCE).decrypt(ciphertext.subarray(SALT_LENGTH));
      } catch {
        throw damagedValue();
      }
    },
  };
}
