import type { Services } from '../background/services.ts';
import { connectionMethods } from './site/connection.ts';
import { credentialMethods } from './site/credential.ts';
import { dwnMethods } from './site/dwn.ts';
import { identityMethods } from './site/identity.ts';
import { paymentMethods } from './site/payment.ts';

/** Everything that a site can ask of the background. */
export const createSiteMethods = (services: Services) => ({
  ...connectionMethods(services),
  ...identityMethods(services),
  ...dwnMethods(services),
  ...credentialMethods(services),
  ...paymentMethods(services),
});
