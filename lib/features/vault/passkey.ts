import { fromBase64Url } from '../../base/bytes.ts';
import { WalletError } from '../../base/errors.ts';
import { decrypt, encrypt, expandSecret, importAesKey } from './cipher.ts';
import { type VaultTables, vaultEntry } from './tables.ts';

const LABEL = 'data key';

/** What a page needs to ask the authenticator for the secret, in base64url. */
export interface PasskeyRequest {
  credentialId: string;
  prfInput: string;
}

export interface Passkey {
  request(): Promise<PasskeyRequest | undefined>;
  set(request: PasskeyRequest, prfOutput: string, dataKey: Uint8Array): Promise<void>;
  remove(): Promise<void>;
  /** The data key, for the right output. */
  check(prfOutput: string): Promise<Uint8Array>;
}

async function wrappingKey(prfOutput: string): Promise<CryptoKey> {
  return importAesKey(await expandSecret(fromBase64Url(prfOutput), 'passkey'));
}

/** Wraps the data key under the output of WebAuthn's PRF extension, which only the authenticator has. */
export function createPasskey(db: VaultTables): Passkey {
  const stored = vaultEntry<{ request: PasskeyRequest; wrappedKey: Uint8Array } | undefined>(
    db,
    'passkey',
    undefined,
  );
  return {
    request: async () => (await stored.get())?.request,
    remove: () => stored.set(undefined),

    async set(request, prfOutput, dataKey) {
      await stored.set({ request, wrappedKey: await encrypt(await wrappingKey(prfOutput), LABEL, dataKey) });
    },

    async check(prfOutput) {
      const entry = await stored.get();
      const dataKey = entry && (await decrypt(await wrappingKey(prfOutput), LABEL, entry.wrappedKey));
      if (!dataKey)
        throw new WalletError('forbidden', 'This passkey does not open the wallet. Enter your password.');
      return dataKey;
    },
  };
}
