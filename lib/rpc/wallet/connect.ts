import type { Services } from '../../background/services.ts';

export const connectMethods = (_services: Services) => ({});
