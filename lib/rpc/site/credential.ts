import type { Services } from '../../background/services.ts';

export const credentialMethods = (_services: Services) => ({});
