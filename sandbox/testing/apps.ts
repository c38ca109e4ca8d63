import type { Page } from 'playwright-core';

export async function revokeApp(_dashboard: Page, _origin: string): Promise<void> {
  throw new Error('Not built yet.');
}
