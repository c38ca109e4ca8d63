import type { Page } from 'playwright-core';

/** Also succeeds for those that the wallet already has. */
export async function addProviders(_dashboard: Page, _dids: string[]): Promise<void> {}
