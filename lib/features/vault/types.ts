import type { Curve, PrivateJwk } from '../../base/crypto/jwk.ts';
import type { KeyManager } from '../../base/crypto/key-manager.ts';
import type { Subscribe } from '../../base/emitter.ts';

/** What other services use of the vault. Whatever needs a key throws `locked` while it is locked. */
export interface Keyring {
  /** Keys that are wrapped at rest. */
  keys: KeyManager;
  /** The same phrase, identity index, slot and curve always give the same key. Nothing is stored. */
  deriveKey(identityIndex: number, slot: number, curve: Curve): Promise<PrivateJwk>;
  isSetUp(): Promise<boolean>;
  isUnlocked(): Promise<boolean>;
  /** Fires on locking and unlocking, but not when a worker restarts into an unlocked vault. */
  onLockChange: Subscribe<{ unlocked: boolean }>;
  /** Throws unless this is the password. Wrong tries count towards the delay. */
  requirePassword(password: string): Promise<void>;
  /** Throws unless this is the password, or the wallet PIN where one is set. */
  requireConfirmation(passwordOrPin: string): Promise<void>;
  /** Encrypts a value that stays on this device. */
  seal(plaintext: Uint8Array): Promise<Uint8Array>;
  unseal(sealed: Uint8Array): Promise<Uint8Array>;
}
