import { utf8Bytes, utf8Text } from '../../base/bytes.ts';
import { type PrivateJwk, thumbprint } from '../../base/crypto/jwk.ts';
import type { KeyManager } from '../../base/crypto/key-manager.ts';
import { createSign } from '../../base/crypto/signatures.ts';
import { WalletError } from '../../base/errors.ts';
import { decrypt, encrypt, importAesKey } from './cipher.ts';
import type { LockState } from './lock-state.ts';
import type { VaultTables } from './tables.ts';

const labelOf = (keyId: string): string => `key ${keyId}`;

export function createWrappedKeys(db: VaultTables, lockState: LockState): KeyManager {
  async function exportKey(keyId: string): Promise<PrivateJwk> {
    const { cipherKey } = await lockState.require();
    const row = await db.wrappedKeys.get(keyId);
    if (!row) throw new WalletError('invalidRequest', `There is no private key with the id ${keyId}.`);
    const json = await decrypt(cipherKey, labelOf(keyId), row.wrapped);
    if (!json) throw new WalletError('unavailable', `The stored key ${keyId} is damaged.`);
    return JSON.parse(utf8Text(json));
  }

  return {
    exportKey,

    async importKey(key) {
      const { cipherKey } = await lockState.require();
      const keyId = await thumbprint(key);
      const wrapped = await encrypt(cipherKey, labelOf(keyId), utf8Bytes(JSON.stringify(key)));
      await db.wrappedKeys.put({ keyId, wrapped });
      return keyId;
    },

    hasKey: async (keyId) => (await db.wrappedKeys.get(keyId)) !== undefined,

    async removeKey(keyId) {
      const { signers } = await lockState.require();
      await db.wrappedKeys.delete(keyId);
      signers.delete(keyId);
    },

    async sign(keyId, data) {
      const { signers } = await lockState.require();
      const sign = signers.get(keyId) ?? (await createSign(await exportKey(keyId)));
      signers.set(keyId, sign);
      return sign(data);
    },
  };
}

/** Whether the stored keys, if there are any, were wrapped under this data key. */
export async function fitsWrappedKeys(db: VaultTables, dataKey: Uint8Array): Promise<boolean> {
  const [rows, cipherKey] = await Promise.all([db.wrappedKeys.toArray(), importAesKey(dataKey)]);
  const opened = await Promise.all(
    rows.map(({ keyId, wrapped }) => decrypt(cipherKey, labelOf(keyId), wrapped)),
  );
  return rows.length === 0 || opened.some(Boolean);
}
