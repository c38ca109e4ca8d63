import type { Services } from '../../background/services.ts';

export const resolverMethods = (_services: Services) => ({});
