import { dwnMethods } from '../features/apps/dwn/site-methods.ts';
import { identityMethods } from '../features/apps/permissions/identity-site-methods.ts';
import { connectionMethods } from '../features/apps/permissions/site-methods.ts';
import { credentialMethods } from '../features/credentials/site-methods.ts';
import { paymentMethods } from '../features/payments/site-methods.ts';
import type { Services } from './services.ts';

/** Everything that a site can ask of the background. */
export const createSiteMethods = (services: Services) => ({
  ...connectionMethods(services),
  ...identityMethods(services),
  ...dwnMethods(services),
  ...credentialMethods(services),
  ...paymentMethods(services),
});
