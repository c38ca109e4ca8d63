import type { Services } from '../../background/services.ts';

export const paymentMethods = (_services: Services) => ({});
