import { WalletError } from '../../base/errors.ts';
import { decrypt, encrypt } from './cipher.ts';
import { identityKeyOf, seedOf } from './derivation.ts';
import { phraseIn } from './header.ts';
import { HEADER_PROBLEMS, type HeaderStore } from './header-store.ts';
import type { LockState } from './lock-state.ts';
import type { VaultTables } from './tables.ts';
import type { Keyring } from './types.ts';
import { createWrappedKeys } from './wrapped-keys.ts';

const SEALED_LABEL = 'sealed value';

type Secrets = Pick<Keyring, 'keys' | 'deriveKey' | 'seal' | 'unseal'> & {
  /** Whoever shows it to the user asks for the password first, once setup is over. */
  phrase(): Promise<string>;
};

/** What an unlocked vault gives. */
export function createSecrets(db: VaultTables, headers: HeaderStore, lockState: LockState): Secrets {
  async function phrase(): Promise<string> {
    const { dataKey } = await lockState.require();
    const words = await phraseIn(await headers.require(), dataKey);
    if (!words) throw new WalletError('unavailable', HEADER_PROBLEMS.damaged);
    return words;
  }

  return {
    phrase,
    keys: createWrappedKeys(db, lockState),

    async deriveKey(identityIndex, slot, curve) {
      const open = await lockState.require();
      open.seed ??= await seedOf(await phrase());
      return identityKeyOf(open.seed, identityIndex, slot, curve);
    },

    seal: async (plaintext) => encrypt((await lockState.require()).cipherKey, SEALED_LABEL, plaintext),

    async unseal(sealed) {
      const plaintext = await decrypt((await lockState.require()).cipherKey, SEALED_LABEL, sealed);
      if (!plaintext)
        throw new WalletError('unavailable', 'A stored value is damaged and cannot be decrypted.');
      return plaintext;
    },
  };
}
