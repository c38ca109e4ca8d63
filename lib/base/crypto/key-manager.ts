import { WalletError } from '../errors.ts';
import { type PrivateJwk, thumbprint } from './jwk.ts';
import { createSign } from './signatures.ts';

/** Keeps private keys, each under its RFC 7638 thumbprint. */
export interface KeyManager {
  importKey(key: PrivateJwk): Promise<string>;
  hasKey(keyId: string): Promise<boolean>;
  exportKey(keyId: string): Promise<PrivateJwk>;
  removeKey(keyId: string): Promise<void>;
  sign(keyId: string, data: Uint8Array): Promise<Uint8Array>;
}

export function createMemoryKeyManager(): KeyManager {
  const keys = new Map<string, PrivateJwk>();

  async function exportKey(keyId: string): Promise<PrivateJwk> {
    const key = keys.get(keyId);
    if (!key) throw new WalletError('invalidRequest', `There is no private key with the id ${keyId}.`);
    return key;
  }

  return {
    exportKey,
    async importKey(key) {
      const keyId = await thumbprint(key);
      keys.set(keyId, key);
      return keyId;
    },
    hasKey: async (keyId) => keys.has(keyId),
    removeKey: async (keyId) => void keys.delete(keyId),
    sign: async (keyId, data) => (await createSign(await exportKey(keyId)))(data),
  };
}
