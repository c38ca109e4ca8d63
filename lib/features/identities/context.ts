import type { Setting } from '../../runtime/database/settings.ts';
import type { IdentityVault } from './identity-keys.ts';
import type { Publisher } from './publisher.ts';
import type { IdentityStore } from './store.ts';
import type { WalletResolver } from './wallet-resolver.ts';

/** The derivation indexes that have been handed out. One is never used twice, even after a removal. */
export interface Indexes {
  /** The lowest that no identity has had, as far as this device knows. */
  next(): Promise<number>;
  /** Marks every index below `next` as used. */
  reserveBelow(next: number): Promise<void>;
}

/** What the parts of the identities service share. */
export interface IdentityContext {
  store: IdentityStore;
  vault: IdentityVault;
  resolver: WalletResolver;
  publisher: Publisher;
  indexes: Indexes;
  activeDid: Setting<string | undefined>;
}
