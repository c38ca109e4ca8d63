import type { Services } from '../../background/services.ts';

export const dwnMethods = (_services: Services) => ({});
