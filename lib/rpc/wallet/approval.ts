import type { Services } from '../../background/services.ts';

export const approvalMethods = (_services: Services) => ({});
