import type { Services } from '../../background/services.ts';

export const recordMethods = (_services: Services) => ({});
