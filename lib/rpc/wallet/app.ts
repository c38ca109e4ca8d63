import type { Services } from '../../background/services.ts';

export const appMethods = (_services: Services) => ({});
