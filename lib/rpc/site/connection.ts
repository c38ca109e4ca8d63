import type { Services } from '../../background/services.ts';

export const connectionMethods = (_services: Services) => ({});
