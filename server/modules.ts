import type { ServerModule } from './module.ts';

/** They start in this order. */
export const MODULES: ServerModule[] = [];
