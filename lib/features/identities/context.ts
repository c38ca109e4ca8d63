import type { Setting } from '../../runtime/database/settings.ts';
import type { IdentityVault } from './identity-keys.ts';
import type { Publisher } from './publisher.ts';
import type { IdentityStore } from './store.ts';
import type { WalletResolver } from './wallet-resolver.ts';

/** What the parts of the identities service share. */
export interface IdentityContext {
  store: IdentityStore;
  vault: IdentityVault;
  resolver: WalletResolver;
  publisher: Publisher;
  activeDid: Setting<string | undefined>;
}
