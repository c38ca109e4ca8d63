import type { Services } from '../../background/services.ts';

export const recoveryMethods = (_services: Services) => ({});
