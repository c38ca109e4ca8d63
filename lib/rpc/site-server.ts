import type { Services } from '../background/services.ts';

export function serveSites(_services: Services): void {}
