import type { Services } from '../background/services.ts';
import { appMethods } from './wallet/app.ts';
import { approvalMethods } from './wallet/approval.ts';
import { connectMethods } from './wallet/connect.ts';
import { credentialMethods } from './wallet/credential.ts';
import { identityMethods } from './wallet/identity.ts';
import { paymentMethods } from './wallet/payment.ts';
import { recordMethods } from './wallet/record.ts';
import { recoveryMethods } from './wallet/recovery.ts';
import { resolverMethods } from './wallet/resolver.ts';
import { syncMethods } from './wallet/sync.ts';
import { vaultMethods } from './wallet/vault.ts';

/** Everything that the wallet's own pages can ask of the background. */
export const createWalletMethods = (services: Services) => ({
  ...vaultMethods(services),
  ...recoveryMethods(services),
  ...identityMethods(services),
  ...resolverMethods(services),
  ...recordMethods(services),
  ...syncMethods(services),
  ...approvalMethods(services),
  ...appMethods(services),
  ...connectMethods(services),
  ...credentialMethods(services),
  ...paymentMethods(services),
});

export type WalletMethods = ReturnType<typeof createWalletMethods>;
