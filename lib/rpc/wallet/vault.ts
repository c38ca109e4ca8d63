import type { Services } from '../../background/services.ts';

export const vaultMethods = (_services: Services) => ({});
