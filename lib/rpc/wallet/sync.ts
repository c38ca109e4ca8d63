import type { Services } from '../../background/services.ts';

export const syncMethods = (_services: Services) => ({});
