import { appMethods } from '../features/apps/permissions/methods.ts';
import { connectMethods } from '../features/apps/relay-connect/methods.ts';
import { credentialMethods } from '../features/credentials/methods.ts';
import { identityMethods } from '../features/identities/methods.ts';
import { resolverMethods } from '../features/identities/resolver-methods.ts';
import { paymentMethods } from '../features/payments/methods.ts';
import { promptMethods } from '../features/prompts/methods.ts';
import { recordMethods } from '../features/records/methods.ts';
import { recoveryMethods } from '../features/recovery/methods.ts';
import { syncMethods } from '../features/sync/methods.ts';
import { vaultMethods } from '../features/vault/methods.ts';
import type { Services } from './services.ts';

/** Everything that the wallet's own pages can ask of the background. */
export const createWalletMethods = (services: Services) => ({
  ...vaultMethods(services),
  ...recoveryMethods(services),
  ...identityMethods(services),
  ...resolverMethods(services),
  ...recordMethods(services),
  ...syncMethods(services),
  ...promptMethods(services),
  ...appMethods(services),
  ...connectMethods(services),
  ...credentialMethods(services),
  ...paymentMethods(services),
});

export type WalletMethods = ReturnType<typeof createWalletMethods>;
