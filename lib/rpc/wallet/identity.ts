import type { Services } from '../../background/services.ts';

export const identityMethods = (_services: Services) => ({});
